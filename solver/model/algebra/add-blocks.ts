import { type DenseMatrix, entryCount, forEachEntry, identity, type LinearMap, type Matrix } from "../matrix";
import { SparseBuilder } from "../sparse-matrix";
import { sandwich } from "./compose";
import { type Indices, isConsecutive } from "./rearrange";
import { identityMultiple } from "./sparse-patterns";
import type { Workspace } from "./workspace";

export interface ScaledMap {
  scale: number;
  map: LinearMap;
}

/** A summand that covers part of a larger map. */
export interface Block extends ScaledMap {
  /** The row where it starts. */
  row: number;
  /** Where each of its columns goes, if not to the column of the same number. */
  columns?: Indices;
}

function forEachPlacedEntry(
  blocks: readonly Block[],
  visit: (row: number, column: number, value: number) => void,
): void {
  for (const { scale, map, row, columns } of blocks) {
    forEachEntry(map, (i, j, value) => visit(row + i, columns ? columns[j] : j, scale * value));
  }
}

function addDensely(blocks: readonly Block[], rows: number, cols: number, workspace: Workspace): DenseMatrix {
  const result = workspace.dense(rows, cols);
  forEachPlacedEntry(blocks, (i, j, value) => (result.values[i + j * rows] += value));
  return result;
}

/** The sum as one matrix, which is dense only if dense blocks fill half of it. */
export function addBlocksAsMatrix(blocks: readonly Block[], rows: number, cols: number, workspace: Workspace): Matrix {
  let [entries, denseEntries] = [0, 0];
  for (const { map } of blocks) {
    entries += entryCount(map);
    if (map.kind === "dense") denseEntries += entryCount(map);
  }
  workspace.spend(entries);
  if (2 * denseEntries >= rows * cols) return addDensely(blocks, rows, cols, workspace);
  workspace.reserveSparse(entries, cols);
  const builder = new SparseBuilder(entries);
  forEachPlacedEntry(blocks, (i, j, value) => builder.add(i, j, value));
  return builder.build(rows, cols);
}

function coversAll({ map, columns }: Block, rows: number, cols: number): boolean {
  return map.rows === rows && map.cols === cols && (!columns || isConsecutive(columns));
}

/** A·X + B·X is (A + B)·X, and likewise from the right, so such sums stay Kronecker maps. */
function addFactors(blocks: readonly Block[], workspace: Workspace): LinearMap | undefined {
  const model = blocks.map((block) => block.map).find((map) => map.kind === "kronecker");
  if (!model || (model.left.kind !== "identity" && model.right.kind !== "identity")) return undefined;
  const [side, other] = model.left.kind === "identity" ? (["right", "left"] as const) : (["left", "right"] as const);
  const { rows, cols } = model[side];
  const factors: Block[] = [];
  for (const { scale, map } of blocks) {
    const isAlike = map.kind === "kronecker" && map[other].kind === "identity" && map[other].rows === model[other].rows;
    if (!isAlike && map.kind !== "identity") return undefined;
    factors.push({ scale, map: map.kind === "kronecker" ? map[side] : identity(rows), row: 0 });
  }
  const sum = addBlocksAsMatrix(factors, rows, cols, workspace);
  return side === "left" ? sandwich(sum, model.right, workspace) : sandwich(model.left, sum, workspace);
}

/** The sum in its simplest form. Multiples of one map share that map, with no copy. */
export function addBlocks(blocks: readonly Block[], rows: number, cols: number, workspace: Workspace): ScaledMap {
  if (blocks.length === 1 && coversAll(blocks[0], rows, cols)) return blocks[0];
  if (blocks.every((block) => coversAll(block, rows, cols))) {
    const [{ map }] = blocks;
    if (blocks.every((block) => block.map === map || (block.map.kind === "identity" && map.kind === "identity"))) {
      return { scale: blocks.reduce((total, block) => total + block.scale, 0), map };
    }
    const factored = addFactors(blocks, workspace);
    if (factored) return { scale: 1, map: factored };
  }
  const map = addBlocksAsMatrix(blocks, rows, cols, workspace);
  const multiple = map.kind === "sparse" ? identityMultiple(map) : undefined;
  return multiple === undefined ? { scale: 1, map } : { scale: multiple, map: identity(rows) };
}
