// Inner products with chosen columns of a matrix that is stacked from dense and sparse blocks, read where they lie.
// The steps of a long loop are exported only to keep them from being inlined, so that they are optimised while it runs.
import { addAt, bytesOf, indexAt, multiplyAdd, sumOfLanes } from "./support/lanes";
import { ColumnTable, Segment } from "./support/segment";
import { dot, fillWith } from "./vector";

function segmentDot(segment: Segment, vector: usize): f64 {
  const rows = vector + bytesOf(segment.row);
  const values = segment.values;
  const indices = segment.indices;
  if (indices == 0) return segment.scale * dot(segment.count, values, rows);
  let total = 0.0;
  for (let k = 0, count = segment.count; k < count; k++) {
    total += load<f64>(values + bytesOf(k)) * load<f64>(rows + bytesOf(indexAt(indices, k)));
  }
  return segment.scale * total;
}

function finishDot(segment: Segment, sums: v128, rows: usize, out: usize): void {
  const last = bytesOf(segment.count - 1);
  const tail = segment.count & 1 ? load<f64>(segment.values + last) * load<f64>(rows + last) : 0.0;
  addAt(out, segment.scale * (sumOfLanes(sums) + tail));
}

/** Memory delivers four streams nearly twice as fast as one. */
function addDotsSideBySide(a: Segment, b: Segment, c: Segment, d: Segment, vector: usize, out: usize): void {
  const rows = vector + bytesOf(a.row);
  const fromA = a.values;
  const fromB = b.values;
  const fromC = c.values;
  const fromD = d.values;
  let sumA = f64x2.splat(0);
  let sumB = sumA;
  let sumC = sumA;
  let sumD = sumA;
  for (let at: usize = 0, end = bytesOf(a.count & ~1); at < end; at += 16) {
    const pair = v128.load(rows + at);
    sumA = multiplyAdd(pair, v128.load(fromA + at), sumA);
    sumB = multiplyAdd(pair, v128.load(fromB + at), sumB);
    sumC = multiplyAdd(pair, v128.load(fromC + at), sumC);
    sumD = multiplyAdd(pair, v128.load(fromD + at), sumD);
  }
  finishDot(a, sumA, rows, out);
  finishDot(b, sumB, rows, out + 8);
  finishDot(c, sumC, rows, out + 16);
  finishDot(d, sumD, rows, out + 24);
}

export function tryFourDots(table: usize, columns: usize, vector: usize, out: usize): bool {
  const matrix = changetype<ColumnTable>(table);
  const a = indexAt(columns, 0);
  const b = indexAt(columns, 1);
  const c = indexAt(columns, 2);
  const d = indexAt(columns, 3);
  if (!matrix.areAlike(a, b, c, d)) return false;
  for (let k = 0; k < matrix.countOf(a); k++) {
    addDotsSideBySide(
      matrix.segmentOf(a, k),
      matrix.segmentOf(b, k),
      matrix.segmentOf(c, k),
      matrix.segmentOf(d, k),
      vector,
      out,
    );
  }
  return true;
}

export function addColumnDot(table: usize, column: i32, vector: usize, out: usize): void {
  const matrix = changetype<ColumnTable>(table);
  for (let k = 0; k < matrix.countOf(column); k++) addAt(out, segmentDot(matrix.segmentOf(column, k), vector));
}

function squaredNorm(matrix: ColumnTable, column: i32): f64 {
  let total = 0.0;
  for (let k = 0; k < matrix.countOf(column); k++) {
    const segment = matrix.segmentOf(column, k);
    total += segment.scale * segment.scale * dot(segment.count, segment.values, segment.values);
  }
  return total;
}

/** out[k] = (column `columns[k]`) · vector. Unless `squares` is 0, it gets the columns' squared norms in the same pass. */
export function columnDots(table: usize, count: i32, columns: usize, vector: usize, out: usize, squares: usize): void {
  const matrix = changetype<ColumnTable>(table);
  fillWith(count, 0, out);
  for (let first = 0; first < count; first += 4) {
    const together =
      first + 4 <= count && tryFourDots(table, columns + (usize(first) << 2), vector, out + bytesOf(first));
    for (let at = first; at < min(count, first + 4); at++) {
      const column = indexAt(columns, at);
      if (!together) addColumnDot(table, column, vector, out + bytesOf(at));
      if (squares) store<f64>(squares + bytesOf(at), squaredNorm(matrix, column));
    }
  }
}
