import { address, type Arena } from "../../linalg/heap";
import { addMatrixVector, addTransposeVector } from "../../linalg/product";
import { kernels } from "../../linalg/runtime";
import { distance, fill, scaleInto } from "../../linalg/vector";
import type { Reductions } from "../../model/ranks";

/** Tikhonov weight of the least-squares problem, relative to its diagonal. */
const REGULARISATION = 1e-10;
/** Larger weights mean that the history is nearly dependent, as on a ray along which the iterates only drift. */
const LARGEST_WEIGHT = 1e4;

/**
 * Type-II Anderson acceleration of a fixed-point iteration s ← T(s). With f = T(s) − s, it takes T(s) − ΔT·γ for the
 * γ that minimises ‖f − ΔF·γ‖ over the last few differences. Safeguard: an extrapolated point whose ‖f‖ is larger
 * than the one before is given up for the plain step, so for a nonexpansive T the accepted ‖f‖ never rises.
 */
export class Anderson {
  /** The addresses of ΔF and ΔT, which have a column for each difference. */
  private readonly residualSteps: number;
  private readonly imageSteps: number;
  private readonly products: Float64Array;
  private readonly lastResidual: Float64Array;
  private readonly lastImage: Float64Array;
  /** ΔF'ΔF and ΔF'f, kept up to date a column at a time. */
  private readonly gram: Float64Array;
  private readonly projections: Float64Array;
  private readonly factor: Float64Array;
  private readonly weights: Float64Array;
  /** Differences taken since the last reset; −1 before the first point. */
  private count = -1;
  private lastNorm = Infinity;
  private extrapolated = false;

  constructor(
    private readonly size: number,
    private readonly memory: number,
    arena: Arena,
    private readonly ranks?: Reductions,
  ) {
    [this.residualSteps, this.imageSteps] = [0, 1].map(() => address(arena.vector(size * memory)));
    [this.lastResidual, this.lastImage, this.products] = [
      arena.vector(size),
      arena.vector(size),
      arena.vector(memory + 1),
    ];
    [this.gram, this.factor] = [new Float64Array(memory * memory), new Float64Array(memory * memory)];
    [this.projections, this.weights] = [new Float64Array(memory), arena.vector(memory)];
  }

  /** Forgets the history. Call it whenever T changes. */
  reset(): void {
    this.count = -1;
    this.extrapolated = false;
  }

  /**
   * Given `image` = T(`point`), overwrites `point` with the next point to apply T to. Returns false if `point` was an
   * extrapolation that failed the safeguard, in which case what was computed from it is best ignored. `norm` is ‖f‖.
   */
  advance(point: Float64Array, image: Float64Array, norm = distance(image, point)): boolean {
    const { size, memory } = this;
    if (this.extrapolated && !(norm <= this.lastNorm)) {
      scaleInto(1, this.lastImage, point);
      this.reset();
      return false;
    }
    // The first point has nothing to differ from, and the next one overwrites what it leaves.
    const slot = Math.max(0, this.count) % memory;
    const [residualStep, imageStep] = [this.residualSteps + 8 * size * slot, this.imageSteps + 8 * size * slot];
    const [lastResidual, lastImage] = [address(this.lastResidual), address(this.lastImage)];
    kernels().takeDifferences(size, address(point), address(image), lastResidual, lastImage, residualStep, imageStep);
    this.lastNorm = norm;
    const used = Math.min(++this.count, memory);
    if (used > 0) this.updateProducts(slot, used);
    this.extrapolated = used > 0 && this.solveWeights(used);
    if (this.extrapolated) addMatrixVector(size, used, this.imageSteps, -1, address(this.weights), address(point));
    else if (used > 0) this.count = 0;
    return true;
  }

  private updateProducts(slot: number, used: number): void {
    const { size, memory, gram, projections, products } = this;
    const step = this.residualSteps + 8 * size * slot;
    fill(0, products);
    addTransposeVector(size, used, this.residualSteps, 1, step, address(products));
    products[memory] = kernels().dot(size, step, address(this.lastResidual));
    this.ranks?.sum(products);
    for (let k = 0; k < used; k++) {
      gram[k * memory + slot] = gram[slot * memory + k] = products[k];
      // f = f_last + step, so the older projections need no pass of their own.
      projections[k] += products[k];
    }
    projections[slot] = products[memory];
  }

  /** Solves the normal equations by Cholesky's method. False if they give nothing usable. */
  private solveWeights(used: number): boolean {
    const { memory, gram, factor, weights } = this;
    for (let i = 0; i < used; i++) {
      for (let j = 0; j <= i; j++) {
        let entry = gram[i * memory + j] * (i === j ? 1 + REGULARISATION : 1);
        for (let k = 0; k < j; k++) entry -= factor[i * memory + k] * factor[j * memory + k];
        factor[i * memory + j] = i === j ? Math.sqrt(entry) : entry / factor[j * memory + j];
      }
      weights[i] = this.projections[i];
      for (let k = 0; k < i; k++) weights[i] -= factor[i * memory + k] * weights[k];
      weights[i] /= factor[i * memory + i];
    }
    for (let i = used - 1; i >= 0; i--) {
      for (let k = i + 1; k < used; k++) weights[i] -= factor[k * memory + i] * weights[k];
      weights[i] /= factor[i * memory + i];
      if (!(Math.abs(weights[i]) <= LARGEST_WEIGHT)) return false;
    }
    return true;
  }
}
