import type { Axis, ChartSpec, Series } from "../charts/spec";
import { suitsLogAxis } from "../convergence/specs";
import { counted } from "../format";
import type { Sweep, VariablePath } from "../messages";

/** One for each colour; the other entries are drawn faintly. */
const NAMED_ENTRIES = 8;

export type SweepMeasure = "Path" | "Nonzeros" | "Objective" | "Iterations";

export function sweepSpec(sweep: Sweep, measure: SweepMeasure, path: VariablePath | undefined): ChartSpec {
  // Chart.js looks points up by bisection, so they must rise.
  const order = sweep.points.map((_, k) => k).sort((a, b) => sweep.points[a].value - sweep.points[b].value);
  const x = order.map((k) => sweep.points[k].value);
  const line = (label: string, values: (number | null)[]): Series => ({
    label,
    ink: 0,
    style: "marked",
    unlisted: true,
    x,
    y: order.map((k) => values[k]),
  });
  const spec = (title: string, series: Series[], y: Partial<Axis> = {}): ChartSpec => ({
    title,
    series,
    x: valueAxis(sweep.name, x),
    y: { label: "", ...y },
    summary: `${title}, at ${counted(x.length, "value")} of ${sweep.name}.`,
  });

  if (measure === "Path" && path) {
    const series = path.entries.map(({ name, values }, k): Series => ({
      ...line(name, values),
      ...(k < NAMED_ENTRIES ? { ink: k, style: "line", unlisted: false } : { ink: "muted", style: "faint" }),
    }));
    return spec(`Path of ${path.name}`, series);
  }
  if (measure === "Nonzeros" && path)
    return spec(`Nonzeros of ${path.name}`, [line("Nonzeros", path.nonzeros)], { whole: true });

  const key = measure === "Objective" ? "objective" : "iterations";
  const where = (solved: boolean): (number | null)[] =>
    sweep.points.map((point) => ((point.status === "solved") === solved ? point[key] : null));
  const series = [line(measure, where(true))];
  if (key === "iterations" && sweep.points.some(({ status }) => status !== "solved")) {
    series.push({ ...line("Not solved", where(false)), ink: "bad", style: "dots", unlisted: false });
  }
  return spec(`${measure} against ${sweep.name}`, series, {
    logarithmic: suitsLogAxis(series),
    whole: key === "iterations",
  });
}

/** Logarithmic when the values are in even ratios and not in even steps. */
function valueAxis(label: string, rising: number[]): Axis {
  const [min, max] = [rising[0], rising[rising.length - 1]];
  const logarithmic = min > 0 && rising.length > 2 && rising[1] - min < (0.99 * (max - min)) / (rising.length - 1);
  return min < max ? { label, logarithmic, min, max } : { label };
}
