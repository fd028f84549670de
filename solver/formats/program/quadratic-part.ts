import type { SourceRange } from "../../model/diagnostic";
import { forEachEntry, type SparseMatrix } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";

/** A symmetric matrix over the few columns that it involves, so that a small one costs little in a wide file. */
export class QuadraticPart {
  private readonly positions = new Map<number, number>();
  private readonly entries = new SparseBuilder(2);

  constructor(public range: SourceRange) {}

  /** Adds `value` at (first, second) and at its mirror image, which on the diagonal is the same entry. */
  addPair(first: number, second: number, value: number): void {
    const [i, j] = [this.positionOf(first), this.positionOf(second)];
    this.entries.add(i, j, value);
    if (i !== j) this.entries.add(j, i, value);
  }

  /** Adds scale · other. */
  addPart(other: QuadraticPart, scale: number): void {
    const { indices, matrix } = other.build(scale);
    forEachEntry(matrix, (i, j, value) =>
      this.entries.add(this.positionOf(indices[i]), this.positionOf(indices[j]), value),
    );
  }

  /** The columns, and scale times the matrix over them. */
  build(scale: number): { indices: number[]; matrix: SparseMatrix } {
    const matrix = this.entries.build(this.positions.size, this.positions.size);
    for (let at = 0; at < matrix.values.length; at++) matrix.values[at] *= scale;
    return { indices: [...this.positions.keys()], matrix };
  }

  /** Scale times the matrix over all `size` columns. */
  buildWhole(scale: number, size: number): SparseMatrix {
    const { indices, matrix } = this.build(scale);
    const whole = new SparseBuilder(matrix.values.length);
    forEachEntry(matrix, (i, j, value) => whole.add(indices[i], indices[j], value));
    return whole.build(size, size);
  }

  private positionOf(column: number): number {
    let position = this.positions.get(column);
    if (position === undefined) this.positions.set(column, (position = this.positions.size));
    return position;
  }
}
