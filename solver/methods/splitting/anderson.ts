import type { Arena } from "../../linalg/heap";
import { axpy, combine, dot, norm2, scaleInto } from "../../linalg/vector";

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
  private readonly residualSteps: Float64Array[];
  private readonly imageSteps: Float64Array[];
  private readonly residual: Float64Array;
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
    size: number,
    private readonly memory: number,
    arena: Arena,
  ) {
    this.residualSteps = Array.from({ length: memory }, () => arena.vector(size));
    this.imageSteps = Array.from({ length: memory }, () => arena.vector(size));
    [this.residual, this.lastResidual, this.lastImage] = [arena.vector(size), arena.vector(size), arena.vector(size)];
    [this.gram, this.factor] = [new Float64Array(memory * memory), new Float64Array(memory * memory)];
    [this.projections, this.weights] = [new Float64Array(memory), new Float64Array(memory)];
  }

  /** Forgets the history. Call it whenever T changes. */
  reset(): void {
    this.count = -1;
    this.extrapolated = false;
  }

  /**
   * Given `image` = T(`point`), overwrites `point` with the next point to apply T to. Returns false if `point` was an
   * extrapolation that failed the safeguard, in which case what was computed from it is best ignored.
   */
  advance(point: Float64Array, image: Float64Array): boolean {
    combine(1, image, -1, point, this.residual);
    const norm = norm2(this.residual);
    if (this.extrapolated && !(norm <= this.lastNorm)) {
      scaleInto(1, this.lastImage, point);
      this.reset();
      return false;
    }
    if (this.count >= 0) this.addDifference(image);
    this.count++;
    this.lastNorm = norm;
    scaleInto(1, this.residual, this.lastResidual);
    scaleInto(1, image, this.lastImage);
    scaleInto(1, image, point);

    const used = Math.min(this.count, this.memory);
    this.extrapolated = used > 0 && this.solveWeights(used);
    if (this.extrapolated) for (let k = 0; k < used; k++) axpy(-this.weights[k], this.imageSteps[k], point);
    else if (used > 0) this.count = 0;
    return true;
  }

  private addDifference(image: Float64Array): void {
    const { memory, gram, projections } = this;
    const slot = this.count % memory;
    const step = this.residualSteps[slot];
    combine(1, this.residual, -1, this.lastResidual, step);
    combine(1, image, -1, this.lastImage, this.imageSteps[slot]);
    for (let k = 0; k < Math.min(this.count + 1, memory); k++) {
      const product = dot(this.residualSteps[k], step);
      gram[k * memory + slot] = gram[slot * memory + k] = product;
      // f = f_last + step, so the older projections need no pass of their own.
      projections[k] += product;
    }
    projections[slot] = dot(step, this.residual);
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
