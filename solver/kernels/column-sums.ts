// Sums and copies of chosen columns of a stacked matrix, over the rows from `top` up to `bottom`. `out` starts at `top`.
// The steps of a long loop are exported only to keep them from being inlined, so that they are optimised while it runs.
import { addAt, addProduct, bytesOf, indexAt } from "./support/lanes";
import { ColumnTable, Segment } from "./support/segment";
import { axpy, fillWith } from "./vector";

/** How many of a sparse segment's entries lie above this row. */
function entriesAbove(segment: Segment, row: i32): i32 {
  const local = row - segment.row;
  let past = segment.count;
  if (local <= 0 || past == 0) return 0;
  if (indexAt(segment.indices, past - 1) < local) return past;
  let count = 0;
  while (count < past) {
    const middle = (count + past) >> 1;
    if (indexAt(segment.indices, middle) < local) count = middle + 1;
    else past = middle;
  }
  return count;
}

function addSegment(segment: Segment, weight: f64, top: i32, bottom: i32, out: usize): void {
  const scale = weight * segment.scale;
  const values = segment.values;
  const indices = segment.indices;
  if (indices == 0) {
    const first = max(top, segment.row);
    const count = min(bottom, segment.row + segment.count) - first;
    if (count > 0) axpy(count, scale, values + bytesOf(first - segment.row), out + bytesOf(first - top));
    return;
  }
  const shift = segment.row - top;
  for (let k = entriesAbove(segment, top), end = entriesAbove(segment, bottom); k < end; k++) {
    addAt(out + bytesOf(shift + indexAt(indices, k)), scale * load<f64>(values + bytesOf(k)));
  }
}

function addColumn(matrix: ColumnTable, column: i32, weight: f64, top: i32, bottom: i32, out: usize): void {
  for (let k = 0; k < matrix.countOf(column); k++) addSegment(matrix.segmentOf(column, k), weight, top, bottom, out);
}

/** Adds in the same order as four calls of `addSegment`, so the result does not depend on where the rows are cut. */
function addSideBySide(
  a: Segment,
  b: Segment,
  c: Segment,
  d: Segment,
  weights: usize,
  top: i32,
  bottom: i32,
  out: usize,
): void {
  const first = max(top, a.row);
  const count = min(bottom, a.row + a.count) - first;
  if (count <= 0) return;
  const skipped = bytesOf(first - a.row);
  const fromA = a.values + skipped;
  const fromB = b.values + skipped;
  const fromC = c.values + skipped;
  const fromD = d.values + skipped;
  const timesA = f64x2.splat(a.scale * load<f64>(weights));
  const timesB = f64x2.splat(b.scale * load<f64>(weights, 8));
  const timesC = f64x2.splat(c.scale * load<f64>(weights, 16));
  const timesD = f64x2.splat(d.scale * load<f64>(weights, 24));
  const target = out + bytesOf(first - top);
  const end = bytesOf(count & ~1);
  for (let at: usize = 0; at < end; at += 16) {
    let sum = addProduct(timesA, v128.load(fromA + at), v128.load(target + at));
    sum = addProduct(timesB, v128.load(fromB + at), sum);
    sum = addProduct(timesC, v128.load(fromC + at), sum);
    v128.store(target + at, addProduct(timesD, v128.load(fromD + at), sum));
  }
  if (!(count & 1)) return;
  addAt(target + end, f64x2.extract_lane(timesA, 0) * load<f64>(fromA + end));
  addAt(target + end, f64x2.extract_lane(timesB, 0) * load<f64>(fromB + end));
  addAt(target + end, f64x2.extract_lane(timesC, 0) * load<f64>(fromC + end));
  addAt(target + end, f64x2.extract_lane(timesD, 0) * load<f64>(fromD + end));
}

export function tryFourColumns(table: usize, columns: usize, weights: usize, top: i32, bottom: i32, out: usize): bool {
  const matrix = changetype<ColumnTable>(table);
  const a = indexAt(columns, 0);
  const b = indexAt(columns, 1);
  const c = indexAt(columns, 2);
  const d = indexAt(columns, 3);
  if (!matrix.areAlike(a, b, c, d)) return false;
  for (let k = 0; k < matrix.countOf(a); k++) {
    addSideBySide(
      matrix.segmentOf(a, k),
      matrix.segmentOf(b, k),
      matrix.segmentOf(c, k),
      matrix.segmentOf(d, k),
      weights,
      top,
      bottom,
      out,
    );
  }
  return true;
}

/** out += Σ weights[k] · (column `columns[k]`) */
export function addColumns(
  table: usize,
  count: i32,
  columns: usize,
  weights: usize,
  top: i32,
  bottom: i32,
  out: usize,
): void {
  const matrix = changetype<ColumnTable>(table);
  for (let k = 0; k < count; k++) {
    const weight = weights + bytesOf(k);
    if (load<f64>(weight) == 0) continue;
    if (k + 4 <= count && tryFourColumns(table, columns + (usize(k) << 2), weight, top, bottom, out)) k += 3;
    else addColumn(matrix, indexAt(columns, k), load<f64>(weight), top, bottom, out);
  }
}

/** Writes the chosen columns as one dense matrix. */
export function gatherColumns(table: usize, count: i32, columns: usize, top: i32, bottom: i32, out: usize): void {
  for (let k = 0; k < count; k++, out += bytesOf(bottom - top)) {
    fillWith(bottom - top, 0, out);
    addColumn(changetype<ColumnTable>(table), indexAt(columns, k), 1, top, bottom, out);
  }
}
