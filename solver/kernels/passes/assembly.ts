// The rows of a system are the columns of a sparse matrix. A row with at most `longest` entries is multiplied out.
import { Input, Output } from "../support/arrays";

/** `counts` gets the number of pairs of entries in short rows, each entry with itself included, and the number of long rows. */
export function countPairs(start: Input<i32>, longest: i32, counts: Output<i32>): void {
  for (let row = 1; row < start.length; row++) {
    const length = start[row] - start[row - 1];
    if (length <= longest) counts[0] += (length * (length + 1)) / 2;
    else counts[1] += 1;
  }
}

/** For each pair: its two unknowns, of which the first is not the greater, its row, and the product of its entries. */
export function listPairs(
  start: Input<i32>,
  unknown: Input<i32>,
  values: Input<f64>,
  longest: i32,
  first: Output<i32>,
  second: Output<i32>,
  rows: Output<i32>,
  products: Output<f64>,
  longRows: Output<i32>,
): void {
  for (let row = 0, k = 0, long = 0; row + 1 < start.length; row++) {
    if (start[row + 1] - start[row] > longest) {
      longRows[long++] = row;
      continue;
    }
    for (let b = start[row]; b < start[row + 1]; b++) {
      for (let a = start[row]; a <= b; a++, k++) {
        first[k] = unknown[a];
        second[k] = unknown[b];
        rows[k] = row;
        products[k] = values[a] * values[b];
      }
    }
  }
}

/** Replaces each row by the place of its entry in the matrix, which must have one there. */
export function findPlaces(start: Input<i32>, rowIndex: Input<i32>, rows: Output<i32>, columns: Input<i32>): void {
  for (let k = 0; k < rows.length; k++) {
    let low = start[columns[k]];
    for (let high = start[columns[k] + 1] - 1; low < high;) {
      const middle = (low + high) >>> 1;
      if (rowIndex[middle] < rows[k]) low = middle + 1;
      else high = middle;
    }
    rows[k] = low;
  }
}

/** Appends the chosen rows as columns from `size` on, each with a diagonal entry after it. */
export function appendRows(
  start: Input<i32>,
  unknown: Input<i32>,
  values: Input<f64>,
  chosen: Input<i32>,
  size: i32,
  outStart: Output<i32>,
  outIndex: Output<i32>,
  outValues: Output<f64>,
): void {
  for (let k = 0, j = size; k < chosen.length; k++, j++) {
    let to = outStart[j];
    for (let at = start[chosen[k]]; at < start[chosen[k] + 1]; at++, to++) {
      outIndex[to] = unknown[at];
      outValues[to] = values[at];
    }
    outIndex[to] = j;
    outStart[j + 1] = to + 1;
  }
}

/** Stands for an infinite diagonal entry. Its square is still finite. */
const HELD = 1e150;

/** Adds the diagonal and the short rows to the fixed entries in `values`, and gives each long row its −1 / weight. */
export function loadWeights(
  start: Input<i32>,
  diagonal: Input<f64>,
  weights: Input<f64>,
  longRows: Input<i32>,
  places: Input<i32>,
  rows: Input<i32>,
  products: Input<f64>,
  values: Output<f64>,
): void {
  for (let j = 0; j < diagonal.length; j++) values[start[j + 1] - 1] += min(diagonal[j], HELD);
  for (let k = 0; k < longRows.length; k++) values[start[diagonal.length + k + 1] - 1] = -1 / weights[longRows[k]];
  for (let k = 0; k < places.length; k++) values[places[k]] += weights[rows[k]] * products[k];
}
