// The layout of a program's cones in its Newton equations; solver/systems/conic/layout.ts has the terms. Cone k's rows
// are the `widths[k]` from `tops[k]` on, and `orders[k]` is its order if it is a matrix, and else 0. The program's matrix
// comes by columns and by rows.
import { Input, Output } from "../support/arrays";

/** The entry that always equals this one. */
function mirrorOf(order: i32, i: i32): i32 {
  return order > 0 ? i / order + (i % order) * order : i;
}

/** For each free variable without curvature, the number of cones' rows that hold it. `counts` must be zeros. */
export function countConeRows(
  tops: Input<i32>,
  widths: Input<i32>,
  rowStart: Input<i32>,
  columnIndex: Input<i32>,
  hessianStart: Input<i32>,
  lower: Input<f64>,
  upper: Input<f64>,
  counts: Output<i32>,
): void {
  for (let k = 0; k < tops.length; k++) {
    for (let at = rowStart[tops[k]], end = rowStart[tops[k] + widths[k]]; at < end; at++) {
      const j = columnIndex[at];
      if (lower[j] == -Infinity && upper[j] == Infinity && hessianStart[j] == hessianStart[j + 1]) counts[j] += 1;
    }
  }
}

/**
 * Marks the cones whose multiplier can lead. A matrix's Schur complement is dense, so for one that must also leave fewer
 * neighbours than the variables were. `seenBy` has a zero for each row.
 */
export function markLeadingMultipliers(
  tops: Input<i32>,
  widths: Input<i32>,
  orders: Input<i32>,
  counts: Input<i32>,
  columnStart: Input<i32>,
  rowIndex: Input<i32>,
  rowStart: Input<i32>,
  columnIndex: Input<i32>,
  rowValues: Input<f64>,
  seenBy: Output<i32>,
  leads: Output<u8>,
): void {
  for (let k = 0; k < tops.length; k++) {
    const top = tops[k];
    const width = widths[k];
    let canLead = true;
    let others = 0;
    for (let i = 0; i < width && canLead; i++) {
      const mirror = top + mirrorOf(orders[k], i);
      const at = rowStart[top + i];
      canLead = rowStart[top + i + 1] == at + 1 && rowStart[mirror + 1] > rowStart[mirror] && rowValues[at] != 0;
      if (!canLead) break;
      const j = columnIndex[at];
      canLead = counts[j] == (mirror == top + i ? 1 : 2) && columnIndex[rowStart[mirror]] == j;
      for (let next = columnStart[j]; orders[k] > 0 && canLead && next < columnStart[j + 1]; next++) {
        const row = rowIndex[next];
        if ((row >= top && row < top + width) || seenBy[row] == k + 1) continue;
        seenBy[row] = k + 1;
        others++;
      }
    }
    leads[k] = u8(canLead && 2 * others <= width + orders[k]);
  }
}

/** Fills the layout's arrays for the cones in this sequence, and the links by rows. `linkStart[0]` must be 0. */
export function listConeEntries(
  sequence: Input<i32>,
  tops: Input<i32>,
  widths: Input<i32>,
  orders: Input<i32>,
  leads: Input<u8>,
  columnStart: Input<i32>,
  rowIndex: Input<i32>,
  values: Input<f64>,
  rowStart: Input<i32>,
  columnIndex: Input<i32>,
  rowValues: Input<f64>,
  entry: Output<i32>,
  coneOf: Output<i32>,
  variable: Output<i32>,
  coefficient: Output<f64>,
  share: Output<f64>,
  linkStart: Output<i32>,
  linkIndex: Output<i32>,
  linkValues: Output<f64>,
): void {
  const cols = columnStart.length - 1;
  for (let place = 0, i = 0, count = 0; place < sequence.length; place++) {
    const k = sequence[place];
    for (let top = tops[k], end = top + widths[k], row = top; row < end; row++, i++) {
      entry[i] = cols + row;
      coneOf[i] = place;
      if (leads[k]) {
        const j = columnIndex[rowStart[row]];
        variable[i] = j;
        coefficient[i] = rowValues[rowStart[row]];
        share[i] = (mirrorOf(orders[k], row - top) == row - top ? 1.0 : 0.5) / coefficient[i];
        for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
          if (rowIndex[at] >= top && rowIndex[at] < end) continue;
          linkIndex[count] = cols + rowIndex[at];
          linkValues[count] = share[i] * values[at];
          count++;
        }
      } else {
        variable[i] = -1;
        for (let at = rowStart[row]; at < rowStart[row + 1]; at++, count++) {
          linkIndex[count] = columnIndex[at];
          linkValues[count] = rowValues[at];
        }
      }
      linkStart[i + 1] = count;
    }
  }
}

/** `first` has two more zeros than there are cones. */
export function listNeighbours(
  linkStart: Input<i32>,
  linkIndex: Input<i32>,
  coneOf: Input<i32>,
  first: Output<i32>,
  column: Output<i32>,
  from: Output<i32>,
  to: Output<i32>,
): void {
  for (let j = 1; j < linkStart.length; j++) {
    for (let at = linkStart[j - 1]; at < linkStart[j]; at++)
      if (at == linkStart[j - 1] || coneOf[linkIndex[at]] != coneOf[linkIndex[at - 1]])
        first[coneOf[linkIndex[at]] + 2] += 1;
  }
  for (let k = 1; k < first.length; k++) first[k] += first[k - 1];
  for (let j = 1; j < linkStart.length; j++) {
    for (let at = linkStart[j - 1]; at < linkStart[j];) {
      const cone = coneOf[linkIndex[at]];
      const link = first[cone + 1];
      first[cone + 1] = link + 1;
      column[link] = j - 1;
      from[link] = at;
      while (at < linkStart[j] && coneOf[linkIndex[at]] == cone) at++;
      to[link] = at;
    }
  }
}
