// The pattern of Newton's equations for a program with cones. Each `declare` lists entries of it, in either triangle.
import { Input, Output } from "../support/arrays";

const NONE = -1;
/** What becomes of an entry (x, Ax): an unknown with a penalty, an unknown of a cone, or none. */
const PLAIN: u8 = 0;
const IN_CONE: u8 = 1;
const GONE: u8 = 2;

/** For one group of cones. */
export function markConeEntries(entry: Input<i32>, variable: Input<i32>, keepsUnknowns: bool, roles: Output<u8>): void {
  for (let i = 0; i < entry.length; i++) {
    roles[entry[i]] = keepsUnknowns ? IN_CONE : GONE;
    if (variable[i] != NONE) roles[variable[i]] = GONE;
  }
}

/** Also leaves out unused variables that are fixed at zero. Gives plain unknowns their signs, and returns how many are kept. */
export function numberUnknowns(
  roles: Input<u8>,
  columnStart: Input<i32>,
  hessianStart: Input<i32>,
  lower: Input<f64>,
  upper: Input<f64>,
  unknownOf: Output<i32>,
  kept: Output<i32>,
  signs: Output<f64>,
): i32 {
  let count = 0;
  for (let k = 0; k < roles.length; k++) {
    const isVariable = k < columnStart.length - 1;
    const isUnused = isVariable && columnStart[k] == columnStart[k + 1] && hessianStart[k] == hessianStart[k + 1];
    unknownOf[k] = NONE;
    if (roles[k] == GONE || (isUnused && lower[k] == 0 && upper[k] == 0)) continue;
    if (roles[k] == PLAIN) signs[count] = isVariable ? 1 : -1;
    unknownOf[k] = count;
    kept[count] = k;
    count++;
  }
  return count;
}

/** The program among the plain unknowns, which are those with a sign. Returns the number of entries. */
export function declareProgram(
  kept: Input<i32>,
  unknownOf: Input<i32>,
  signs: Input<f64>,
  hessianStart: Input<i32>,
  hessianIndex: Input<i32>,
  hessianValues: Input<f64>,
  columnStart: Input<i32>,
  rowIndex: Input<i32>,
  matrixValues: Input<f64>,
  rows: Output<i32>,
  cols: Output<i32>,
  values: Output<f64>,
): i32 {
  let count = 0;
  for (let own = 0; own < kept.length; own++) {
    if (signs[own] == 0) continue;
    count = put(rows, cols, count, own, own);
    if (signs[own] < 0) continue;
    const j = kept[own];
    for (let at = hessianStart[j]; at < hessianStart[j + 1] && hessianIndex[at] <= j; at++) {
      values[count] = hessianValues[at];
      count = put(rows, cols, count, unknownOf[hessianIndex[at]], own);
    }
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      const row = unknownOf[columnStart.length - 1 + rowIndex[at]];
      if (row == NONE || signs[row] == 0) continue;
      values[count] = matrixValues[at];
      count = put(rows, cols, count, row, own);
    }
  }
  return count;
}

function put(rows: Output<i32>, cols: Output<i32>, count: i32, i: i32, j: i32): i32 {
  rows[count] = i;
  cols[count] = j;
  return count + 1;
}

/** In the order in which `loadSmallCones` writes them. `first` and `entry` are the group's own. */
export function declareSmallCones(
  width: i32,
  first: Input<i32>,
  column: Input<i32>,
  entry: Input<i32>,
  unknownOf: Input<i32>,
  rows: Output<i32>,
  cols: Output<i32>,
): void {
  for (let k = 0, top = 0, count = 0; top < entry.length; k++, top += width) {
    for (let link = first[k]; link < first[k + 1]; link++)
      for (let a = 0; a < width; a++)
        count = put(rows, cols, count, unknownOf[entry[top + a]], unknownOf[column[link]]);
    for (let a = top; a < top + width; a++)
      for (let b = top; b <= a; b++) count = put(rows, cols, count, unknownOf[entry[a]], unknownOf[entry[b]]);
  }
}

/** Three for each entry, in the order in which `loadLongCones` writes them, and then the extras' diagonal. */
export function declareLongCones(
  width: i32,
  entry: Input<i32>,
  unknownOf: Input<i32>,
  firstExtra: i32,
  sign: f64,
  rows: Output<i32>,
  cols: Output<i32>,
  values: Output<f64>,
): void {
  let count = 0;
  for (let i = 0; i < entry.length; i++) {
    const own = unknownOf[entry[i]];
    count = put(rows, cols, count, own, own);
    for (let k = 0; k < 2; k++) count = put(rows, cols, count, own, firstExtra + 2 * (i / width) + k);
  }
  for (let k = 0; count < rows.length; k++) {
    values[count] = k % 2 == 0 ? -sign : sign;
    count = put(rows, cols, count, firstExtra + k, firstExtra + k);
  }
}

/** The entries in these stretches. */
export function countLinks(from: Input<i32>, to: Input<i32>): i32 {
  let count = 0;
  for (let link = 0; link < from.length; link++) count += to[link] - from[link];
  return count;
}

/** The links to these neighbours, as they are. */
export function declareLinks(
  column: Input<i32>,
  from: Input<i32>,
  to: Input<i32>,
  linkIndex: Input<i32>,
  linkValues: Input<f64>,
  entry: Input<i32>,
  unknownOf: Input<i32>,
  rows: Output<i32>,
  cols: Output<i32>,
  values: Output<f64>,
): void {
  for (let link = 0, count = 0; link < column.length; link++) {
    for (let at = from[link]; at < to[link]; at++) {
      values[count] = linkValues[at];
      count = put(rows, cols, count, unknownOf[entry[linkIndex[at]]], unknownOf[column[link]]);
    }
  }
}

/** A triangle for each cone, by columns, on its stretch of `links`. */
export function declareCliques(
  starts: Input<i32>,
  links: Input<i32>,
  column: Input<i32>,
  unknownOf: Input<i32>,
  rows: Output<i32>,
  cols: Output<i32>,
): void {
  for (let k = 1, count = 0; k < starts.length; k++) {
    for (let j = starts[k - 1]; j < starts[k]; j++)
      for (let i = j; i < starts[k]; i++)
        count = put(rows, cols, count, unknownOf[column[links[i]]], unknownOf[column[links[j]]]);
  }
}

/**
 * Builds the upper triangle, in which repeated entries add up, and gives each entry's place in it. The last three
 * arrays must be zeros, and `start` and `rowStart` have two more than the order.
 */
export function buildTriangle(
  rows: Input<i32>,
  cols: Input<i32>,
  entries: Input<f64>,
  byRow: Output<i32>,
  places: Output<i32>,
  rowIndex: Output<i32>,
  values: Output<f64>,
  start: Output<i32>,
  rowStart: Output<i32>,
): void {
  const order = start.length - 2;
  for (let k = 0; k < rows.length; k++) rowStart[min(rows[k], cols[k]) + 2] += 1;
  for (let i = 0; i < order; i++) rowStart[i + 2] += rowStart[i + 1];
  for (let k = 0; k < rows.length; k++) {
    const i = min(rows[k], cols[k]) + 1;
    byRow[rowStart[i]] = k;
    rowStart[i] += 1;
  }
  // Taken by rows, an entry repeats another exactly if its column was last seen in the same row.
  const lastRow = rowStart;
  for (let round = 0; round < 2; round++) {
    for (let j = 0; j < order; j++) lastRow[j] = NONE;
    for (let at = 0; at < rows.length; at++) {
      const k = byRow[at];
      const i = min(rows[k], cols[k]);
      const j = max(rows[k], cols[k]);
      if (lastRow[j] != i) start[j + 2 - round] += 1;
      lastRow[j] = i;
      if (round == 0) continue;
      const place = start[j + 1] - 1;
      places[k] = place;
      rowIndex[place] = i;
      values[place] += entries[k];
    }
    for (let j = 0; round == 0 && j < order; j++) start[j + 2] += start[j + 1];
  }
}

/** out[unknownOf[entry[i]]] = value */
export function markUnknowns(entry: Input<i32>, unknownOf: Input<i32>, value: f64, out: Output<f64>): void {
  for (let i = 0; i < entry.length; i++) out[unknownOf[entry[i]]] = value;
}

/** Each column of an upper triangle ends with its diagonal entry. */
export function listDiagonalPlaces(columnStart: Input<i32>, out: Output<i32>): void {
  for (let k = 0; k < out.length; k++) out[k] = columnStart[k + 1] - 1;
}

/** The lower triangles of these links' matrices, as `addSchurColumn` takes them. `top` is the group's first entry. */
export function listTriangles(
  order: i32,
  top: i32,
  links: Input<i32>,
  from: Input<i32>,
  to: Input<i32>,
  linkIndex: Input<i32>,
  linkValues: Input<f64>,
  starts: Output<i32>,
  rows: Output<i32>,
  cols: Output<i32>,
  values: Output<f64>,
): void {
  for (let k = 0, count = 0; k < links.length; k++) {
    for (let at = from[links[k]]; at < to[links[k]]; at++) {
      const entry = (linkIndex[at] - top) % (order * order);
      const row = entry % order;
      if (row < entry / order) continue;
      values[count] = row == entry / order ? linkValues[at] / 2 : linkValues[at];
      count = put(rows, cols, count, row, entry / order);
    }
    starts[k + 1] = count;
  }
}

/** sign · (η² + proximal, ηu, ηv) for each entry, at `places`. */
export function loadLongCones(
  scales: Input<f64>,
  u: Input<f64>,
  v: Input<f64>,
  sign: f64,
  proximal: f64,
  places: Input<i32>,
  values: Output<f64>,
): void {
  for (let k = 0, i = 0; k < scales.length; k++) {
    for (let scale = sign * scales[k], last = i + u.length / scales.length; i < last; i++) {
      values[places[3 * i]] = scale * scales[k] + sign * proximal;
      values[places[3 * i + 1]] = scale * u[i];
      values[places[3 * i + 2]] = scale * v[i];
    }
  }
}
