import type { Run } from "../engine";
import type { KnownProducts } from "./full-gradient";
import { Gram } from "./gram";
import type { Block, LassoProblem } from "./problem";

const CACHE_KEY = "lasso";
/** A block this small, such as an intercept's column, may be built anew for each run, so it is compared by value. */
const LARGEST_COPIED = 1 << 17;

/** What one run of a sweep leaves to the next. All of it depends on the design matrix alone. */
export class LassoMemory {
  products: KnownProducts | undefined;
  /** Relative to the Hessian's diagonal. */
  rho: number | undefined;
  private blocks: Block[] = [];
  private sizes = "";

  private constructor(readonly gram: Gram) {}

  /** The last run's memory if its matrix was the same, else an empty one. */
  static for({ blocks, offset, linear }: LassoProblem, { cache, arena }: Run): LassoMemory {
    if (!cache) return new LassoMemory(new Gram(arena));
    const stored = cache.entries.get(CACHE_KEY);
    const memory = stored instanceof LassoMemory ? stored : new LassoMemory(new Gram(cache.arena));
    cache.entries.set(CACHE_KEY, memory);
    const sizes = `${offset.length} ${linear.length} ${blocks.length}`;
    if (sizes === memory.sizes && blocks.every((block, k) => isSameBlock(block, memory.blocks[k]))) return memory;
    memory.gram.clear();
    memory.products = memory.rho = undefined;
    memory.sizes = sizes;
    memory.blocks = blocks.map(copyIfSmall);
    return memory;
  }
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
