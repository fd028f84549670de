import { subscriptsOf } from "../../model/naming";
import { sizeOf } from "../../model/problem";
import type { SolveReport, SweepReport, SweepRun } from "../../model/report";
import { namedParts } from "../named-parts";
import { scalarOutputs } from "../sweep-points";
import { csvText, type CsvRow } from "./csv-text";

/** A line for each run. What was averaged over the runs at one value is repeated on each of their lines. */
export function sweepTable({ name, runs, average, points = [], least }: SweepReport): Iterable<string> {
  // A param can set a variable's size, so runs need not have the same entries.
  const entryNames = new Set<string>();
  for (const { report } of runs) for (const entry of valuesByEntry(report).keys()) entryNames.add(entry);
  const entries = [...entryNames];
  const outputs = points.at(0)?.outputs.map((output) => output.name) ?? [];
  const hasReasons = runs.some(({ report }) => reasonOf(report));
  const header = [
    ...[name, "status", "objective", "iterations", "seconds"],
    ...(average ? [average.name] : []),
    ...outputs.flatMap((output) => (average ? [output, `${output} mean`, `${output} standard error`] : [output])),
    ...(least ? [`least ${least.output}`] : []),
    ...entries,
    ...(hasReasons ? ["reason"] : []),
  ];
  const rowOf = ({ value, averagedAt, report }: SweepRun, point: number): CsvRow => {
    const { status, objective, iterations, seconds } = report;
    const [scalars, values] = [scalarOutputs(report), valuesByEntry(report)];
    return [
      ...[value, status, objective, iterations, seconds.setup + seconds.solve],
      ...(average ? [averagedAt] : []),
      ...outputs.flatMap((output, k) => {
        const { mean, standardError } = points[point].outputs[k];
        return average ? [scalars.get(output), mean, standardError] : [scalars.get(output)];
      }),
      ...(least ? [Number(point === least.point)] : []),
      ...entries.map((entry) => values.get(entry)),
      ...(hasReasons ? [reasonOf(report)] : []),
    ];
  };
  function* rows(): Generator<CsvRow> {
    for (const [index, run] of runs.entries()) yield rowOf(run, index % points.length);
  }
  return csvText(header, rows());
}

function reasonOf({ diagnostics }: SolveReport): string | undefined {
  return diagnostics.find(({ severity }) => severity === "error")?.message;
}

function valuesByEntry({ variables }: SolveReport): Map<string, number> {
  const values = new Map<string, number>();
  for (const variable of variables) {
    for (const part of namedParts(variable)) {
      for (let entry = 0; entry < sizeOf(part.shape); entry++) {
        const subscripts = part.shape.length > 0 ? `[${subscriptsOf(part, entry).join(",")}]` : "";
        values.set(part.name + subscripts, variable.values[part.start + entry]);
      }
    }
  }
  return values;
}
