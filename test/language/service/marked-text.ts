import { parseModel } from "../../../solver/language/document";
import type { ConstraintReport, SolveReport, VariableReport } from "../../../solver/model/report";
import { FILE_START } from "../../../solver/model/diagnostic";
import type { Shape } from "../../../solver/model/problem";
import { resolveSettings } from "../../../solver/model/settings";

/** Reads a text in which `|` marks the cursor. */
export function marked(source: string) {
  const lines = source.slice(0, source.indexOf("|")).split("\n");
  const text = source.replace("|", "");
  return { text, document: parseModel(text), position: { line: lines.length, column: lines.at(-1)!.length + 1 } };
}

export function variableResult(name: string, shape: Shape, values: number[], rank?: number): VariableReport {
  return { name, shape, range: FILE_START, values: Float64Array.from(values), rank };
}

/** Each row is a dual and a slack. */
export function constraintResult(name: string, rows: [number, number][], members?: string[]): ConstraintReport {
  const [duals, slack] = [0, 1].map((k) => Float64Array.from(rows, (row) => row[k]));
  const violation = slack.map((amount) => Math.max(0, -amount));
  return {
    name,
    shape: [rows.length],
    range: FILE_START,
    duals,
    slack,
    violation,
    members: members?.map((name) => ({ name, range: FILE_START })),
  };
}

export function reportWith(fields: Partial<SolveReport>): SolveReport {
  return {
    status: "solved",
    objective: 12.5,
    settings: resolveSettings(),
    variables: [],
    constraints: [],
    ...fields,
  } as SolveReport;
}
