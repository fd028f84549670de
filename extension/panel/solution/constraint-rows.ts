import { BINDING, isBinding, violatedBy } from "../../../solver/model/entries";
import type { ConstraintReport, SolveReport } from "../../../solver/model/report";
import type { ConstraintRow, SortKey } from "../../../webview/messages";
import { finiteOrNull, type RowSource } from "./table";
import { locateEntry } from "./variable-groups";

/** Every row of every constraint, as one list. */
export function constraintRows({ constraints, settings }: SolveReport): RowSource<ConstraintRow> {
  const starts = [0];
  for (const { duals } of constraints) starts.push(starts[starts.length - 1] + duals.length);
  const count = starts[constraints.length];
  const owners = new Uint32Array(count);
  constraints.forEach((_, owner) => owners.fill(owner, starts[owner], starts[owner + 1]));

  /** Turns a function of a constraint and its entry into one of the index in the whole list. */
  function atIndex<Value>(read: (constraint: ConstraintReport, entry: number) => Value): (index: number) => Value {
    return (index) => read(constraints[owners[index]], index - starts[owners[index]]);
  }

  function stateOf(constraint: ConstraintReport, entry: number): ConstraintRow["state"] {
    if (Number.isNaN(constraint.violation[entry])) return "unchecked";
    if (constraint.violation[entry] > settings.tolerance) return "violated";
    if (isBinding(constraint, entry)) return "binding";
    return constraint.binding?.[entry] === BINDING.equation ? "equation" : "holds";
  }

  /** Worst first: the violated rows, those that bind, the others by their room, and last the equations that hold. */
  function urgency(constraint: ConstraintReport, entry: number): number {
    const state = stateOf(constraint, entry);
    if (state === "violated") return -violatedBy(constraint, entry, settings.tolerance);
    return state === "equation" ? Infinity : state === "binding" ? 0 : Math.max(0, constraint.slack[entry]);
  }

  const sortKeys: Partial<Record<SortKey, (constraint: ConstraintReport, entry: number) => number>> = {
    slack: ({ slack }, entry) => slack[entry],
    dual: (constraint, entry) => -Math.abs(dualOf(constraint, entry)),
    violation: urgency,
  };

  return {
    count,
    name: atIndex((constraint, entry) => locateEntry(constraint, entry).name),
    row: atIndex((constraint, entry) => ({
      ...locateEntry(constraint, entry),
      slack: finiteOrNull(constraint.slack[entry]),
      dual: finiteOrNull(dualOf(constraint, entry)),
      violation: finiteOrNull(violatedBy(constraint, entry, settings.tolerance)),
      state: stateOf(constraint, entry),
    })),
    sortKeys: (sort) => {
      const key = sortKeys[sort] && atIndex(sortKeys[sort]);
      return key && new Float64Array(count).map((_, index) => key(index));
    },
  };
}

/** What the solver leaves in the dual of a row that has room is noise. */
function dualOf({ duals, binding }: ConstraintReport, entry: number): number {
  return binding?.[entry] === BINDING.none ? 0 : duals[entry];
}
