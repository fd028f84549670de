import { Arena } from "../../linalg/heap";
import { isSame } from "../../linalg/subsets";
import { entryCount, unscaled } from "../../model/matrix";
import type { KnownProducts } from "./full-gradient";
import { Gram } from "./gram";
import type { LassoProblem } from "./problem";
import type { Block } from "./rows";
import { RoundedColumns } from "./rounded-columns";

/** A block this small, such as an intercept's column, may be built anew for each run, so it is compared by value. */
const LARGEST_COPIED = 1 << 17;

/** What one solve of a prepared model leaves to the next. All of it depends on the design matrix alone. */
export class Memory {
  readonly gram: Gram;
  /** If the design has bands, one for each instead. */
  readonly bandGrams: Gram[] = [];
  /** Present as long as the Gram matrix is made of rounded columns. */
  rounded: RoundedColumns | undefined;
  products: KnownProducts | undefined;
  /** Relative to the Hessian's diagonal. */
  rho: number | undefined;
  /** How many products a round by conjugate gradients is expected to take, at most. */
  patience = 150;
  /** The last working set. */
  members: Int32Array = new Int32Array(0);

  constructor(
    cols: number,
    readonly arena: Arena,
  ) {
    this.gram = new Gram(arena);
    this.rounded = new RoundedColumns(cols, arena);
  }

  /** For columns so nearly dependent that rounding them misleads, or where it saves nothing. */
  stopRounding(): void {
    if (this.rounded) this.gram.clear();
    this.rounded = undefined;
  }
}

/** Keeps a memory for as long as the design matrix is the same, whatever else changes. */
export class MemoryStore {
  private readonly arena = new Arena();
  private last: { memory: Memory; sizes: string; blocks: Block[] } | undefined;

  memoryFor(problem: LassoProblem): Memory {
    const { last } = this;
    const [sizes, { blocks }] = [sizesOf(problem), problem];
    if (last?.sizes === sizes && blocks.every((block, k) => isSameBlock(block, last.blocks[k]))) return last.memory;
    this.clear();
    this.last = { memory: new Memory(problem.linear.length, this.arena), sizes, blocks: blocks.map(copyIfSmall) };
    return this.last.memory;
  }

  clear(): void {
    this.last = undefined;
    this.arena.dispose();
  }
}

function sizesOf({ offset, linear, blocks }: LassoProblem): string {
  return `${offset.length} ${linear.length} ${blocks.length}`;
}

function copyIfSmall(block: Block): Block {
  const { map } = block;
  if (entryCount(map) > LARGEST_COPIED || unscaled(map).factors) return block;
  const values = map.values.slice();
  if (map.kind === "dense") return { ...block, map: { ...map, values } };
  return { ...block, map: { ...map, values, rowIndex: map.rowIndex.slice(), columnStart: map.columnStart.slice() } };
}

function isSameBlock(a: Block, b: Block): boolean {
  if (a.row !== b.row || a.column !== b.column || a.scale !== b.scale) return false;
  if (a.map.kind !== b.map.kind || a.map.rows !== b.map.rows || a.map.cols !== b.map.cols) return false;
  const [first, second] = [unscaled(a.map), unscaled(b.map)];
  if (!isSame(first.factors, second.factors)) return false;
  const others = arraysOf(second.map);
  const isLarge = entryCount(a.map) > LARGEST_COPIED || first.factors !== undefined;
  return arraysOf(first.map).every((array, k) => (isLarge ? array === others[k] : isSame(array, others[k])));
}

function arraysOf(map: Block["map"]): (Float64Array | Int32Array)[] {
  return map.kind === "dense" ? [map.values] : [map.values, map.rowIndex, map.columnStart];
}
