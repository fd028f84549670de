import type { SolveReport } from "../../../solver/model/report";
import type { Answers, ConstraintRow, EntryRow, Picture, Question, VariableRow } from "../../../webview/messages";
import { constraintRows } from "./constraint-rows";
import { drawHeatMap, drawStems } from "./pictures";
import { finiteOrNull, Table } from "./table";
import { countNonzeros, groupVariables, type VariableGroup } from "./variable-groups";

/** Answers the panel's questions about one run. The values stay here, and each answer has a bounded size. */
export class Solution {
  private readonly groups: VariableGroup[];
  private readonly variables: Table<VariableRow>;
  private readonly constraints: Table<ConstraintRow>;
  private entries?: { group: VariableGroup; table: Table<EntryRow> };

  constructor(readonly report: SolveReport) {
    this.groups = groupVariables(report.variables);
    this.constraints = new Table(constraintRows(report));
    this.variables = new Table({
      count: this.groups.length,
      name: (variable) => this.groups[variable].name,
      row: (variable) => describe(this.groups[variable]),
      sortKeys: () => undefined,
    });
  }

  /** A variable that the run does not have stands for its first. Null if it has none. */
  answer(question: Question): Answers[keyof Answers] | null {
    if (question.about === "variables") return this.variables.page(question.page);
    if (question.about === "constraints") return this.constraints.page(question.page);
    const group = this.groups.find(({ name }) => name === question.variable) ?? this.groups.at(0);
    if (!group) return null;
    if (question.about === "picture") return picture(group, question.span);
    if (this.entries?.group !== group) this.entries = { group, table: entryTable(group) };
    return this.entries.table.page(question.page);
  }
}

function describe({ name, range, shape, values, rank }: VariableGroup): VariableRow {
  return {
    name,
    range,
    shape,
    nonzeros: countNonzeros(values),
    rank: rank ?? null,
    least: finiteOrNull(values.reduce((a, b) => Math.min(a, b), Infinity)),
    greatest: finiteOrNull(values.reduce((a, b) => Math.max(a, b), -Infinity)),
  };
}

function picture(group: VariableGroup, span?: [number, number]): Picture {
  const [rows = 1, cols = 1] = group.shape;
  const drawing = rows > 1 && cols > 1 ? drawHeatMap(group.values, rows, cols) : drawStems(group, span);
  return { ...drawing, row: describe(group) };
}

function entryTable({ values, entry }: VariableGroup): Table<EntryRow> {
  return new Table({
    count: values.length,
    name: (index) => entry(index).name,
    row: (index) => ({ ...entry(index), value: finiteOrNull(values[index]) }),
    sortKeys: (sort) => (sort === "value" ? values.map((value) => -Math.abs(value)) : undefined),
  });
}
