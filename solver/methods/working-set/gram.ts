import { denseIn } from "../../linalg/dense";
import { address, type Arena, withArena } from "../../linalg/heap";
import { allowInterruption } from "../../linalg/interruption";
import { kernels } from "../../linalg/runtime";
import type { DenseMatrix } from "../../model/matrix";
import type { CrossProducts } from "./cross-products";

/**
 * Columns are added this many at a time. That bounds both the time between two looks at the clock and the products
 * that are computed below the diagonal for nothing.
 */
const SLICE = 96;
/** Columns that leave a working set often return, so up to this many more than are wanted are kept. */
const SPARE_COLUMNS = 1000;

/**
 * The inner products of all columns that were wanted lately, as a packed upper triangle: entry (i, j) is at
 * j(j + 1)/2 + i, so a new column goes at the end.
 */
export class Gram {
  private positions = new Map<number, number>();
  private triangle: Float64Array;

  /** `leastRoom` is in columns. Memory that is never touched costs nothing, but thousands of matrices would use it up. */
  constructor(
    private readonly arena: Arena,
    private readonly leastRoom = SPARE_COLUMNS,
  ) {
    this.triangle = arena.vector(0);
  }

  clear(): void {
    this.positions.clear();
  }

  /** A_W'A_W, made in `arena`, with its columns in the order returned. */
  of(wanted: Int32Array, products: CrossProducts, arena: Arena): { matrix: DenseMatrix; columns: Int32Array } {
    const missing = wanted.filter((column) => !this.positions.has(column));
    if (this.positions.size + missing.length > wanted.length + SPARE_COLUMNS) this.keepOnly(wanted, arena);
    const known = this.positions.size;
    const all = arena.adoptIndices(Int32Array.from([...this.positions.keys(), ...missing]));
    this.reserve(all.length);
    for (let first = known; first < all.length; first += SLICE) {
      allowInterruption();
      this.append(all.subarray(0, first + SLICE), first, products);
    }
    const places = this.placesOf(wanted, arena);
    const matrix = denseIn(arena, wanted.length, wanted.length);
    kernels().unpackSubmatrix(places.length, address(places), address(this.triangle), address(matrix.values));
    return { matrix, columns: places.map((place) => all[place]) };
  }

  private append(columns: Int32Array, first: number, products: CrossProducts): void {
    withArena((scratch) => {
      const { block, units } = products(columns, first, scratch);
      const triangle = address(this.triangle);
      kernels().appendPackedColumns(first, columns.length, address(block.values), block.rows, address(units), triangle);
    });
    for (let place = first; place < columns.length; place++) this.positions.set(columns[place], place);
  }

  private keepOnly(wanted: Int32Array, arena: Arena): void {
    const columns = [...this.positions.keys()];
    const places = this.placesOf(wanted, arena);
    kernels().compactPacked(places.length, address(places), address(this.triangle));
    this.positions = new Map(Array.from(places, (place, kept) => [columns[place], kept]));
  }

  /** The rising positions of those of these columns that it holds. */
  private placesOf(columns: Int32Array, arena: Arena): Int32Array {
    const places = columns.map((column) => this.positions.get(column) ?? -1);
    return arena.adoptIndices(places.filter((place) => place >= 0).sort());
  }

  private reserve(order: number): void {
    const { triangle, positions } = this;
    if (triangle.length >= (order * (order + 1)) / 2) return;
    this.triangle = this.arena.vector(Math.max(2 * order, this.leastRoom) * order);
    this.triangle.set(triangle.subarray(0, (positions.size * (positions.size + 1)) / 2));
  }
}
