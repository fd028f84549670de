// Inner products of columns rounded to 16-bit integers: one instruction does eight products where doubles get two.
// Each panel of a column is scaled to a norm that 16 bits hold, so by Cauchy and Schwarz no sum overflows 32 bits.
import { sumOfLanes } from "./support/lanes";

const PANEL_ROWS: usize = 1024;
/** Leaves room below 2^15 for the rounding of every entry of a panel. */
const PANEL_NORM = 32700.0;

function largestPanelNorm(rows: usize, column: usize): f64 {
  let largest = 0.0;
  for (let top: usize = 0; top < rows; top += PANEL_ROWS) {
    let first = f64x2.splat(0);
    let second = first;
    for (let at = column + (top << 3), end = column + (min(rows, top + PANEL_ROWS) << 3); at < end; at += 32) {
      first = f64x2.add(first, f64x2.mul(v128.load(at), v128.load(at)));
      second = f64x2.add(second, f64x2.mul(v128.load(at, 16), v128.load(at, 16)));
    }
    largest = max(largest, sumOfLanes(f64x2.add(first, second)));
  }
  return sqrt(largest);
}

/** Adding 1.5 · 2^52 leaves the nearest integer in a double's lowest bits. */
function roundFour(at: usize, scale: v128): v128 {
  const shift = f64x2.splat(6755399441055744.0);
  const low = f64x2.add(f64x2.mul(v128.load(at), scale), shift);
  const high = f64x2.add(f64x2.mul(v128.load(at, 16), scale), shift);
  return v128.shuffle<i32>(low, high, 0, 2, 4, 6);
}

/** Rounds a column whose length is a multiple of 8, and stores at `unitOut` what one unit of the result stands for. */
export function roundColumn(rows: i32, column: usize, out: usize, unitOut: usize): void {
  const unit = largestPanelNorm(usize(rows), column) / PANEL_NORM;
  const scale = f64x2.splat(unit > 0 ? 1 / unit : 0);
  for (let row: usize = 0; row < usize(rows); row += 8) {
    const at = column + (row << 3);
    v128.store(out + (row << 1), i16x8.narrow_i32x4_s(roundFour(at, scale), roundFour(at + 32, scale)));
  }
  store<f64>(unitOut, unit);
}

/** Adds the lane sums of four accumulators to four consecutive doubles. */
function addSums(a: v128, b: v128, c: v128, d: v128, out: usize): void {
  const ab = i32x4.add(v128.shuffle<i32>(a, b, 0, 4, 1, 5), v128.shuffle<i32>(a, b, 2, 6, 3, 7));
  const cd = i32x4.add(v128.shuffle<i32>(c, d, 0, 4, 1, 5), v128.shuffle<i32>(c, d, 2, 6, 3, 7));
  const first = i32x4.add(ab, v128.shuffle<i32>(ab, ab, 2, 3, 0, 1));
  const second = i32x4.add(cd, v128.shuffle<i32>(cd, cd, 2, 3, 0, 1));
  v128.store(out, f64x2.add(v128.load(out), f64x2.convert_low_i32x4_s(first)));
  v128.store(out, f64x2.add(v128.load(out, 16), f64x2.convert_low_i32x4_s(second)), 16);
}

/** Four columns against two, over the bytes from `at` up to `end` of each. Exported so that it is not inlined. */
export function addRoundedTile(four: usize, two: usize, at: usize, end: usize, out: usize, outBytes: usize): void {
  const a = load<usize>(four);
  const b = load<usize>(four, 4);
  const c = load<usize>(four, 8);
  const d = load<usize>(four, 12);
  const p = load<usize>(two);
  const q = load<usize>(two, 4);
  let ap = i32x4.splat(0);
  let bp = ap;
  let cp = ap;
  let dp = ap;
  let aq = ap;
  let bq = ap;
  let cq = ap;
  let dq = ap;
  for (; at < end; at += 16) {
    const fromP = v128.load(p + at);
    const fromQ = v128.load(q + at);
    const fromA = v128.load(a + at);
    ap = i32x4.add(ap, i32x4.dot_i16x8_s(fromA, fromP));
    aq = i32x4.add(aq, i32x4.dot_i16x8_s(fromA, fromQ));
    const fromB = v128.load(b + at);
    bp = i32x4.add(bp, i32x4.dot_i16x8_s(fromB, fromP));
    bq = i32x4.add(bq, i32x4.dot_i16x8_s(fromB, fromQ));
    const fromC = v128.load(c + at);
    cp = i32x4.add(cp, i32x4.dot_i16x8_s(fromC, fromP));
    cq = i32x4.add(cq, i32x4.dot_i16x8_s(fromC, fromQ));
    const fromD = v128.load(d + at);
    dp = i32x4.add(dp, i32x4.dot_i16x8_s(fromD, fromP));
    dq = i32x4.add(dq, i32x4.dot_i16x8_s(fromD, fromQ));
  }
  addSums(ap, bp, cp, dp, out);
  addSums(aq, bq, cq, dq, out + outBytes);
}

/**
 * out[i, j − first] += column i · column j, for first ≤ j < last and at least those from ≤ i < to with i ≤ j.
 * `columns` holds addresses. It
 * and `out`, which has `height` rows, are worked in tiles, so they need room for three more rows and one more column.
 */
export function addRoundedProducts(
  rows: i32,
  columns: usize,
  from: i32,
  to: i32,
  first: i32,
  last: i32,
  out: usize,
  height: i32,
): void {
  const bytes = usize(rows) << 1;
  const outBytes = usize(height) << 3;
  for (let top: usize = 0; top < bytes; top += PANEL_ROWS << 1) {
    const end = min(bytes, top + (PANEL_ROWS << 1));
    for (let i = from; i < to; i += 4) {
      for (let j = first + (max(0, i - first) & ~1); j < last; j += 2) {
        const corner = out + usize(j - first) * outBytes + (usize(i) << 3);
        addRoundedTile(columns + (usize(i) << 2), columns + (usize(j) << 2), top, end, corner, outBytes);
      }
    }
  }
}
