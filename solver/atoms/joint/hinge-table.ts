import type { Picks } from "./picks";

/** Σ_i max(left · e_i, right · e_i) of an argument e that picks entries. */
export interface PickedHinges {
  picks: Picks;
  left: number;
  right: number;
}

/**
 * A sum of hinges max(left · (x − kink), right · (x − kink)), with left ≤ 0 ≤ right, and a constant. Entry i has those
 * from `start[i]` up to `start[i + 1]`: at least one, which may be flat, with kinks that rise strictly.
 */
export interface HingeTable {
  start: Int32Array;
  kink: Float64Array;
  left: Float64Array;
  right: Float64Array;
  constant: number;
}

export function tabulateHinges(size: number, terms: PickedHinges[]): HingeTable {
  const start = new Int32Array(size + 1);
  for (const { picks } of terms) {
    for (let row = 0; row < picks.entry.length; row++) if (picks.scale[row] !== 0) start[picks.entry[row] + 1]++;
  }
  for (let i = 0; i < size; i++) start[i + 1] = start[i] + Math.max(1, start[i + 1]);
  const count = start[size];
  const [kink, left, right] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
  const table = { start, kink, left, right, constant: 0 };
  const next = start.slice();
  for (const term of terms) addHinges(table, next, term);
  return count === size ? table : sortAndMerge(table);
}

function addHinges(table: HingeTable, next: Int32Array, { picks, left, right }: PickedHinges): void {
  for (let row = 0; row < picks.entry.length; row++) {
    const scale = picks.scale[row];
    const shift = picks.constant[row];
    if (scale === 0) {
      table.constant += Math.max(left * shift, right * shift);
      continue;
    }
    const at = next[picks.entry[row]]++;
    table.kink[at] = 0 - shift / scale;
    table.left[at] = Math.min(scale * left, scale * right);
    table.right[at] = Math.max(scale * left, scale * right);
  }
}

/** In place. An entry's hinges are nearly always few, and most often have one kink. */
function sortAndMerge(table: HingeTable): HingeTable {
  const { start, kink, left, right, constant } = table;
  let kept = 0;
  for (let i = 0, at = 0; i + 1 < start.length; i++) {
    const first = kept;
    if (!isRising(kink, at, start[i + 1])) sortByKink(table, at, start[i + 1]);
    for (; at < start[i + 1]; at++) {
      if (kept > first && kink[kept - 1] === kink[at]) {
        left[kept - 1] += left[at];
        right[kept - 1] += right[at];
      } else {
        kink[kept] = kink[at];
        left[kept] = left[at];
        right[kept++] = right[at];
      }
    }
    start[i + 1] = kept;
  }
  return {
    start,
    kink: kink.subarray(0, kept),
    left: left.subarray(0, kept),
    right: right.subarray(0, kept),
    constant,
  };
}

function isRising(values: Float64Array, first: number, end: number): boolean {
  for (let at = first + 1; at < end; at++) if (values[at] < values[at - 1]) return false;
  return true;
}

function sortByKink({ kink, left, right }: HingeTable, first: number, end: number): void {
  const order = Array.from({ length: end - first }, (_, k) => first + k).sort((a, b) => kink[a] - kink[b]);
  for (const values of [kink, left, right]) {
    const sorted = order.map((at) => values[at]);
    values.set(sorted, first);
  }
}
