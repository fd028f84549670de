import type { ConstraintReport, SolveReport } from "../../../solver/model/report";
import type { ConstraintRow, SortKey } from "../../../webview/messages";
import { finiteOrNull, type RowSource } from "./table";
import { locateEntry } from "./variable-groups";

/** Every row of every constraint, as one list. */
export function constraintRows({ constraints, conflict, settings }: SolveReport): RowSource<ConstraintRow> {
  const starts = [0];
  for (const { duals } of constraints) starts.push(starts[starts.length - 1] + duals.length);
  const count = starts[constraints.length];
  const owners = new Uint32Array(count);
  constraints.forEach((_, owner) => owners.fill(owner, starts[owner], starts[owner + 1]));
  const inConflict = new Set(conflict);

  /** Turns a function of a constraint and its entry into one of the index in the whole list. */
  function atIndex<Value>(read: (constraint: ConstraintReport, entry: number) => Value): (index: number) => Value {
    return (index) => read(constraints[owners[index]], index - starts[owners[index]]);
  }

  function stateOf({ name, members, violation }: ConstraintReport, entry: number): ConstraintRow["state"] {
    if (inConflict.has(members?.[entry].name ?? name)) return "conflict";
    return violation[entry] > settings.tolerance ? "violated" : "holds";
  }

  const sortKeys: Partial<Record<SortKey, (constraint: ConstraintReport, entry: number) => number>> = {
    slack: ({ slack }, entry) => slack[entry],
    dual: ({ duals }, entry) => -Math.abs(duals[entry]),
    // Worst first: a conflict, then the rows that are outside their bounds, then those with the least room.
    violation: (constraint, entry) => {
      if (stateOf(constraint, entry) === "conflict") return -Infinity;
      return constraint.violation[entry] > 0 ? -constraint.violation[entry] : Math.max(0, constraint.slack[entry]);
    },
  };

  return {
    count,
    name: atIndex((constraint, entry) => locateEntry(constraint, entry).name),
    row: atIndex((constraint, entry) => ({
      ...locateEntry(constraint, entry),
      slack: finiteOrNull(constraint.slack[entry]),
      dual: finiteOrNull(constraint.duals[entry]),
      violation: finiteOrNull(constraint.violation[entry]),
      state: stateOf(constraint, entry),
    })),
    sortKeys: (sort) => {
      const key = sortKeys[sort] && atIndex(sortKeys[sort]);
      return key && new Float64Array(count).map((_, index) => key(index));
    },
  };
}
