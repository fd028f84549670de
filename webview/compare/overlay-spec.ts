import type { Curve } from "../../solver/model/history";
import type { ChartSpec, Series } from "../charts/spec";
import { iterationAxis, suitsLogAxis, toleranceGuide } from "../convergence/specs";
import { counted, formatSetting } from "../format";
import type { ComparedRun } from "../messages";

export const COMPARED_CURVES = [
  { value: "primal", label: "Primal", meaning: "Primal residual" },
  { value: "dual", label: "Dual", meaning: "Dual residual" },
  { value: "objective", label: "Objective", meaning: "Objective" },
] as const;

/** One curve of each run, newest first and so on top. The newest, which may be the live one, is bold, and a stale one dashed. */
export function overlaySpec(
  runs: ComparedRun[],
  live: Curve[] | undefined,
  group: (typeof COMPARED_CURVES)[number]["value"],
): ChartSpec {
  const drawn = runs.map((run) => ({ label: describeRun(run), ink: inkOf(run), curves: run.curves, stale: run.stale }));
  if (live) drawn.push({ label: "Running", ink: runs.at(-1)?.ordinal ?? 0, curves: live, stale: undefined });
  const series = drawn.toReversed().flatMap(({ label, ink, curves, stale }, k): Series[] => {
    const curve = curves.find((candidate) => candidate.group === group);
    const style = stale ? "dashed" : k === 0 ? "bold" : "line";
    return curve ? [{ label, ink, style, x: curve.iterations, y: curve.values }] : [];
  });
  const meaning = COMPARED_CURVES.find(({ value }) => value === group)?.meaning ?? "";
  const tolerance = group === "objective" ? undefined : runs.at(-1)?.settings.tolerance;
  return {
    title: "Runs",
    summary: `${meaning} of ${counted(series.length, "run")} by iteration.`,
    x: iterationAxis(drawn.flatMap(({ curves }) => curves)),
    y: { label: meaning, logarithmic: group !== "objective" || suitsLogAxis(series) },
    series,
    guides: tolerance === undefined ? [] : [toleranceGuide(tolerance)],
  };
}

/** A run keeps its colour as others come and go. */
export function inkOf({ ordinal }: ComparedRun): number {
  return ordinal - 1;
}

/** The current run that solved in the fewest iterations, if it beat another. Times this short are mostly noise. */
export function bestRun(runs: ComparedRun[]): ComparedRun | undefined {
  const rivals = runs.filter(({ stale }) => !stale);
  const solved = rivals.filter(({ status }) => status === "solved");
  const best = solved.sort((a, b) => a.iterations - b.iterations).at(0);
  return rivals.some(({ status, iterations }) => status !== "solved" || iterations !== best?.iterations)
    ? best
    : undefined;
}

export function describeSettings({ settings: { method, rho, alpha } }: ComparedRun): string {
  const fixed = Object.entries({ ρ: rho, α: alpha }).filter(([, value]) => value !== "auto");
  return [method, ...fixed.map(([symbol, value]) => `${symbol}\u00a0${formatSetting(value)}`)].join(", ");
}

function describeRun(run: ComparedRun): string {
  return `${run.ordinal}: ${describeSettings(run)}${run.stale ? " (stale)" : ""}`;
}
