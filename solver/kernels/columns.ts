// Products with chosen columns of a matrix that is stacked from dense and sparse blocks, without gathering them first.
import { ColumnTable, Segment, SEGMENT_BYTES } from "./support/segment";
import { axpy, dot, fillWith } from "./vector";

function segmentDot(segment: Segment, vector: usize): f64 {
  const rows = vector + (usize(segment.row) << 3);
  const values = segment.values;
  const indices = segment.indices;
  if (indices == 0) return segment.scale * dot(segment.count, values, rows);
  let total = 0.0;
  for (let k: usize = 0, count = usize(segment.count); k < count; k++) {
    total += load<f64>(values + (k << 3)) * load<f64>(rows + (usize(load<i32>(indices + (k << 2))) << 3));
  }
  return segment.scale * total;
}

function addSegment(segment: Segment, weight: f64, out: usize): void {
  const rows = out + (usize(segment.row) << 3);
  const scale = weight * segment.scale;
  const values = segment.values;
  const indices = segment.indices;
  if (indices == 0) return axpy(segment.count, scale, values, rows);
  for (let k: usize = 0, count = usize(segment.count); k < count; k++) {
    const target = rows + (usize(load<i32>(indices + (k << 2))) << 3);
    store<f64>(target, load<f64>(target) + scale * load<f64>(values + (k << 3)));
  }
}

/** out[k] = (column `columns[k]`) · vector. Unless `squares` is 0, it gets the columns' squared norms in the same pass. */
export function columnDots(table: usize, count: i32, columns: usize, vector: usize, out: usize, squares: usize): void {
  const matrix = changetype<ColumnTable>(table);
  for (let k: usize = 0; k < usize(count); k++) {
    const column = load<i32>(columns + (k << 2));
    let total = 0.0;
    let square = 0.0;
    for (let at = matrix.firstOf(column), end = matrix.firstOf(column + 1); at < end; at += SEGMENT_BYTES) {
      const segment = changetype<Segment>(at);
      total += segmentDot(segment, vector);
      if (squares) square += segment.scale * segment.scale * dot(segment.count, segment.values, segment.values);
    }
    store<f64>(out + (k << 3), total);
    if (squares) store<f64>(squares + (k << 3), square);
  }
}

/** out += weight · column */
export function addColumn(table: usize, column: i32, weight: f64, out: usize): void {
  const matrix = changetype<ColumnTable>(table);
  for (let at = matrix.firstOf(column), end = matrix.firstOf(column + 1); at < end; at += SEGMENT_BYTES) {
    addSegment(changetype<Segment>(at), weight, out);
  }
}

/** out += Σ weights[k] · (column `columns[k]`), skipping zero weights. */
export function addColumns(table: usize, count: i32, columns: usize, weights: usize, out: usize): void {
  for (let k: usize = 0; k < usize(count); k++) {
    const weight = load<f64>(weights + (k << 3));
    if (weight != 0) addColumn(table, load<i32>(columns + (k << 2)), weight, out);
  }
}

/** Adds the rows from `top` up to `bottom` of a segment to `out`, which starts at row `top`. */
function addSegmentRows(segment: Segment, top: i32, bottom: i32, out: usize): void {
  const indices = segment.indices;
  if (indices == 0) {
    const first = max(top, segment.row);
    const count = min(bottom, segment.row + segment.count) - first;
    const values = segment.values + (usize(first - segment.row) << 3);
    if (count > 0) axpy(count, segment.scale, values, out + (usize(first - top) << 3));
    return;
  }
  let k = 0;
  for (let past = segment.count; k < past;) {
    const middle = (k + past) >> 1;
    if (segment.row + load<i32>(indices + (usize(middle) << 2)) < top) k = middle + 1;
    else past = middle;
  }
  for (; k < segment.count; k++) {
    const row = segment.row + load<i32>(indices + (usize(k) << 2));
    if (row >= bottom) return;
    store<f64>(out + (usize(row - top) << 3), segment.scale * load<f64>(segment.values + (usize(k) << 3)));
  }
}

/** Writes the rows from `top` up to `bottom` of the chosen columns as one dense matrix. */
export function gatherColumns(table: usize, count: i32, columns: usize, top: i32, bottom: i32, out: usize): void {
  const matrix = changetype<ColumnTable>(table);
  const bytes = usize(bottom - top) << 3;
  for (let k: usize = 0; k < usize(count); k++, out += bytes) {
    const column = load<i32>(columns + (k << 2));
    fillWith(bottom - top, 0, out);
    for (let at = matrix.firstOf(column), end = matrix.firstOf(column + 1); at < end; at += SEGMENT_BYTES) {
      addSegmentRows(changetype<Segment>(at), top, bottom, out);
    }
  }
}
