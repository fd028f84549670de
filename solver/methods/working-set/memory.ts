import type { Arena } from "../../linalg/heap";
import type { Run } from "../method";
import type { KnownProducts } from "./full-gradient";
import { Gram } from "./gram";
import type { Block, LassoProblem } from "./problem";
import { RoundedColumns } from "./rounded-columns";

const CACHE_KEY = "lasso";
/** A block this small, such as an intercept's column, may be built anew for each run, so it is compared by value. */
const LARGEST_COPIED = 1 << 17;

/** What one run of a sweep leaves to the next. All of it depends on the design matrix alone. */
export class LassoMemory {
  readonly gram: Gram;
  /** Present as long as the Gram matrix is made of rounded columns. */
  rounded: RoundedColumns | undefined;
  products: KnownProducts | undefined;
  /** Relative to the Hessian's diagonal. */
  rho: number | undefined;
  /** How many products a round by conjugate gradients is expected to take, at most. */
  patience = 150;
  hasSparseFactor = false;
  /** The last working set. */
  members: Int32Array = new Int32Array(0);
  private blocks: Block[] = [];
  private readonly sizes: string;

  private constructor(
    problem: LassoProblem,
    readonly arena: Arena,
  ) {
    this.gram = new Gram(arena);
    this.rounded = new RoundedColumns(problem.linear.length, arena);
    this.sizes = sizesOf(problem);
  }

  /** The last run's memory if its matrix was the same, else an empty one. */
  static for(problem: LassoProblem, { cache, arena }: Run): LassoMemory {
    const { blocks } = problem;
    const stored = cache?.entries.get(CACHE_KEY);
    if (stored instanceof LassoMemory && stored.sizes === sizesOf(problem)) {
      if (blocks.every((block, k) => isSameBlock(block, stored.blocks[k]))) return stored;
    }
    if (!cache || stored) {
      // A sweep that has changed the matrix once will do so again, and nothing in its arena is freed before its end.
      cache?.entries.set(CACHE_KEY, "changing");
      return new LassoMemory(problem, arena);
    }
    const memory = new LassoMemory(problem, cache.arena);
    memory.blocks = blocks.map(copyIfSmall);
    cache.entries.set(CACHE_KEY, memory);
    return memory;
  }

  /** For columns so nearly dependent that rounding them misleads, or where it saves nothing. */
  stopRounding(): void {
    if (this.rounded) this.gram.clear();
    this.rounded = undefined;
  }
}

function sizesOf({ offset, linear, blocks }: LassoProblem): string {
  return `${offset.length} ${linear.length} ${blocks.length}`;
}

function copyIfSmall(block: Block): Block {
  const { map } = block;
  if (map.values.length > LARGEST_COPIED) return block;
  const values = map.values.slice();
  if (map.kind === "dense") return { ...block, map: { ...map, values } };
  return { ...block, map: { ...map, values, rowIndex: map.rowIndex.slice(), columnStart: map.columnStart.slice() } };
}

function isSameBlock(a: Block, b: Block): boolean {
  if (a.row !== b.row || a.column !== b.column || a.scale !== b.scale) return false;
  if (a.map.kind !== b.map.kind || a.map.rows !== b.map.rows || a.map.cols !== b.map.cols) return false;
  const others = arraysOf(b);
  const isLarge = a.map.values.length > LARGEST_COPIED;
  return arraysOf(a).every((array, k) => (isLarge ? array === others[k] : isEqual(array, others[k])));
}

function arraysOf({ map }: Block): (Float64Array | Int32Array)[] {
  return map.kind === "dense" ? [map.values] : [map.values, map.rowIndex, map.columnStart];
}

function isEqual(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
