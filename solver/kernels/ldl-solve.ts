import { Numbers } from "./support/views";
import { Factor } from "./ldl/factor";
import { subtractMultiple } from "./ldl/update";
import { multiplyAdd, sumOfLanes } from "./support/lanes";

/** rhs ← P'L'⁻¹D⁻¹L⁻¹P · rhs */
export function ldlSolve(record: usize, rhs: usize): void {
  const factor = changetype<Factor>(record);
  const vector = changetype<Numbers>(rhs);
  const order = factor.order;
  const x = factor.permuted;
  const size = factor.size;
  for (let k = 0; k < size; k++) x[k] = vector[order[k]];
  solveForward(factor);
  solveBackward(factor);
  for (let k = 0; k < size; k++) vector[order[k]] = x[k];
}

function solveForward(factor: Factor): void {
  const x = factor.permuted;
  const rows = factor.rows;
  const rowStart = factor.rowStart;
  const valueStart = factor.valueStart;
  const values = factor.values;
  for (let s = 0, count = factor.supernodeCount; s < count; s++) {
    const first = rowStart[s];
    const end = rowStart[s + 1];
    if (valueStart[s + 1] - valueStart[s] > end - first) {
      forwardPanel(factor, s);
      continue;
    }
    const column = values.from(valueStart[s] - first);
    const known = x[rows[first]];
    for (let at = first + 1; at < end; at++) x[rows[at]] -= column[at] * known;
  }
}

function solveBackward(factor: Factor): void {
  const x = factor.permuted;
  const rows = factor.rows;
  const rowStart = factor.rowStart;
  const valueStart = factor.valueStart;
  const values = factor.values;
  const inversePivots = factor.inversePivots;
  for (let s = factor.supernodeCount - 1; s >= 0; s--) {
    const first = rowStart[s];
    const end = rowStart[s + 1];
    if (valueStart[s + 1] - valueStart[s] > end - first) {
      backwardPanel(factor, s);
      continue;
    }
    const column = values.from(valueStart[s] - first);
    const index = rows[first];
    let sum = x[index] * inversePivots[index];
    for (let at = end - 1; at > first; at--) sum -= column[at] * x[rows[at]];
    x[index] = sum;
  }
}

function forwardPanel(factor: Factor, s: i32): void {
  const x = factor.permuted;
  const part = factor.gathered;
  const rows = factor.rowsOf(s);
  const panel = factor.panel(s);
  const width = factor.width(s);
  const height = factor.height(s);
  for (let i = 0; i < height; i++) part[i] = x[rows[i]];
  let j = 0;
  for (; j + 4 <= width; j += 4) eliminateFour(panel.from(j * height + j), height, part.from(j), height - j);
  for (; j < width; j++) subtractMultiple(part[j], panel.from(j * height), part, j + 1, height);
  for (let i = 0; i < height; i++) x[rows[i]] = part[i];
}

/** Forward substitution through four columns that start on the diagonal, in one pass over `part`. */
function eliminateFour(a: Numbers, stride: i32, part: Numbers, length: i32): void {
  const b = a.from(stride);
  const c = b.from(stride);
  const d = c.from(stride);
  const xa = part[0];
  const xb = part[1] - a[1] * xa;
  const xc = part[2] - a[2] * xa - b[2] * xb;
  const xd = part[3] - a[3] * xa - b[3] * xb - c[3] * xc;
  part[1] = xb;
  part[2] = xc;
  part[3] = xd;
  const aPair = f64x2.splat(xa);
  const bPair = f64x2.splat(xb);
  const cPair = f64x2.splat(xc);
  const dPair = f64x2.splat(xd);
  let i = 4;
  for (; i + 1 < length; i += 2) {
    const left = multiplyAdd(a.pair(i), aPair, f64x2.mul(b.pair(i), bPair));
    const right = multiplyAdd(c.pair(i), cPair, f64x2.mul(d.pair(i), dPair));
    part.setPair(i, f64x2.sub(part.pair(i), f64x2.add(left, right)));
  }
  if (i < length) part[i] -= a[i] * xa + b[i] * xb + c[i] * xc + d[i] * xd;
}

function backwardPanel(factor: Factor, s: i32): void {
  const x = factor.permuted;
  const part = factor.gathered;
  const rows = factor.rowsOf(s);
  const panel = factor.panel(s);
  const width = factor.width(s);
  const height = factor.height(s);
  const first = rows[0];
  for (let j = 0; j < width; j++) part[j] = x[first + j] * factor.inversePivots[first + j];
  for (let i = width; i < height; i++) part[i] = x[rows[i]];
  let j = width;
  while (j % 4 != 0) {
    const column = panel.from(--j * height);
    let sum = part[j];
    for (let i = j + 1; i < height; i++) sum -= column[i] * part[i];
    part[j] = sum;
  }
  for (j -= 4; j >= 0; j -= 4) substituteFour(panel.from(j * height + j), height, part.from(j), height - j);
  for (j = 0; j < width; j++) x[first + j] = part[j];
}

/** Back substitution through four columns that start on the diagonal, in one pass over `part`. */
function substituteFour(a: Numbers, stride: i32, part: Numbers, length: i32): void {
  const b = a.from(stride);
  const c = b.from(stride);
  const d = c.from(stride);
  let aPair = f64x2.splat(0);
  let bPair = aPair;
  let cPair = aPair;
  let dPair = aPair;
  let i = 4;
  for (; i + 1 < length; i += 2) {
    const known = part.pair(i);
    aPair = multiplyAdd(a.pair(i), known, aPair);
    bPair = multiplyAdd(b.pair(i), known, bPair);
    cPair = multiplyAdd(c.pair(i), known, cPair);
    dPair = multiplyAdd(d.pair(i), known, dPair);
  }
  if (i < length) {
    part[0] -= a[i] * part[i];
    part[1] -= b[i] * part[i];
    part[2] -= c[i] * part[i];
    part[3] -= d[i] * part[i];
  }
  part[3] -= sumOfLanes(dPair);
  part[2] -= sumOfLanes(cPair) + c[3] * part[3];
  part[1] -= sumOfLanes(bPair) + b[3] * part[3] + b[2] * part[2];
  part[0] -= sumOfLanes(aPair) + a[3] * part[3] + a[2] * part[2] + a[1] * part[1];
}
