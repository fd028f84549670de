import type { Arena } from "../../linalg/heap";
import { isAll, isSame } from "../../linalg/subsets";
import { dense, denseEntry, unscaled } from "../../model/matrix";
import type { Block } from "./rows";

/**
 * The design as diag(factors) · blocks, so that a matrix with scaled rows is read where it lies. What stands beside such
 * a matrix, as an intercept does, is divided by its factors. If that cannot be done, there are no factors.
 */
export function takeOutRowFactors(
  blocks: Block[],
  rows: number,
  arena: Arena,
): { factors?: Float64Array; blocks: Block[] } {
  if (!blocks.some(({ map }) => unscaled(map).factors)) return { blocks };
  const factors = arena.vector(rows).fill(1);
  for (const { row, map } of blocks) factors.set(unscaled(map).factors ?? [], row);
  const stored: Block[] = [];
  for (const block of blocks) {
    const map = withoutFactors(block.map, factors.subarray(block.row, block.row + block.map.rows));
    if (!map) return { blocks };
    stored.push({ ...block, map });
  }
  return { factors, blocks: stored };
}

function withoutFactors(map: Block["map"], factors: Float64Array): Block["map"] | undefined {
  const own = unscaled(map);
  if (own.factors ? isSame(own.factors, factors) : isAll(factors, 1)) return own.map;
  const divided = (value: number, row: number): number => value && value / factors[row];
  if (map.kind === "sparse") {
    const values = map.values.map((value, at) => divided(value, map.rowIndex[at]));
    return values.every(Number.isFinite) ? { ...map, values } : undefined;
  }
  const result = dense(map.rows, map.cols);
  for (let j = 0, at = 0; j < map.cols; j++)
    for (let i = 0; i < map.rows; i++) result.values[at++] = divided(denseEntry(map, i, j), i);
  return result.values.every(Number.isFinite) ? result : undefined;
}
