import { countSegments, layOut, writeSegments } from "../../linalg/generated/passes";
import { address, type Arena } from "../../linalg/heap";
import { splitRange } from "../../linalg/parallel/threads";
import { kernels } from "../../linalg/runtime";
import { addColumnSquares } from "../../linalg/squares";
import { isAll, pick } from "../../linalg/subsets";
import { addProducts, fill, multiplyEntries } from "../../linalg/vector";
import { type DenseMatrix, type SparseMatrix, totalEntryCount } from "../../model/matrix";
import { ALONE, type Reductions, sumOver } from "../../model/ranks";
import { SparseBuilder, storageOf } from "../../model/sparse-matrix";
import { type Bands, findBands } from "./bands";
import { takeOutRowFactors } from "./row-factors";
import type { Block } from "./rows";

/** The kernels' `Segment` record, in solver/kernels/support/segment.ts. */
const SEGMENT_BYTES = 24;

interface RowScaling {
  factors: Float64Array;
  work: Float64Array;
}

function startOf(map: Block["map"], column: number): number {
  return map.kind === "sparse" ? map.columnStart[column] : column * map.rows;
}

/**
 * The design matrix, column by column, or one rank's rows of it. Its blocks stay where they are, and index lists must be
 * resident. Whatever is added up over rows must be added over the ranks too, and no decision may rest on one rank's rows.
 */
export class Design {
  /** How many entries each column stores. */
  private readonly lengths: Int32Array;
  private readonly meanLength: number;
  /** On all ranks together. */
  readonly whole: { rows: number; meanLength: number };
  readonly bands: Bands | undefined;
  private readonly table: number;
  private readonly blocks: Block[];
  /** If present, the design is diag(factors) · blocks. */
  private readonly scaling: RowScaling | undefined;

  constructor(
    readonly rows: number,
    readonly cols: number,
    given: Block[],
    arena: Arena,
    readonly ranks: Reductions = ALONE,
  ) {
    const { factors, blocks } = takeOutRowFactors(given, rows, arena);
    this.blocks = blocks;
    this.scaling = factors && { factors, work: arena.vector(rows) };
    const [start, next] = [arena.indices(cols + 1), arena.indices(cols)];
    for (const { column, map } of blocks) countSegments(column, map.cols, next);
    layOut(next, 0, start);
    const segments = address(arena.vector((SEGMENT_BYTES / 8) * start[cols]));
    this.lengths = arena.indices(cols);
    for (const { row, column, scale, map } of blocks) {
      const [columnStart, rowIndex, values] = storageOf(map);
      const at = [
        address(arena.adopt(values)),
        map.kind === "sparse" ? address(arena.adoptIndices(rowIndex)) : 0,
      ] as const;
      writeSegments(row, column, map.rows, map.cols, scale, columnStart, ...at, segments, next, this.lengths);
    }
    this.bands = ranks === ALONE ? findBands(blocks, cols) : undefined;
    this.meanLength = totalEntryCount(blocks) / cols;
    this.whole = { rows: sumOver(ranks, rows), meanLength: sumOver(ranks, this.meanLength) };
    this.table = address(arena.adoptIndices(Int32Array.of(address(start), segments)));
  }

  /** How many entries these columns store. */
  entriesOf(columns: Int32Array): number {
    let total = 0;
    for (let k = 0; k < columns.length; k++) total += this.lengths[columns[k]];
    return total;
  }

  /** out[k] = (column `columns[k]`) · vector, and the columns' squared norms if there is room for them. */
  dots(columns: Int32Array, vector: Float64Array, out: Float64Array, squares?: Float64Array): void {
    this.ownDots(columns, vector, out, squares);
    this.ranks.sum(out.subarray(0, columns.length));
    if (squares) this.ranks.sum(squares.subarray(0, columns.length));
  }

  /** `dots` over this rank's rows alone. */
  ownDots(columns: Int32Array, vector: Float64Array, out: Float64Array, squares?: Float64Array): void {
    const { scaling } = this;
    if (scaling) multiplyEntries(scaling.factors, vector, (vector = scaling.work));
    splitRange(columns.length, columns.length * this.meanLength, (first, count) => {
      const [list, products] = [address(columns) + 4 * first, address(out) + 8 * first];
      kernels().columnDots(
        this.table,
        count,
        list,
        address(vector),
        products,
        squares ? address(squares) + 8 * first : 0,
      );
    });
    if (squares && scaling) this.scaleSquares(columns, scaling, squares);
  }

  private scaleSquares(columns: Int32Array, { factors, work }: RowScaling, squares: Float64Array): void {
    multiplyEntries(factors, factors, work);
    if (isAll(work, 1)) return;
    const all = new Float64Array(this.cols);
    for (const { row, column, scale, map } of this.blocks)
      addColumnSquares({ offset: column, scale, map }, work.subarray(row, row + map.rows), all);
    pick(all, columns, squares);
  }

  /** out += Σ weights[k] · (column `columns[k]`) */
  addColumns(columns: Int32Array, weights: Float64Array, out: Float64Array): void {
    const { scaling } = this;
    if (scaling) fill(0, scaling.work);
    splitRange(this.rows, columns.length * this.meanLength, (top, count) => {
      const rows = address(scaling?.work ?? out) + 8 * top;
      kernels().addColumns(this.table, columns.length, address(columns), address(weights), top, top + count, rows);
    });
    if (scaling) addProducts(1, scaling.factors, scaling.work, out);
  }

  sparseColumns(columns: Int32Array): SparseMatrix {
    const positions = new Int32Array(this.cols).fill(-1);
    columns.forEach((column, k) => (positions[column] = k));
    const builder = new SparseBuilder(this.entriesOf(columns));
    for (const { row, column, scale, map } of this.blocks) {
      for (let j = 0; j < map.cols; j++) {
        const k = positions[column + j];
        if (k < 0) continue;
        const first = startOf(map, j);
        for (let at = first; at < startOf(map, j + 1); at++) {
          const i = row + (map.kind === "sparse" ? map.rowIndex[at] : at - first);
          builder.add(i, k, scale * (this.scaling?.factors[i] ?? 1) * map.values[at]);
        }
      }
    }
    return builder.build(this.rows, columns.length);
  }

  /** Fills `out` with these columns, from row `top` down. */
  gather(columns: Int32Array, top: number, out: DenseMatrix): void {
    const [{ rows }, to] = [out, address(out.values)];
    kernels().gatherColumns(this.table, columns.length, address(columns), top, top + rows, to);
    if (!this.scaling) return;
    const [height, factors] = [Math.min(rows, this.rows - top), address(this.scaling.factors) + 8 * top];
    kernels().scaleRows(height, columns.length, to, rows, 1, factors, to, rows);
  }
}
