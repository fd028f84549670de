import { largestEntry } from "../../linalg/largest-entry";
import { addBlocks, type Block, type ScaledMap } from "../../model/algebra/add-blocks";
import { expand } from "../../model/algebra/compose";
import { entryCount } from "../../model/matrix";
import { type Affine, type AffinePart, type Shape, sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { checkExpressionSize, isFiniteArray, isFiniteMap, type Linear, overflow, type Source } from "./value";

/** A Kronecker map is written out when that is small, or no larger than a few of the vectors that it acts on. */
const SMALL_KRONECKER = 4096;
const ENTRIES_PER_LINE = 2;
/** Empty columns, over all constraints or all terms, past which it pays to stack them into fewer maps. */
export const MANY_EMPTY_COLUMNS = 250_000;

function addUp(blocks: Block[], rows: number, cols: number, budget: Budget): ScaledMap {
  const { scale, map } = addBlocks(blocks, rows, cols, budget);
  if (map !== blocks[0].map && !isFiniteMap(map)) throw overflow();
  if (Math.abs(scale) > 1 && !Number.isFinite(scale * largestEntry(map))) throw overflow();
  const isLight = entryCount(map) <= Math.max(SMALL_KRONECKER, ENTRIES_PER_LINE * (rows + cols));
  return { scale, map: isLight ? expand(map, budget) : map };
}

/** Where only a constant has changed since the last reading, the sum is the very same matrix. */
function recallOrAddUp(blocks: Block[], rows: number, cols: number, budget: Budget): ScaledMap {
  const { sums } = budget.derived;
  if (!sums) return addUp(blocks, rows, cols, budget);
  const inputs: unknown[] = [rows, cols];
  for (const { scale, map, columns, row } of blocks) inputs.push(scale, map, columns, row);
  return sums.of(blocks[0].columns ?? blocks[0].map, inputs, () => addUp(blocks, rows, cols, budget));
}

/** One map for each source of the values, stacked on top of each other. Sources that cancel are left out. */
export function mapsBySource(values: readonly Linear[], budget: Budget): Map<Source, ScaledMap> {
  const blocksOf = new Map<Source, Block[]>();
  let rows = 0;
  for (const { parts, shape } of values) {
    for (const { source, scale, map, columns } of parts) {
      if (scale === 0 || entryCount(map) === 0) continue;
      const blocks = blocksOf.get(source);
      if (blocks) blocks.push({ scale, map, columns, row: rows });
      else blocksOf.set(source, [{ scale, map, columns, row: rows }]);
    }
    rows += sizeOf(shape);
  }
  const maps = new Map<Source, ScaledMap>();
  for (const [source, blocks] of blocksOf) {
    const sum = recallOrAddUp(blocks, rows, sizeOf(source.shape), budget);
    if (sum.scale !== 0 && entryCount(sum.map) > 0) maps.set(source, sum);
  }
  return maps;
}

export function stackArrays(arrays: readonly Float64Array[], budget: Budget): Float64Array {
  if (arrays.length === 1) return arrays[0];
  const stacked = budget.vector(arrays.reduce((total, array) => total + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    stacked.set(array, at);
    at += array.length;
  }
  return stacked;
}

/** The problem's form of one affine value, or of several stacked into a vector. */
export function assemble(values: readonly Linear[], budget: Budget): Affine {
  const shape: Shape =
    values.length === 1 ? values[0].shape : [values.reduce((rows, { shape }) => rows + sizeOf(shape), 0)];
  checkExpressionSize(shape);
  const parts: AffinePart[] = [];
  for (const [source, { scale, map }] of mapsBySource(values, budget)) {
    if (source.kind === "variable") parts.push({ variable: source.index, scale, map });
  }
  const constant = stackArrays(
    values.map((value) => value.constant ?? budget.filled(sizeOf(value.shape), 0)),
    budget,
  );
  if (!isFiniteArray(constant)) throw overflow();
  return { shape, parts: parts.sort((a, b) => a.variable - b.variable), constant };
}

/** A map has a column for every entry of its variable, so n separate uses of `x[k]` cost n². This counts the waste. */
export function emptyColumns({ parts }: Linear): number {
  let sources: Set<Source> | undefined;
  let empty = 0;
  for (const { source, map, columns } of parts) {
    if (!columns) continue;
    empty += (sources?.has(source) ? 0 : sizeOf(source.shape)) - map.cols;
    if (parts.length > 1) (sources ??= new Set()).add(source);
  }
  return Math.max(0, empty);
}
