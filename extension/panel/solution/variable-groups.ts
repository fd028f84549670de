import { entryName } from "../../../solver/model/naming";
import type { Shape } from "../../../solver/model/problem";
import type { ConstraintReport, VariableReport } from "../../../solver/model/report";
import type { Located } from "../../../webview/messages";

/** What the panel draws as one picture: a variable, or a family of scalars or of equally long vectors. */
export interface VariableGroup extends Located {
  shape: Shape;
  values: Float64Array;
  rank?: number;
  /** Its values are also a column of its family's group. */
  inFamily?: boolean;
  entry(index: number): Located;
}

/** In declaration order. A family of vectors is followed by its members; a family of scalars replaces them. */
export function groupVariables(variables: readonly VariableReport[]): VariableGroup[] {
  const families = new Map<string, VariableReport[]>();
  for (const variable of variables) {
    const name = variable.name.replace(/\{.*/, "{…}");
    const members = families.get(name);
    if (members) members.push(variable);
    else families.set(name, [variable]);
  }
  return [...families].flatMap(([name, members]) => groupFamily(name, members));
}

export function locateEntry(item: VariableReport | ConstraintReport, index: number): Located {
  return { name: entryName(item, index), range: item.members?.[index].range ?? item.range };
}

export function countNonzeros(values: Float64Array): number {
  return values.reduce((count, value) => count + Number(value !== 0), 0);
}

function groupFamily(name: string, members: VariableReport[]): VariableGroup[] {
  const [{ shape, range, values: first }] = members;
  const length = first.length;
  const alike = members.every((member) => member.shape.length === shape.length && member.values.length === length);
  if (members.length === 1 || shape.length === 2 || !alike) return members.map(groupOfOne);

  const values = new Float64Array(length * members.length);
  members.forEach((member, k) => values.set(member.values, k * length));
  const entry = (index: number): Located => locateEntry(members[Math.floor(index / length)], index % length);
  if (shape.length === 0) return [{ name, range, shape: [members.length], values, entry }];
  const family: VariableGroup = { name, range, shape: [length, members.length], values, entry };
  return [family, ...members.map((member) => ({ ...groupOfOne(member), inFamily: true }))];
}

function groupOfOne(variable: VariableReport): VariableGroup {
  const { name, range, shape, values, rank } = variable;
  return { name, range, shape, values, rank, entry: (index) => locateEntry(variable, index) };
}
