import { BINDING } from "../../model/entries";
import { sizeOf } from "../../model/problem";
import type { ConstraintReport, SolveReport, VariableReport } from "../../model/report";
import { namedParts } from "../named-parts";
import { csvText, type CsvRow } from "./csv-text";

const COLUMNS = [
  ...["kind", "name", "row", "column", "value", "dual", "slack", "violation"],
  ...["row_label", "column_label", "reduced_cost", "binding", "status"],
];
const BINDING_WORDS = new Map<number | undefined, string>([
  [BINDING.lower, "lower"],
  [BINDING.upper, "upper"],
  [BINDING.equation, "equal"],
]);

/** A line for the objective, and one for each entry of each variable, constraint and output. */
export function solutionTable(report: SolveReport): Iterable<string> {
  return csvText(COLUMNS, solutionRows(report));
}

/** The status is on every line, so that a filtered or sorted table still says whether it is an answer. */
function* solutionRows({ status, objective, variables, constraints, outputs = [] }: SolveReport): Generator<CsvRow> {
  function* rowsOf(kind: string, item: VariableReport | ConstraintReport): Generator<CsvRow> {
    const { values, duals, slack, violation, reducedCosts, binding }: Partial<VariableReport & ConstraintReport> = item;
    for (const { name, shape, labels, start } of namedParts(item)) {
      const [rows = 1] = shape;
      for (let entry = 0, at = start; entry < sizeOf(shape); entry++, at++) {
        const [i, j] = [entry % rows, Math.floor(entry / rows)];
        yield [
          ...[kind, name, shape.length > 0 ? i + 1 : null, shape.length > 1 ? j + 1 : null],
          ...[values?.[at], duals?.[at], slack?.[at], violation?.[at], labels?.[0]?.[i], labels?.[1]?.[j]],
          ...[reducedCosts?.[at], BINDING_WORDS.get(binding?.[at]), status],
        ];
      }
    }
  }
  const objectiveCells: Partial<Record<string, CsvRow[number]>> = { kind: "objective", value: objective, status };
  yield COLUMNS.map((column) => objectiveCells[column]);
  for (const variable of variables) yield* rowsOf("variable", variable);
  for (const constraint of constraints) yield* rowsOf("constraint", constraint);
  for (const output of outputs) yield* rowsOf("output", output);
}
