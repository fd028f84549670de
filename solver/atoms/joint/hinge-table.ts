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

function sortAndMerge({ start, kink, left, right, constant }: HingeTable): HingeTable {
  const merged = { start: start.slice(), kink: kink.slice(), left: left.slice(), right: right.slice() };
  const order: number[] = [];
  let kept = 0;
  for (let i = 0; i + 1 < start.length; i++) {
    order.length = 0;
    for (let at = start[i]; at < start[i + 1]; at++) order.push(at);
    for (const at of order.sort((a, b) => kink[a] - kink[b])) {
      if (kept === merged.start[i] || merged.kink[kept - 1] !== kink[at]) {
        merged.kink[kept] = kink[at];
        merged.left[kept] = merged.right[kept] = 0;
        kept++;
      }
      merged.left[kept - 1] += left[at];
      merged.right[kept - 1] += right[at];
    }
    merged.start[i + 1] = kept;
  }
  return {
    start: merged.start,
    kink: merged.kink.subarray(0, kept),
    left: merged.left.subarray(0, kept),
    right: merged.right.subarray(0, kept),
    constant,
  };
}
