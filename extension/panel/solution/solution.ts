import { countNonzeros } from "../../../solver/model/entries";
import type { SolveReport } from "../../../solver/model/report";
import type { Answers, ConstraintRow, EntryRow, Picture, Question, VariableRow } from "../../../webview/messages";
import { toGrey, type GreyLevels } from "../../results/grey-levels";
import { constraintRows } from "./constraint-rows";
import { drawHeatMap, drawVector } from "./pictures";
import { finiteOrNull, Table } from "./table";
import { groupVariables, type VariableGroup } from "./variable-groups";

type Part = "variables" | "outputs";

/** Answers the panel's questions about one run. The values stay here, and only a picture is ever sent whole. */
export class Solution {
  private readonly groups: Record<Part, VariableGroup[]>;
  private readonly lists: Record<Part, Table<VariableRow>>;
  private readonly constraints: Table<ConstraintRow>;
  private entries?: { group: VariableGroup; table: Table<EntryRow> };

  /** @param pictures those that the model loads */
  constructor(
    readonly report: SolveReport,
    private readonly pictures: readonly GreyLevels[] = [],
  ) {
    this.groups = { variables: groupVariables(report.variables), outputs: groupVariables(report.outputs ?? []) };
    this.lists = { variables: groupTable(this.groups.variables), outputs: groupTable(this.groups.outputs) };
    this.constraints = new Table(constraintRows(report));
  }

  /** Null if there is no such variable, except that a picture is then of the first one. */
  answer(question: Question): Answers[keyof Answers] | null {
    if (question.about === "constraints") return this.constraints.page(question.page);
    if (!("variable" in question)) return this.lists[question.about].page(question.page);
    const named = ({ name }: VariableGroup): boolean => name === question.variable;
    if (question.about === "picture") {
      const group = this.groups[question.among].find(named) ?? this.groups[question.among].at(0);
      return group ? this.picture(group, question.span) : null;
    }
    const group = this.groups.variables.find(named) ?? this.groups.outputs.find(named);
    if (!group) return null;
    if (question.about === "images") {
      const images = [...this.picturesLike(group), toGrey(group.name, group.shape, group.values)];
      return images.map((image) => ({ ...image, levels: Buffer.from(image.levels).toString("base64") }));
    }
    if (this.entries?.group !== group) this.entries = { group, table: entryTable(group) };
    return this.entries.table.page(question.page);
  }

  private picture(group: VariableGroup, span?: [number, number]): Picture {
    const [rows = 1, cols = 1] = group.shape;
    const row = describe(group);
    if (rows === 1 || cols === 1) return { ...drawVector(group, span), row };
    return { ...drawHeatMap(group), isPicture: this.picturesLike(group).length > 0, row };
  }

  private picturesLike({ shape }: VariableGroup): GreyLevels[] {
    return this.pictures.filter(({ rows, cols }) => rows === shape[0] && cols === shape[1]);
  }
}

function describe({ name, range, shape, values, noise, rank }: VariableGroup): VariableRow {
  return {
    name,
    range,
    shape,
    nonzeros: countNonzeros(values, noise),
    rank: rank ?? null,
    // Written so that an output's entries without a value are passed over.
    least: finiteOrNull(values.reduce((least, value) => (value < least ? value : least), Infinity)),
    greatest: finiteOrNull(values.reduce((most, value) => (value > most ? value : most), -Infinity)),
  };
}

function groupTable(groups: VariableGroup[]): Table<VariableRow> {
  return new Table({
    count: groups.length,
    name: (index) => groups[index].name,
    row: (index) => describe(groups[index]),
    sortKeys: () => undefined,
  });
}

function entryTable({ values, entry }: VariableGroup): Table<EntryRow> {
  return new Table({
    count: values.length,
    name: (index) => entry(index).name,
    row: entry,
    sortKeys: (sort) => {
      if (sort === "dual") return values.map((_, index) => -Math.abs(entry(index).reducedCost ?? 0));
      return sort === "value" ? values.map((value) => -Math.abs(value)) : undefined;
    },
  });
}
