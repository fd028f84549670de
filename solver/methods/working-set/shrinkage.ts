import { listStretches } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import type { Groups } from "../../atoms/joint/group-norm";
import { GroupsWithHinges } from "../../atoms/joint/groups-with-hinges";
import type { ShrinkageTables } from "../../atoms/joint/shrinkage";
import { PiecewiseLinear } from "../../atoms/joint/piecewise-linear";
import { pick } from "../../linalg/subsets";

/** In the tables of a flat vector, group 0 has no weight and holds all the entries that are in no group. */
export type { ShrinkageTables };

export interface FlatShrinkage {
  value(point: Float64Array): number;
  prox(point: Float64Array, steps: Float64Array, out: Float64Array): void;
}

export function createShrinkage({ hinges, bounds, groups }: ShrinkageTables, arena: Arena): FlatShrinkage {
  const entrywise = new PiecewiseLinear(hinges, bounds, arena);
  if (!groups) return { value: entrywise.value.bind(entrywise), prox: entrywise.proxEntrywise.bind(entrywise) };
  const grouped = new GroupsWithHinges(groups, entrywise, arena);
  return { value: grouped.value.bind(grouped), prox: grouped.proxByGroup.bind(grouped) };
}

/** The shrinkage of these entries alone. Where they hold part of a group, the rest of it must be zero. */
export function restrictShrinkage(
  { hinges, bounds, groups }: ShrinkageTables,
  columns: Int32Array,
  arena: Arena,
): ShrinkageTables {
  const start = arena.indices(columns.length + 1);
  listStretches(hinges.start, columns, start, arena.indices(0));
  const kept = arena.indices(start[columns.length]);
  listStretches(hinges.start, columns, start, kept);
  const [kink, left, right] = [hinges.kink, hinges.left, hinges.right].map((values) =>
    pick(values, kept, arena.vector(kept.length)),
  );
  const [lower, upper] = [bounds.lower, bounds.upper].map((values) =>
    pick(values, columns, arena.vector(columns.length)),
  );
  return {
    hinges: { start, kink, left, right, constant: 0 },
    bounds: { lower, upper },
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

/** The nearest kink or bound of entry k that lies beyond this value, on one side. */
export function endOfPiece({ hinges, bounds }: ShrinkageTables, k: number, value: number, side: 1 | -1): number {
  let end = side > 0 ? bounds.upper[k] : bounds.lower[k];
  for (let at = hinges.start[k]; at < hinges.start[k + 1]; at++) {
    const kink = hinges.kink[at];
    if (hinges.left[at] < hinges.right[at] && side * kink > side * value && side * kink < side * end) end = kink;
  }
  return end;
}
