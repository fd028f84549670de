import { denseIn } from "../../linalg/dense";
import { address, type Arena } from "../../linalg/heap";
import { runTogether, splitRange } from "../../linalg/parallel/threads";
import { kernels } from "../../linalg/runtime";
import type { CrossProducts } from "./cross-products";
import type { Design } from "./design";
import { pick } from "../../linalg/subsets";

/** Rounding is shared out in this many tasks, each with room for one column. */
const TASKS = 4;
/** A product of rounded columns takes about this share of the time of a pass over doubles. */
const ROUNDED_WORK = 0.1;

/**
 * The exact products of columns rounded to 16 bits: several times faster than those of doubles, still positive
 * semidefinite, and right to about five digits of the columns' norms. Each column is rounded once.
 */
export class RoundedColumns {
  private readonly addresses = new Map<number, number>();
  private readonly units: Float64Array;

  constructor(
    cols: number,
    private readonly arena: Arena,
  ) {
    this.units = arena.vector(cols);
  }

  productsIn(design: Design): CrossProducts {
    const rows = 8 * Math.ceil(design.rows / 8);
    return (columns, first, scratch) => {
      this.round(design, rows, columns.subarray(first), scratch);
      const count = columns.length;
      const block = denseIn(scratch, count + 3, count - first + 1);
      const list = scratch.indices(count + 3);
      for (let k = 0; k < list.length; k++) list[k] = this.addresses.get(columns[Math.min(k, count - 1)]) ?? 0;
      const addRows = (top: number, height: number): void =>
        kernels().addRoundedProducts(
          rows,
          address(list),
          top,
          top + height,
          first,
          count,
          address(block.values),
          block.rows,
        );
      splitRange(count, ROUNDED_WORK * rows * block.values.length, addRows, 4);
      return { block, units: pick(this.units, columns, scratch.vector(count)) };
    };
  }

  private round(design: Design, rows: number, columns: Int32Array, scratch: Arena): void {
    const fresh = scratch.adoptIndices(columns.filter((column) => !this.addresses.has(column)));
    const start = address(this.arena.indices((fresh.length * rows) / 2));
    fresh.forEach((column, k) => this.addresses.set(column, start + 2 * rows * k));
    const rooms = Array.from({ length: Math.min(TASKS, fresh.length) }, () => denseIn(scratch, rows, 1));
    const tasks = rooms.map((room, task) => () => {
      for (let k = task; k < fresh.length; k += TASKS) {
        design.gather(fresh.subarray(k, k + 1), 0, room);
        kernels().roundColumn(rows, address(room.values), start + 2 * rows * k, address(this.units) + 8 * fresh[k]);
      }
    });
    runTogether(tasks, 4 * rows * fresh.length);
  }
}
