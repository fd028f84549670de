// An atom's results one by one: for each entry, for each group, or one in all.
import { pick } from "../linalg/subsets";
import { dense, type DenseMatrix } from "../model/matrix";
import type { AtomCall } from "../model/problem";
import { atomOf } from "./atoms";
import type { Columns, Combination, ConeForm } from "./cone-form";
import { membersOfGroups } from "./group-sum";

/** `size` is that of the first argument. */
export function resultCount(call: AtomCall, size: number): number {
  const { takes } = atomOf(call);
  return takes === "entries" || takes === "columns" ? size : (call.groups?.count ?? 1);
}

export function evaluateAtom(call: AtomCall, values: DenseMatrix[]): Float64Array {
  const atom = atomOf(call);
  const [first, ...others] = values;
  if (atom.takes === "entries") {
    const [entries, seconds] = [first.values, others.at(0)?.values];
    return entries.map((entry, i) => (seconds ? atom.value(call, entry, seconds[i]) : atom.value(call, entry)));
  }
  if (atom.takes === "columns") return atom.value(call, first);
  if (!call.groups) return Float64Array.of(atom.value(call, ...values));
  let group = dense(0, 1);
  return Float64Array.from(membersOfGroups(call.groups), (members) => {
    if (group.rows !== members.length) group = dense(members.length, 1);
    pick(first.values, members, group.values);
    return atom.value(call, group, ...others);
  });
}

/** Has the atom write each result's cone form. `use` is given the function that writes it, and must call that once. */
export function writeConeForms(
  form: ConeForm,
  call: AtomCall,
  columns: Columns[],
  use: (result: number, write: () => Combination) => void,
): void {
  const atom = atomOf(call);
  const [first, ...others] = columns;
  if (atom.takes === "entries") {
    first.entries.forEach((_, i) =>
      use(i, () => atom.coneForm(form, call, ...columns.map(({ entries }) => entries[i]))),
    );
  } else if (atom.takes === "columns") {
    atom.coneForm(form, call, first).forEach((result, i) => use(i, () => result));
  } else if (call.groups) {
    membersOfGroups(call.groups).forEach((members, group) => {
      const entries = members.map((i) => first.entries[i]);
      use(group, () => atom.coneForm(form, call, { rows: entries.length, cols: 1, entries }, ...others));
    });
  } else {
    use(0, () => atom.coneForm(form, call, ...columns));
  }
}
