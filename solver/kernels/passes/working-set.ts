import { Input, Output } from "../support/arrays";
import { Segment, SEGMENT_BYTES } from "../support/segment";

/** An entry at rest stays in the set while the gradient is within this share of the worst violation from moving it. */
const LINGERING = 0.1;

/** Squares of single entries: two on one entry are one, about their weighted mean, and a constant, which is returned. */
export function addSquares(
  entry: Input<i32>,
  scale: Input<f64>,
  shift: Input<f64>,
  curvature: f64,
  column: i32,
  ridge: Output<f64>,
  centre: Output<f64>,
): f64 {
  let constant = 0.0;
  for (let row = 0; row < entry.length; row++) {
    const added = curvature * scale[row] * scale[row];
    if (added == 0) {
      constant += (curvature * shift[row] * shift[row]) / 2;
      continue;
    }
    const j = column + entry[row];
    const apart = -shift[row] / scale[row] - centre[j];
    const share = added / (ridge[j] + added);
    constant += (ridge[j] * share * apart * apart) / 2;
    centre[j] += share * apart;
    ridge[j] += added;
  }
  return constant;
}

/** Returns their number. */
export function listNonzeros(x: Input<f64>, columns: Output<i32>, values: Output<f64>): i32 {
  let count = 0;
  for (let j = 0; j < x.length; j++) {
    if (x[j] == 0) continue;
    columns[count] = j;
    values[count] = x[j];
    count++;
  }
  return count;
}

/** Lists the columns in doubt that are wanted or may be about to move, and clears their doubt. Returns their number. */
export function takeDoubtful(doubt: Output<f64>, wanted: Input<u8>, excess: Input<f64>, columns: Output<i32>): i32 {
  let count = 0;
  for (let j = 0; j < doubt.length; j++) {
    if (!(doubt[j] > 0 && (wanted[j] || excess[j] >= 0))) continue;
    columns[count++] = j;
    doubt[j] = 0;
  }
  return count;
}

/** `out` gets Σ ridge · (x − centre)², linear'x, and the 1-norm and the squared 2-norm of x in the metric. */
export function measurePoint(
  x: Input<f64>,
  ridge: Input<f64>,
  centre: Input<f64>,
  linear: Input<f64>,
  metric: Input<f64>,
  out: Output<f64>,
): void {
  for (let j = 0; j < x.length; j++) {
    if (ridge[j] != 0) out[0] += ridge[j] * (x[j] - centre[j]) * (x[j] - centre[j]);
    if (x[j] == 0) continue;
    out[1] += linear[j] * x[j];
    out[2] += abs(x[j]) * sqrt(metric[j]);
    out[3] += x[j] * x[j] * metric[j];
  }
}

/** The greatest score, and at least 0, of the entries whose flag has this value. */
export function worstScore(scores: Input<f64>, flags: Input<u8>, flag: bool): f64 {
  let worst = 0.0;
  for (let j = 0; j < scores.length; j++)
    if ((flags[j] != 0) == flag && !(scores[j] <= worst)) worst = max(worst, scores[j]);
  return worst;
}

/** Lists the scores above the target of the entries at rest outside the set. `counts` gets their number, and that of the entries not at rest. */
export function listViolations(
  x: Input<f64>,
  rest: Input<f64>,
  isSmooth: Input<u8>,
  isMember: Input<u8>,
  scores: Input<f64>,
  target: f64,
  violations: Output<f64>,
  counts: Output<i32>,
): void {
  for (let j = 0; j < x.length; j++) {
    if (x[j] != rest[j] || isSmooth[j]) counts[1] += 1;
    else if (!isMember[j] && scores[j] > target) {
      violations[counts[0]] = scores[j];
      counts[0] += 1;
    }
  }
}

/** Admits the entries with at least the `least` score, and lets go of those firmly at rest. Returns the new size. */
export function reviseMembers(
  x: Input<f64>,
  rest: Input<f64>,
  isSmooth: Input<u8>,
  isMember: Output<u8>,
  scores: Input<f64>,
  least: f64,
  worst: f64,
  members: Output<i32>,
): i32 {
  let count = 0;
  for (let j = 0; j < x.length; j++) {
    const belongs =
      x[j] != rest[j] || isSmooth[j] != 0 || (isMember[j] ? scores[j] > -LINGERING * worst : scores[j] >= least);
    isMember[j] = u8(belongs);
    if (belongs) members[count++] = j;
  }
  return count;
}

/** The greatest excess / √metric, and at least 0. */
export function worstExcess(excess: Input<f64>, metric: Input<f64>): f64 {
  let worst = 0.0;
  for (let k = 0; k < excess.length; k++) if (excess[k] > 0) worst = max(worst, excess[k] / sqrt(metric[k]));
  return worst;
}

/** The inverse of the metric where an entry may move, and zero where it is held. */
export function scaleFreeEntries(
  residual: Input<f64>,
  below: Input<f64>,
  above: Input<f64>,
  metric: Input<f64>,
  out: Output<f64>,
): void {
  for (let k = 0; k < out.length; k++) out[k] = residual[k] != 0 || below[k] == above[k] ? 1 / metric[k] : 0;
}

/** From a kink or a bound, an entry may leave only on the side on which the objective falls. */
export function holdUphill(residual: Input<f64>, below: Input<f64>, above: Input<f64>, direction: Output<f64>): void {
  for (let k = 0; k < direction.length; k++)
    if (below[k] != above[k] && direction[k] * residual[k] >= 0) direction[k] = 0;
}

/** Lists the places from start[j] up to start[j + 1] for each chosen j. Without `places` it only writes `outStart`. */
export function listStretches(start: Input<i32>, chosen: Input<i32>, outStart: Output<i32>, places: Output<i32>): void {
  for (let k = 0, count = 0; k < chosen.length; k++) {
    for (let at = start[chosen[k]]; at < start[chosen[k] + 1]; at++, count++) if (places.length > 0) places[count] = at;
    outStart[k + 1] = count;
  }
}

/** Whether each entry's linear cost is held in by a square, a bound or its hinges. */
export function areCostsHeld(
  linear: Input<f64>,
  ridge: Input<f64>,
  start: Input<i32>,
  left: Input<f64>,
  right: Input<f64>,
  lower: Input<f64>,
  upper: Input<f64>,
): bool {
  for (let j = 0; j < linear.length; j++) {
    if (linear[j] == 0 || ridge[j] > 0 || isFinite(linear[j] > 0 ? lower[j] : upper[j])) continue;
    let farSlope = 0.0;
    for (let at = start[j]; at < start[j + 1]; at++) farSlope += linear[j] > 0 ? left[at] : right[at];
    if (abs(farSlope) < abs(linear[j])) return false;
  }
  return true;
}

/** Whether every lower bound is below its upper one. */
export function leaveRoom(lower: Input<f64>, upper: Input<f64>): bool {
  for (let i = 0; i < lower.length; i++) if (!(lower[i] < upper[i])) return false;
  return true;
}

export function markMembers(members: Input<i32>, isMember: Output<u8>): void {
  for (let k = 0; k < members.length; k++) isMember[members[k]] = 1;
}

/** Counts a segment for each of so many columns from `first` on. */
export function countSegments(first: i32, cols: i32, counts: Output<i32>): void {
  for (let j = first; j < first + cols; j++) counts[j] += 1;
}

/**
 * Writes a block's segment of each of its columns at that column's `next` place in the table, and adds to their lengths.
 * The block is dense if `start` is empty. `values`, `indices` and `table` are addresses.
 */
export function writeSegments(
  row: i32,
  column: i32,
  rows: i32,
  cols: i32,
  scale: f64,
  start: Input<i32>,
  values: usize,
  indices: usize,
  table: usize,
  next: Output<i32>,
  lengths: Output<i32>,
): void {
  for (let j = 0; j < cols; j++) {
    const first = usize(start.length > 0 ? start[j] : j * rows);
    const segment = changetype<Segment>(table + usize(next[column + j]) * SEGMENT_BYTES);
    next[column + j] += 1;
    segment.scale = scale;
    segment.row = row;
    segment.count = start.length > 0 ? start[j + 1] - start[j] : rows;
    segment.values = values + 8 * first;
    segment.indices = indices ? indices + 4 * first : 0;
    lengths[column + j] += segment.count;
  }
}
