import { countHinges, findUnsorted, layOut, mergeHinges, placeHinges } from "../../linalg/generated/passes";
import { type Arena } from "../../linalg/heap";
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

/** With an order, the entries are a symmetric matrix's, and the table is that of (h(X) + h(X')) / 2. */
export function tabulateHinges(size: number, terms: PickedHinges[], arena: Arena, order = 0): HingeTable {
  const start = arena.indices(size + 1);
  const next = arena.indices(size);
  for (const { picks } of terms) countHinges(picks.entry, picks.scale, order, next);
  // An entry with no hinge gets a flat one.
  layOut(next, 1, start);
  const [kink, left, right] = [0, 1, 2].map(() => arena.vector(start[size]));
  const table = { start, kink, left, right, constant: 0 };
  for (const { picks, ...slopes } of terms) {
    const { entry, scale, constant } = picks;
    table.constant += placeHinges(entry, scale, constant, slopes.left, slopes.right, order, next, kink, left, right);
  }
  if (start[size] === size) return table;
  for (let i = findUnsorted(start, kink, 0); i >= 0; i = findUnsorted(start, kink, i + 1))
    sortByKink(table, start[i], start[i + 1]);
  const kept = mergeHinges(start, kink, left, right);
  return { ...table, kink: kink.subarray(0, kept), left: left.subarray(0, kept), right: right.subarray(0, kept) };
}

function sortByKink({ kink, left, right }: HingeTable, first: number, end: number): void {
  const order = Array.from({ length: end - first }, (_, k) => first + k).sort((a, b) => kink[a] - kink[b]);
  for (const values of [kink, left, right]) {
    const sorted = order.map((at) => values[at]);
    values.set(sorted, first);
  }
}
