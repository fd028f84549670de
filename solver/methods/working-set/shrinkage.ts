import type { Arena } from "../../linalg/heap";
import type { Groups } from "../../atoms/joint/group-norm";
import type { Bounds } from "../../model/cone";
import { GroupsWithHinges } from "../../atoms/joint/groups-with-hinges";
import type { HingeTable } from "../../atoms/joint/hinge-table";
import { PiecewiseLinear } from "../../atoms/joint/piecewise-linear";
import { pick } from "../../linalg/subsets";

/** Hinges, bounds and perhaps group norms of a flat vector. Group 0 has no weight, and holds all that are in no group. */
export interface ShrinkageTables {
  hinges: HingeTable;
  bounds: Bounds;
  groups?: Groups;
}

export interface FlatShrinkage {
  value(point: Float64Array): number;
  prox(point: Float64Array, steps: Float64Array, out: Float64Array): void;
}

export function createShrinkage({ hinges, bounds, groups }: ShrinkageTables, arena: Arena): FlatShrinkage {
  const entrywise = new PiecewiseLinear(hinges, bounds, arena);
  if (!groups) return { value: entrywise.value.bind(entrywise), prox: entrywise.proxEntrywise.bind(entrywise) };
  const grouped = new GroupsWithHinges(groups, entrywise);
  return { value: grouped.value.bind(grouped), prox: grouped.proxByGroup.bind(grouped) };
}

/** The shrinkage of these entries alone. Where they hold part of a group, the rest of it must be zero. */
export function restrictShrinkage({ hinges, bounds, groups }: ShrinkageTables, columns: Int32Array): ShrinkageTables {
  const start = new Int32Array(columns.length + 1);
  const hingeList: number[] = [];
  for (let k = 0; k < columns.length; k++) {
    for (let at = hinges.start[columns[k]]; at < hinges.start[columns[k] + 1]; at++) hingeList.push(at);
    start[k + 1] = hingeList.length;
  }
  const kept = Int32Array.from(hingeList);
  const [kink, left, right] = [hinges.kink, hinges.left, hinges.right].map((values) => pick(values, kept));
  return {
    hinges: { start, kink, left, right, constant: 0 },
    bounds: { lower: pick(bounds.lower, columns), upper: pick(bounds.upper, columns) },
    groups: groups && restrictGroups(groups, columns),
  };
}

function restrictGroups({ groupOf, weights }: Groups, columns: Int32Array): Groups {
  const renumbered = new Map([[0, 0]]);
  const restricted = columns.map((column) => {
    const group = renumbered.get(groupOf[column]) ?? renumbered.size;
    renumbered.set(groupOf[column], group);
    return group;
  });
  return { groupOf: restricted, weights: pick(weights, Int32Array.from(renumbered.keys())) };
}

/** Where each entry lies when nothing pulls on it: at its middle kink, or as near as its bounds allow. */
export function restingPoint({ hinges, bounds }: ShrinkageTables, out: Float64Array): void {
  for (let j = 0; j < out.length; j++) {
    const kink = hinges.kink[(hinges.start[j] + hinges.start[j + 1] - 1) >> 1];
    out[j] = Math.min(Math.max(kink, bounds.lower[j]), bounds.upper[j]);
  }
}

/** The nearest kink or bound of entry k that lies beyond this value, on one side. */
export function endOfPiece({ hinges, bounds }: ShrinkageTables, k: number, value: number, side: 1 | -1): number {
  let end = side > 0 ? bounds.upper[k] : bounds.lower[k];
  for (let at = hinges.start[k]; at < hinges.start[k + 1]; at++) {
    const kink = hinges.kink[at];
    if (hinges.left[at] < hinges.right[at] && side * kink > side * value && side * kink < side * end) end = kink;
  }
  return end;
}
