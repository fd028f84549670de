import { dense, type DenseMatrix } from "../model/matrix";
import { address, type Arena, isResident } from "./heap";
import { allowInterruptionAfter, WORK_BETWEEN_POLLS } from "./interruption";
import { splitRange, threadCount } from "./parallel/threads";
import { kernels } from "./runtime";
import { TridiagonalEigen } from "./spectral/tridiagonal-eigen";
import { unitScale } from "./spectral/unit-scale";

/**
 * A = V · diag(λ) · V' for a symmetric A, by Householder's reduction and divide and conquer. Only A's lower triangle
 * is read, and it need not be resident. If an entry is not finite, every result is NaN.
 */
export class SymmetricEigen {
  /** Rising. */
  readonly eigenvalues: Float64Array;
  /** Column j belongs to eigenvalue j. */
  readonly eigenvectors: DenseMatrix;
  private readonly reflectors: Float64Array;
  private readonly work: Float64Array;
  private readonly tridiagonal: TridiagonalEigen;
  private order = 0;

  constructor(
    readonly size: number,
    arena: Arena,
  ) {
    this.reflectors = arena.vector(size * size);
    this.work = arena.vector(2 * size);
    this.tridiagonal = new TridiagonalEigen(size, arena);
    this.eigenvalues = this.tridiagonal.diagonal;
    this.eigenvectors = dense(size, size, this.tridiagonal.vectors);
  }

  decompose(values: Float64Array): void {
    this.begin(values);
    this.finishVectors(0, this.size);
  }

  eigenvaluesOnly(values: Float64Array): void {
    const scale = this.reduce(values, this.size);
    if (!Number.isNaN(scale)) this.tridiagonal.solveValues(this.size);
    this.unscale(scale);
  }

  /**
   * Finds the eigenvalues, so that the caller can choose which eigenvectors to pay for. A smaller matrix may be given
   * with its `order`, and the results then fill the start of their arrays.
   */
  begin(values: Float64Array, order = this.size): void {
    const scale = this.reduce(values, order);
    if (Number.isNaN(scale)) this.eigenvectors.values.fill(NaN);
    else this.tridiagonal.solve(order);
    this.unscale(scale);
  }

  /** After `begin`, completes `count` columns of the eigenvectors, each at most once. Returns their address. */
  finishVectors(first: number, count: number): number {
    const { order } = this;
    const start = address(this.eigenvectors.values) + 8 * first * order;
    // The kernel takes columns in fours, so a cut at a multiple of 16 changes no digit.
    const slice = 16 * threadCount() * Math.ceil(WORK_BETWEEN_POLLS / (16 * order * order));
    for (let done = 0; done < count; done += slice) {
      const length = Math.min(slice, count - done);
      allowInterruptionAfter(length * order * order);
      splitRange(length, (length * order * order) / 3, (column, columns) =>
        kernels().applyReflectors(order, address(this.reflectors), columns, start + 8 * (done + column) * order),
      );
    }
    return start;
  }

  /** Makes scale · A tridiagonal, and returns that scale. */
  private reduce(values: Float64Array, order: number): number {
    const { diagonal, offDiagonal } = this.tridiagonal;
    const [a, count] = [address(this.reflectors), order * order];
    if (values.length < count) throw new Error(`A matrix of order ${order} cannot have ${values.length} entries.`);
    this.order = order;
    if (isResident(values)) kernels().scaleInto(count, 1, address(values), a);
    else this.reflectors.set(values.subarray(0, count));
    kernels().mirrorLower(order, a);
    const scale = unitScale(kernels().normInf(count, a));
    kernels().scaleInto(count, scale, a, a);
    for (let first = 0, end = 0; first < order; first = end) {
      const work = 2 * (order - first) ** 2;
      end = Math.min(order, first + Math.ceil(WORK_BETWEEN_POLLS / work));
      allowInterruptionAfter((end - first) * work);
      kernels().tridiagonalize(order, a, address(diagonal), address(offDiagonal), address(this.work), first, end);
    }
    return scale;
  }

  private unscale(scale: number): void {
    for (let i = 0; i < this.order; i++) this.eigenvalues[i] /= scale;
  }
}
