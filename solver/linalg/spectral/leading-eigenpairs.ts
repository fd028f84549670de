import { address, type Arena } from "../heap";
import { addMatrixVector, addTransposeVector, columnMajor, setProduct, transposed } from "../product";
import { kernels } from "../runtime";
import { SymmetricEigen } from "../symmetric-eigen";

/** Below this order, or above this share of it, a full decomposition is as fast. */
const LEAST_ORDER = 48;
const MOST_SHARE = 0.25;
/** The filter's degree is chosen from Ritz values that may be poor, so it is reviewed at least this often. */
const MOST_DEGREE = 8;
/** The filter may favour the first wanted vector over the last by e to this power, which orthogonalising then undoes. */
const MOST_IMBALANCE = 14;
/** A column that orthogonalising shrinks to this fraction was dependent on the others. */
const DEPENDENT = 1e-13;

/** A symmetric matrix A, and which of its eigenpairs are wanted. */
export interface LeadingProblem {
  /** out = A · X, for X of `width` columns. */
  apply(width: number, x: number, out: number): void;
  /** How many columns may be multiplied by A before a full decomposition would have been cheaper. */
  readonly budget: number;
  /** At most A's least eigenvalue. If it is not, the search fails or is slow, but gives nothing wrong. */
  readonly floor: number;
  /** Eigenvalues above this are wanted, given the largest. */
  cutoff(largest: number): number;
  /** The ‖Av − λv‖ that is good enough. */
  tolerance(value: number, largest: number): number;
}

/**
 * Follows the few largest eigenpairs of a slowly changing matrix, by subspace iteration with a Chebyshev filter. The
 * pairs that it gives are accurate, but it can miss some: the caller must check that none is left.
 */
export class LeadingEigenpairs {
  /** Falling. */
  readonly values: Float64Array;
  /** The address of the vectors, which are the next search's start too. It changes with each search. */
  vectors: number;
  private images: number;
  private spare: number;
  private readonly capacity: number;
  /** Each pair's residual, in tolerances. */
  private readonly excess: Float64Array;
  private readonly projected: Float64Array;
  private readonly eigen: SymmetricEigen;
  private width = 0;
  private draws = 0;

  constructor(
    private readonly order: number,
    arena: Arena,
  ) {
    const capacity = (this.capacity = order < LEAST_ORDER ? 0 : Math.floor(MOST_SHARE * order));
    [this.vectors, this.images, this.spare] = [0, 1, 2].map(() => address(arena.vector(order * capacity)));
    this.values = arena.vector(capacity);
    this.excess = arena.vector(capacity);
    this.projected = arena.vector(capacity * capacity);
    this.eigen = new SymmetricEigen(capacity, arena);
  }

  /** How many vectors it takes to follow `count` pairs, or 0 if that does not pay. The extra ones widen the gap. */
  widthFor(count: number): number {
    const width = 4 * Math.ceil((count + 3 + count / 8) / 4);
    return width <= this.capacity ? width : 0;
  }

  /** Keeps the first `kept` vectors, and starts the next search from them and `count` more. */
  restart(kept: number, count: number, vectors: number): void {
    this.width = kept + count;
    kernels().scaleInto(count * this.order, 1, vectors, this.column(this.vectors, kept));
  }

  /**
   * The number of wanted pairs that were found, or nothing if there is no start or the budget would not do. With a
   * `reduction`, it is also enough to cut the start's worst residual to that fraction.
   */
  search(problem: LeadingProblem, reduction = 0): number | undefined {
    const { width, values } = this;
    if (width === 0) return undefined;
    let allowed: number | undefined;
    for (let products = Math.floor(problem.budget / width); products > 0;) {
      this.orthonormalize();
      problem.apply(width, this.vectors, this.images);
      this.rotateToRitzVectors();
      const cutoff = problem.cutoff(values[0]);
      let count = 0;
      while (count < width && values[count] > cutoff) count++;
      if (count === width) return undefined;

      // The filter is a Chebyshev polynomial that stays small from the floor up to the last Ritz value.
      const radius = Math.max((values[width - 1] - problem.floor) / 2, Number.EPSILON * Math.abs(values[0]));
      const centre = values[width - 1] - radius;
      const worst = this.measureResiduals(problem, count);
      allowed ??= Math.max(1, reduction * worst);
      const needed = this.degreeNeeded(count, allowed, centre, radius);
      if (needed === 0) return this.resizeFor(count);
      if (!(needed < products)) return undefined;
      const imbalance = Math.acosh((values[0] - centre) / radius) - Math.acosh((values[count - 1] - centre) / radius);
      const degree = Math.max(1, Math.min(needed, MOST_DEGREE, Math.floor(MOST_IMBALANCE / imbalance)));
      this.filter(problem, degree, centre, radius);
      products -= degree;
    }
    return undefined;
  }

  private measureResiduals(problem: LeadingProblem, count: number): number {
    const { order, values, excess, spare } = this;
    for (let j = 0; j < count; j++) {
      kernels().combine(order, 1, this.column(this.images, j), -values[j], this.column(this.vectors, j), spare);
      excess[j] = Math.sqrt(kernels().dot(order, spare, spare)) / problem.tolerance(values[j], values[0]);
    }
    return kernels().normInf(count, address(excess));
  }

  /** T_d(x) = cosh(d · acosh x) is how much a filter of degree d cuts the error of a vector whose value maps to x. */
  private degreeNeeded(count: number, allowed: number, centre: number, radius: number): number {
    let degree = 0;
    for (let j = 0; j < count; j++) {
      const cut = this.excess[j] / allowed;
      if (!(cut <= 1)) degree = Math.max(degree, Math.acosh(cut) / Math.acosh((this.values[j] - centre) / radius));
    }
    return Math.ceil(degree);
  }

  /** X = T_degree((A − centre) / radius) · X by the three-term recurrence, given A · X in `images`. */
  private filter(problem: LeadingProblem, degree: number, centre: number, radius: number): void {
    const length = this.order * this.width;
    kernels().combine(length, 1 / radius, this.images, -centre / radius, this.vectors, this.images);
    for (let done = 1; ; done++) {
      [this.vectors, this.images] = [this.images, this.vectors];
      if (done === degree) return;
      problem.apply(this.width, this.vectors, this.spare);
      kernels().combine(length, 2 / radius, this.spare, -1, this.images, this.images);
      kernels().axpy(length, (-2 * centre) / radius, this.vectors, this.images);
    }
  }

  private rotateToRitzVectors(): void {
    const { order, width, eigen } = this;
    const [vectors, images] = [columnMajor(this.vectors, order), columnMajor(this.images, order)];
    // Negated, so that rising eigenvalues give falling Ritz values.
    setProduct(
      { rows: width, cols: width, depth: order, lower: true },
      -1,
      transposed(vectors),
      images,
      address(this.projected),
    );
    eigen.begin(this.projected, width);
    for (let j = 0; j < width; j++) this.values[j] = -eigen.eigenvalues[j];
    const rotation = columnMajor(eigen.finishVectors(0, width), width);
    const shape = { rows: order, cols: width, depth: width };
    setProduct(shape, 1, vectors, rotation, this.spare);
    setProduct(shape, 1, images, rotation, this.vectors);
    [this.vectors, this.images, this.spare] = [this.spare, this.vectors, this.images];
  }

  /** Gram–Schmidt, twice over. A dependent column is replaced by a scattered one. */
  private orthonormalize(): void {
    for (let j = 0; j < this.width; j++) {
      if (this.orthonormalizeColumn(j)) continue;
      kernels().fillScattered(this.order, this.draws++, this.column(this.vectors, j));
      this.orthonormalizeColumn(j);
    }
  }

  private orthonormalizeColumn(j: number): boolean {
    const { order, vectors, spare } = this;
    const column = this.column(vectors, j);
    const before = Math.sqrt(kernels().dot(order, column, column));
    for (let pass = 0; pass < 2; pass++) {
      kernels().fillWith(j, 0, spare);
      addTransposeVector(order, j, vectors, 1, column, spare);
      addMatrixVector(order, j, vectors, -1, spare, column);
    }
    const after = Math.sqrt(kernels().dot(order, column, column));
    kernels().scaleInto(order, 1 / after, column, column);
    return after > DEPENDENT * before;
  }

  /** Fits the width to a rank that has changed. New columns are zero, which the next search replaces. */
  private resizeFor(count: number): number {
    const width = this.widthFor(count);
    if (width > this.width)
      kernels().fillWith((width - this.width) * this.order, 0, this.column(this.vectors, this.width));
    this.width = width;
    return count;
  }

  private column(start: number, j: number): number {
    return start + 8 * j * this.order;
  }
}
