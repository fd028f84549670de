import { BINDING } from "../../../solver/model/entries";
import type { Labels } from "../../../solver/model/labels";
import { entryName } from "../../../solver/model/naming";
import type { Shape } from "../../../solver/model/problem";
import type { ConstraintReport, VariableReport } from "../../../solver/model/report";
import type { EntryRow, Located } from "../../../webview/messages";
import { finiteOrNull } from "./table";

const BOUNDS = new Map<number | undefined, EntryRow["bound"]>([
  [BINDING.lower, "lower"],
  [BINDING.upper, "upper"],
  [BINDING.equation, "fixed"],
]);

/** What the panel draws as one picture: a variable or an output, or a family of scalars or of equally long vectors. */
export interface VariableGroup extends Located {
  shape: Shape;
  labels?: Labels;
  values: Float64Array;
  /** A value no larger than this counts as zero. */
  noise: number;
  rank?: number;
  /** Its values are also a column of its family's group. */
  inFamily?: boolean;
  entry(index: number): EntryRow;
}

/** In declaration order. A family of vectors is followed by its members; a family of scalars replaces them. */
export function groupVariables(variables: readonly VariableReport[]): VariableGroup[] {
  const families = new Map<string, VariableReport[]>();
  for (const variable of variables) {
    const name = variable.name.replace(/\{.*/s, "{…}");
    const members = families.get(name);
    if (members) members.push(variable);
    else families.set(name, [variable]);
  }
  return [...families].flatMap(([name, members]) => groupFamily(name, members));
}

export function locateEntry(item: VariableReport | ConstraintReport, index: number): Located {
  return { name: entryName(item, index), range: item.members?.[index].range ?? item.range };
}

function groupFamily(name: string, members: VariableReport[]): VariableGroup[] {
  const [{ shape, range, values: first }] = members;
  const length = first.length;
  const alike = members.every((member) => member.shape.length === shape.length && member.values.length === length);
  if (members.length === 1 || shape.length === 2 || !alike) return members.map(groupOfOne);

  const values = new Float64Array(length * members.length);
  members.forEach((member, k) => values.set(member.values, k * length));
  const entry = (index: number): EntryRow => entryOf(members[Math.floor(index / length)], index % length);
  const noise = members.reduce((most, member) => Math.max(most, member.noise ?? 0), 0);
  const common = { name, range, values, noise, entry };
  const across = familyLabels(members);
  if (shape.length === 0) return [{ ...common, shape: [members.length], labels: across ? [across] : undefined }];
  const down = members[0].labels?.[0] ?? null;
  const isShared = members.every(({ labels }) => down?.every((label, k) => label === labels?.[0]?.[k]));
  const labels = isShared || across ? [isShared ? down : null, across] : undefined;
  const family: VariableGroup = { ...common, shape: [length, members.length], labels };
  return [family, ...members.map((member) => ({ ...groupOfOne(member), inFamily: true }))];
}

/** What the members have between their braces, unless that only counts them. */
function familyLabels(members: VariableReport[]): string[] | null {
  const labels = members.map(({ name }) => name.slice(name.indexOf("{") + 1, -1));
  return labels.every((label) => /^[-\d, ]+$/.test(label)) ? null : labels;
}

function groupOfOne(variable: VariableReport): VariableGroup {
  const { name, range, shape, values, rank, noise = 0, members } = variable;
  // The columns of an MPS or LP file have names in place of labels.
  const labels = variable.labels ?? (members && shape.length === 1 ? [members.map(({ name }) => name)] : undefined);
  return { name, range, shape, labels, values, noise, rank, entry: (index) => entryOf(variable, index) };
}

function entryOf(variable: VariableReport, index: number): EntryRow {
  const bound = BOUNDS.get(variable.binding?.[index]);
  const reducedCost = bound && variable.reducedCosts && finiteOrNull(variable.reducedCosts[index]);
  return { ...locateEntry(variable, index), value: finiteOrNull(variable.values[index]), bound, reducedCost };
}
