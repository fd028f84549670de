import { countOf, formatCount } from "../../formats/wording";
import type { Shape } from "../../model/problem";
import type { ConstraintReport, SolveReport, Status, VariableReport } from "../../model/report";
import { namedParts, valuesOfPart } from "../../report/named-parts";
import { invalidSummary } from "./check-summary";
import { formatNumber } from "../../model/naming";
import { formatSeconds, section, table } from "./layout";

const MOST_NAMES = 12;
const MOST_ENTRIES = 10;

const HEADLINES: Record<Exclude<Status, "invalid">, string> = {
  solved: "Solved in",
  infeasible: "Infeasible, proved after",
  unbounded: "Unbounded, proved after",
  diverged: "Not solved: diverged after",
  iteration_limit: "Not solved: reached the iteration limit after",
  time_limit: "Not solved: reached the time limit after",
  cancelled: "Cancelled after",
};

export function solveSummary(report: SolveReport): string[] {
  const { status, iterations, seconds } = report;
  if (status === "invalid") return invalidSummary(report.diagnostics);
  const time = formatSeconds(seconds.read + seconds.setup + seconds.solve);
  const lines = [`${HEADLINES[status]} ${countOf(iterations, "iteration")} (${time}).`, ...table(facts(report))];
  if (!hasAnswer(status)) return lines;
  const note = status === "solved" ? "" : " at the last iterate";
  return [
    ...lines,
    ...section(
      `Variables${note}`,
      valueLines(report.variables, (variable) => variable.values),
    ),
    ...section(
      `Duals${note}`,
      valueLines(report.constraints, (constraint) => constraint.duals),
    ),
  ];
}

function facts({
  status,
  objective,
  residuals,
  settings,
  splitting,
  phases,
  history,
  conflict,
}: SolveReport): string[][] {
  const rows: string[][] = [];
  if (objective !== null) rows.push([status === "solved" ? "objective" : "last objective", formatNumber(objective, 9)]);
  if (conflict) rows.push(["conflict", abridged(conflict, 2 * MOST_NAMES).join(", ")]);
  if (residuals && hasAnswer(status)) {
    const parts = (["primal", "dual", "gap"] as const).map((name) => `${name} ${formatNumber(residuals[name], 2)}`);
    rows.push(["residuals", `${parts.join(", ")} (tolerance ${formatNumber(settings.tolerance)})`]);
  }
  if (history.rate && hasAnswer(status))
    rows.push(["fitted rate", `${formatNumber(history.rate.factor, 5)} per iteration`]);
  rows.push(["method", splitting ? `${settings.method}: ${splitting}` : settings.method]);
  for (const { name, description, iterations } of phases.length > 1 ? phases : []) {
    rows.push(["phase", `${name}, ${countOf(iterations, "iteration")}: ${description}`]);
  }
  return rows;
}

/** Where a certificate ended the run, the last iterate was not approaching anything. */
function hasAnswer(status: Status): boolean {
  return status !== "infeasible" && status !== "unbounded";
}

function abridged(items: string[], most: number): string[] {
  return items.length > most ? [...items.slice(0, most), `... and ${formatCount(items.length - most)} more`] : items;
}

function valueLines<Item extends VariableReport | ConstraintReport>(
  items: Item[],
  valuesOf: (item: Item) => Float64Array,
): string[] {
  const parts = items.flatMap((item) =>
    namedParts(item).map((part) => ({ ...part, values: valuesOfPart(part, valuesOf(item)) })),
  );
  // Most columns of a large program are zero, and the first few names would show little else.
  const nonzero = parts.length > MOST_NAMES ? parts.filter(({ values }) => nonzeroCount(values) > 0) : [];
  const shown = (nonzero.length > 0 ? nonzero : parts).slice(0, MOST_NAMES);
  const lines = table(shown.map(({ name, shape, values }) => [name, describe(shape, values)]));
  if (parts.length === shown.length) return lines;
  const [hidden, zeros] = [parts.length - shown.length, parts.length - Math.max(nonzero.length, shown.length)];
  return [
    ...lines,
    `  ... and ${formatCount(hidden)} more, ${formatCount(zeros)} of them zero. --json and --out give all.`,
  ];
}

function describe(shape: Shape, values: Float64Array): string {
  const list = (entries: Float64Array): string => Array.from(entries, (value) => formatNumber(value)).join(", ");
  if (shape.length === 0) return list(values);
  const [rows, cols] = shape;
  if (values.length <= MOST_ENTRIES) {
    const row = (i: number): string => list(values.filter((_, at) => at % rows === i));
    return `[${cols === undefined ? list(values) : Array.from({ length: rows }, (_, i) => row(i)).join("; ")}]`;
  }
  const least = formatNumber(values.reduce((a, b) => Math.min(a, b)));
  const greatest = formatNumber(values.reduce((a, b) => Math.max(a, b)));
  const size = cols === undefined ? `${formatCount(rows)} entries` : `${rows} x ${cols}`;
  return `${size}, ${formatCount(nonzeroCount(values))} nonzero, from ${least} to ${greatest}`;
}

export function nonzeroCount(values: Float64Array): number {
  return values.reduce((count, value) => count + (value === 0 ? 0 : 1), 0);
}
