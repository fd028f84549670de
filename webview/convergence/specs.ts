import type { Curve, History, Mark } from "../../solver/model/history";
import type { Residuals } from "../../solver/model/report";
import type { Axis, ChartSpec, Guide, Series, Span } from "../charts/spec";
import { formatCount, formatNumber, formatRate } from "../format";
import type { Run } from "../messages";

/** More dotted lines than about this many would hide the curves. */
const MOST_MARKS = 40;

export interface Plotted {
  history: History;
  tolerance: number;
  span?: Span;
  /** Of a solved run, the residuals of its answer. Polishing can take them far under the last iterate's. */
  answer?: { iteration: number; residuals: Residuals };
}

export function plottedOf({ status, history, settings, iterations, residuals }: Run): Plotted {
  const last = Math.min(iterations, iterationAxis(history.curves).max);
  const answer = status === "solved" && residuals ? { iteration: last, residuals } : undefined;
  return { history, tolerance: settings.tolerance, answer };
}

export function residualSpec({ history, tolerance, span, answer }: Plotted): ChartSpec {
  const series = [...seriesOf(history, "primal", 0), ...seriesOf(history, "dual", 1)];
  const summary = summarize("Residuals", series);
  if (history.rate) {
    const { factor, atStart, from, to } = history.rate;
    const y = [atStart, atStart * factor ** (to - from)];
    series.push({ label: `Fitted rate ${formatRate(factor)}`, ink: "text", style: "dashed", x: [from, to], y });
  }
  if (answer) {
    const y = [Math.max(answer.residuals.primal, answer.residuals.dual)];
    series.push({ label: "Checked answer", ink: "good", style: "dots", x: [answer.iteration], y });
  }
  const x = iterationAxis(history.curves);
  const guides = [toleranceGuide(tolerance), ...markGuides(history.marks, span ?? [0, x.max])];
  const labelsAbove = history.marks.length > 0;
  return { title: "Residuals", summary, x, y: { label: "", logarithmic: true }, series, guides, labelsAbove };
}

/** As a distance from its last value the objective fits a logarithmic axis whatever its sign. */
export function objectiveSpec({ history }: Plotted, asDistance: boolean): ChartSpec {
  const series = seriesOf(history, "objective", 2).map((curve): Series => {
    if (!asDistance) return { ...curve, unlisted: true };
    const last = curve.y.at(-1) ?? 0;
    const distances = curve.y.map((value) => Math.abs((value ?? last) - last));
    return { ...curve, label: "Distance", unlisted: true, x: curve.x.slice(0, -1), y: distances.slice(0, -1) };
  });
  const y = { label: "", logarithmic: asDistance || suitsLogAxis(series) };
  return { title: "Objective", summary: summarize("Objective", series), x: iterationAxis(history.curves), y, series };
}

export function groupSpec({ history, tolerance }: Plotted, group: "step" | "violation" | "gap"): ChartSpec {
  const title = { step: "Block steps", violation: "Constraint violations", gap: "Primal and dual gaps" }[group];
  const series = seriesOf(history, group, 0);
  const guides = group === "violation" ? [toleranceGuide(tolerance)] : [];
  const y = { label: "", logarithmic: true };
  return { title, summary: summarize(title, series), x: iterationAxis(history.curves), y, series, guides };
}

/** Only values that are all positive can go on a logarithmic axis, and only a wide range gains from one. */
export function suitsLogAxis(series: Series[]): boolean {
  const values = series.flatMap(({ y }) => y).filter((value) => value !== null);
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return least > 0 && values.some((value) => value >= 10 * least);
}

export function iterationAxis(curves: Curve[]): Axis & { max: number } {
  const last = Math.max(1, ...curves.map(({ iterations }) => iterations.at(-1) ?? 0));
  return { label: "Iteration", whole: true, min: 0, max: last };
}

export function toleranceGuide(tolerance: number): Guide {
  return { axis: "y", value: tolerance, ink: "good", style: "dashed", label: `tolerance ${formatNumber(tolerance)}` };
}

/** The marks in view. A change of phase always shows, and the others do where there is room. */
export function markGuides(marks: Mark[], [min, max]: Span): Guide[] {
  const inView = marks.filter(({ iteration }) => iteration >= min && iteration <= max);
  const guides: Guide[] = [];
  for (const { iteration, kind, label } of inView.sort(
    (a, b) => Number(b.kind === "phase") - Number(a.kind === "phase"),
  )) {
    const crowded = guides.some((guide) => Math.abs(guide.value - iteration) < (max - min) / MOST_MARKS);
    if (kind === "phase") guides.push({ axis: "x", value: iteration, ink: "text", style: "solid", label });
    else if (!crowded || inView.length <= MOST_MARKS)
      guides.push({ axis: "x", value: iteration, ink: "muted", style: "dotted", label });
  }
  return guides;
}

function seriesOf({ curves }: History, group: Curve["group"], firstInk: number): Series[] {
  return curves
    .filter((curve) => curve.group === group)
    .map(({ label, iterations, values }, k) => ({ label, ink: firstInk + k, style: "line", x: iterations, y: values }));
}

function summarize(title: string, series: Series[]): string {
  const ends = series.map(
    ({ label, x, y }) =>
      `${label} goes from ${formatNumber(y[0])} to ${formatNumber(y.at(-1))} at iteration ${formatCount(x.at(-1) ?? 0)}.`,
  );
  return [`${title} by iteration.`, ...ends].join(" ");
}
