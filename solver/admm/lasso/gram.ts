import { address, type Arena, withArena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { dense, type DenseMatrix } from "../../model/matrix";
import type { CrossProducts } from "./cross-products";

/**
 * Columns are added this many at a time. That bounds both the time between two looks at the clock and the products
 * that are computed below the diagonal for nothing.
 */
const SLICE = 128;

/** A'A for a set of columns that changes little from round to round, and from one run of a sweep to the next. */
export class Gram {
  /** In the order of the matrix. */
  columns: Int32Array = new Int32Array(0);
  private room: Float64Array;

  constructor(private readonly arena: Arena) {
    this.room = arena.vector(0);
  }

  get matrix(): DenseMatrix {
    const order = this.columns.length;
    return dense(order, order, this.room.subarray(0, order * order));
  }

  clear(): void {
    this.columns = new Int32Array(0);
  }

  /** Keeps what it has of the wanted columns and appends the others. If told to stop, it ends up empty. */
  cover(wanted: Int32Array, products: CrossProducts, shouldStop: () => unknown): void {
    const missing = new Set(wanted);
    const kept: number[] = [];
    this.columns.forEach((column, position) => missing.delete(column) && kept.push(position));
    withArena((scratch) => {
      const columns = scratch.adoptIndices(Int32Array.from([...kept.map((at) => this.columns[at]), ...missing]));
      const order = columns.length;
      this.reshape(scratch.adoptIndices(Int32Array.from(kept)), order);
      this.clear();
      for (let first = kept.length; first < order; first += SLICE) {
        if (shouldStop()) return;
        this.fill(columns.subarray(0, Math.min(order, first + SLICE)), first, order, products);
      }
      this.columns = columns.slice();
    });
  }

  private fill(columns: Int32Array, first: number, order: number, products: CrossProducts): void {
    withArena((scratch) => {
      const { block, units } = products(columns, first, scratch);
      const [values, room] = [address(block.values), address(this.room)];
      kernels().placeSymmetricColumns(first, columns.length, values, block.rows, address(units), room, order);
    });
  }

  /** Moves the kept rows and columns to the top left corner of a matrix of the new order. */
  private reshape(kept: Int32Array, order: number): void {
    const old = this.room;
    const count = kept.length;
    if (old.length < order * order) this.room = this.arena.vector(2 * order * order);
    if (count < this.columns.length || old !== this.room) {
      kernels().gatherSubmatrix(count, address(kept), address(old), this.columns.length, address(this.room));
    }
    for (let j = count - 1; j > 0 && order > count; j--) this.room.copyWithin(j * order, j * count, (j + 1) * count);
  }
}
