import { address, type Arena } from "../heap";
import { addProduct, columnMajor } from "../product";
import { kernels } from "../runtime";
import { RankOneUpdate } from "./rank-one-update";

/** Up to this size the QL iteration is faster than dividing further. */
const LEAF_SIZE = 24;

/** Cuppen's divide and conquer, for a symmetric tridiagonal matrix whose norm is near 1. */
export class TridiagonalEigen {
  /** Fill these two. Solving turns the diagonal into the rising eigenvalues. */
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
  /** The eigenvectors, as the columns of a square matrix of the size last given. */
  readonly vectors: Float64Array;
  private readonly merging?: { update: RankOneUpdate; half: Float64Array };
  private size = 0;

  constructor(capacity: number, arena: Arena) {
    this.diagonal = arena.vector(capacity);
    this.offDiagonal = arena.vector(capacity);
    this.vectors = arena.vector(capacity * capacity);
    if (capacity > LEAF_SIZE) {
      this.merging = { update: new RankOneUpdate(capacity, arena), half: arena.vector(Math.ceil(capacity / 2) ** 2) };
    }
  }

  solveValues(size: number): void {
    kernels().tridiagonalQl(size, address(this.diagonal), address(this.offDiagonal), 0, 0, 0);
  }

  solve(size: number): void {
    this.size = size;
    kernels().fillWith(size * size, 0, address(this.vectors));
    for (let i = 0; i < size; i++) this.vectors[i + i * size] = 1;
    this.divide(0, size);
  }

  /** T = diag(T₁, T₂) + |c| · ww', where w is 1 in T₁'s last row and the sign of the coupling c in T₂'s first. */
  private divide(first: number, count: number): void {
    const { diagonal, offDiagonal, vectors, size, merging } = this;
    if (!merging || count <= LEAF_SIZE) {
      const shift = 8 * first;
      kernels().tridiagonalQl(
        count,
        address(diagonal) + shift,
        address(offDiagonal) + shift,
        count,
        this.entry(first, first),
        size,
      );
      return;
    }
    const upper = count >> 1;
    const middle = first + upper;
    const coupling = offDiagonal[middle - 1];
    diagonal[middle - 1] -= Math.abs(coupling);
    diagonal[middle] -= Math.abs(coupling);
    this.divide(first, upper);
    this.divide(middle, count - upper);

    const { update, half } = merging;
    for (let j = 0, column = first * size; j < count; j++, column += size) {
      update.values[j] = diagonal[first + j];
      update.z[j] = j < upper ? vectors[middle - 1 + column] : Math.sign(coupling) * vectors[middle + column];
    }
    update.decompose(count, Math.abs(coupling));
    for (let j = 0; j < count; j++) diagonal[first + j] = update.values[j];
    this.mixRows(first, count, 0, upper, address(update.vectors), address(half));
    this.mixRows(first, count, upper, count - upper, address(update.vectors), address(half));
  }

  /** Multiplies one half's eigenvectors, the `height` rows from `top` on, by the update's. */
  private mixRows(first: number, count: number, top: number, height: number, mix: number, copy: number): void {
    const row = first + top;
    const [block, stride] = [this.entry(row, row), 8 * this.size];
    for (let j = 0; j < height; j++) {
      kernels().scaleInto(height, 1, block + j * stride, copy + 8 * j * height);
      kernels().fillWith(height, 0, block + j * stride);
    }
    const result = columnMajor(this.entry(row, first), this.size);
    addProduct(
      { rows: height, cols: count, depth: height },
      1,
      columnMajor(copy, height),
      columnMajor(mix + 8 * top, count),
      result,
    );
  }

  private entry(row: number, column: number): number {
    return address(this.vectors) + 8 * (row + column * this.size);
  }
}
