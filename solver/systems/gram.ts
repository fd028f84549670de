import type { Placed } from "../linalg/affine-operator";
import { addGram, denseIn } from "../linalg/dense";
import { address, type Arena, withArena } from "../linalg/heap";
import { addProduct, columnMajor, from, transposed } from "../linalg/product";
import { kernels } from "../linalg/runtime";
import { isAll } from "../linalg/subsets";
import { multiplyEntries, squareRoots } from "../linalg/vector";
import { type DenseMatrix, forEachEntry, type LinearMap, toDense, totalEntryCount, unscaled } from "../model/matrix";
import { gramCost, isDenseEnough } from "./costs";
import { type RowGroup, transposedRows } from "./system-matrix";

/** Weighted rows are copied into panels of this many entries, which stay in cache. */
const PANEL_ENTRIES = 1 << 16;
const LEAST_PANEL_ROWS = 256;
/** A pair of entries of a sparse row is multiplied and added in plain JavaScript. */
const PAIR_COST = 2;

export function residentDense(map: LinearMap, arena: Arena): DenseMatrix {
  const matrix = toDense(map);
  return { ...matrix, values: arena.adopt(matrix.values) };
}

/** The first column that the parts touch, and how many there are from it to the last. */
function spanOf(parts: readonly Placed[]): [first: number, width: number] {
  const first = parts.reduce((least, { offset }) => Math.min(least, offset), Infinity);
  return [first, parts.reduce((end, { offset, map }) => Math.max(end, offset + map.cols), first) - first];
}

function isDense({ parts, weights }: RowGroup): boolean {
  return parts.length > 0 && isDenseEnough(totalEntryCount(parts), weights.length, spanOf(parts)[1]);
}

export function formingCost(group: RowGroup): number {
  const { parts, weights } = group;
  if (isDense(group)) return gramCost(spanOf(parts)[1], weights.length);
  const entries = totalEntryCount(parts);
  return entries * (20 + (PAIR_COST * entries) / (weights.length || 1));
}

/** The group's one matrix, if that is all that it is, and `addGram` can take it as it lies. */
export function plainMatrixOf({ parts, weights }: RowGroup, size: number): DenseMatrix | undefined {
  const [{ map }] = parts;
  return parts.length === 1 && map.kind === "dense" && !map.scaling && map.cols === size && isAll(weights, weights[0])
    ? map
    : undefined;
}

/** out += B'WB, in both triangles. */
export function addWeightedGram(group: RowGroup, out: DenseMatrix): void {
  if (!isDense(group)) return addSparseGram(group, out);
  withArena((arena) => {
    const plain = plainMatrixOf(group, out.cols);
    if (plain) addGram(group.weights[0] * group.parts[0].scale ** 2, residentDense(plain, arena), out);
    else addByPanels(group, out, arena);
  });
}

function addByPanels({ parts, weights }: RowGroup, out: DenseMatrix, arena: Arena): void {
  const rows = weights.length;
  const [first, width] = spanOf(parts);
  const height = Math.min(rows, Math.max(LEAST_PANEL_ROWS, Math.floor(PANEL_ENTRIES / width)));
  const [roots, panel] = [arena.vector(rows), address(denseIn(arena, height, width).values)];
  squareRoots(weights, roots);
  const sources = parts.map((part) => {
    const { factors, map } = unscaled(part.map);
    const byRow = factors ? arena.vector(rows) : roots;
    if (factors) multiplyEntries(roots, arena.adopt(factors), byRow);
    return { values: address(residentDense(map, arena).values), byRow: address(byRow) };
  });
  const corner = from(columnMajor(address(out.values), out.rows), first, first);
  const view = columnMajor(panel, height);
  for (let top = 0; top < rows; top += height) {
    const depth = Math.min(height, rows - top);
    parts.forEach(({ offset, scale, map }, k) => {
      const to = panel + 8 * height * (offset - first);
      const { values, byRow } = sources[k];
      kernels().scaleRows(depth, map.cols, values + 8 * top, rows, scale, byRow + 8 * top, to, height);
    });
    addProduct({ rows: width, cols: width, depth, lower: true }, 1, transposed(view), view, corner);
  }
  kernels().mirrorLower(out.rows, address(out.values));
}

function addSparseGram(group: RowGroup, { rows: size, values: out }: DenseMatrix): void {
  const { columnStart, rowIndex, values } = transposedRows([group], size);
  group.weights.forEach((weight, row) => {
    for (let a = columnStart[row]; a < columnStart[row + 1]; a++) {
      const [column, factor] = [rowIndex[a] * size, weight * values[a]];
      for (let b = columnStart[row]; b < columnStart[row + 1]; b++) out[column + rowIndex[b]] += factor * values[b];
    }
  });
}

export function addForm({ offset, scale, map }: Placed, { rows: size, values }: DenseMatrix): void {
  forEachEntry(map, (i, j, value) => (values[offset + i + (offset + j) * size] += scale * value));
}
