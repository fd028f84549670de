import { Cholesky } from "../cholesky";
import { address, type Arena } from "../heap";
import { columnMajor, setProduct } from "../product";
import { SymmetricEigen } from "../symmetric-eigen";
import { combine, fill, norm2, normInf, scaleInto } from "../vector";
import { LeadingEigenpairs, type LeadingProblem } from "./leading-eigenpairs";
import { addOuterProducts } from "./outer-products";
import { unitScale } from "./unit-scale";

/** Residuals and overlooked eigenvalues of the warm-started search stay below this fraction of ‖S‖_F. */
const TOLERANCE = 1e-12;
/** How far the spectrum may have spread since it was last known, before the search's filter misses its lower end. */
const SPREAD = 1.25;

/**
 * S₊, the nearest positive semidefinite matrix to a symmetric S. Since S₊ = S + (−S)₊, only the side of the spectrum
 * with fewer eigenvalues needs vectors. If those were few at the last call, a warm-started search finds them, and a
 * Cholesky factorisation proves that none was missed.
 */
export class PositivePart {
  /** side · S, scaled. */
  private readonly matrix: Float64Array;
  /** Its positive part. */
  private readonly part: Float64Array;
  private readonly eigen: SymmetricEigen;
  private readonly cholesky: Cholesky;
  private readonly leading: LeadingEigenpairs;
  private readonly problem: LeadingProblem & { floor: number };
  private side: 1 | -1 = 1;
  private norm = 0;
  /** The size of the far end of the other side, relative to the norm, at the last full decomposition. */
  private reach = 1;

  constructor(
    private readonly order: number,
    arena: Arena,
  ) {
    this.matrix = arena.vector(order * order);
    this.part = arena.vector(order * order);
    this.eigen = new SymmetricEigen(order, arena);
    this.cholesky = new Cholesky(order, arena);
    this.leading = new LeadingEigenpairs(order, arena);
    const matrix = columnMajor(address(this.matrix), order);
    this.problem = {
      apply: (cols, x, out) => setProduct({ rows: order, cols, depth: order }, 1, matrix, columnMajor(x, order), out),
      budget: order,
      floor: 0,
      cutoff: () => TOLERANCE * this.norm,
      tolerance: () => TOLERANCE * this.norm,
    };
  }

  /** Replaces an exactly symmetric matrix by its positive part, which is exactly symmetric too. */
  project(values: Float64Array): void {
    const { matrix, part } = this;
    const scale = unitScale(normInf(values));
    if (Number.isNaN(scale)) return fill(NaN, values);
    scaleInto(this.side * scale, values, matrix);
    this.norm = norm2(matrix);
    if (this.norm === 0) return;
    if (!this.findFromLast()) this.findAfresh();
    combine(1 / scale, part, this.side > 0 ? 0 : 1, values, values);
  }

  private findFromLast(): boolean {
    const { order, leading, matrix, part, cholesky } = this;
    this.problem.floor = -SPREAD * this.reach * this.norm;
    const count = leading.search(this.problem);
    if (count === undefined) return false;
    const shifted = cholesky.matrix.values;
    fill(0, part);
    const pairs = { order, count, vectors: leading.vectors, weightOf: (j: number) => leading.values[j] };
    addOuterProducts(pairs, address(shifted), address(part));
    // Doubling the part turns the eigenvalues that were found positive too, so only a missed one can be negative.
    combine(2, part, -1, matrix, shifted);
    return cholesky.factorShifted(1, shifted, 2 * TOLERANCE * this.norm);
  }

  private findAfresh(): void {
    const { order, eigen, leading } = this;
    const { eigenvalues } = eigen;
    eigen.begin(this.matrix);
    // Eigenvalues at the level of rounding belong to neither side.
    const noise = Number.EPSILON * this.norm;
    let [below, above] = [0, 0];
    while (below < order && eigenvalues[below] < -noise) below++;
    while (above < order && eigenvalues[order - 1 - above] > noise) above++;
    const flip = below < above;
    const count = flip ? below : above;
    const followed = leading.widthFor(count);
    const finished = Math.max(count, followed);
    const start = eigen.finishVectors(flip ? 0 : order - finished, finished);
    leading.restart(0, followed, start);
    this.reach = Math.abs(eigenvalues[flip ? order - 1 : 0]) / this.norm;
    if (flip) this.side = this.side > 0 ? -1 : 1;

    const vectors = flip ? start : start + 8 * order * (finished - count);
    const weightOf = (j: number): number => (flip ? -eigenvalues[j] : eigenvalues[order - count + j]);
    fill(0, this.part);
    addOuterProducts({ order, count, vectors, weightOf }, vectors, address(this.part));
  }
}
