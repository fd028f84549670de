import type { Estimate, SweepPoint } from "../../solver/model/report";
import type { Axis, ChartSpec, Series } from "../charts/spec";
import { withMargin } from "../charts/ticks";
import { suitsLogAxis } from "../convergence/specs";
import { counted, formatNumber } from "../format";
import type { Sweep, VariablePath } from "../messages";

/** One for each colour; the other entries are drawn faintly. */
const NAMED_ENTRIES = 8;

export type SweepMeasure = "Path" | "Nonzeros" | "Iterations";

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

  const where = (solved: boolean): (number | null)[] =>
    sweep.points.map((point) => ((point.status === "solved") === solved ? point.iterations : null));
  const series = [line("Iterations", where(true))];
  if (sweep.points.some(({ status }) => status !== "solved")) {
    series.push({ ...line("Not solved", where(false)), ink: "bad", style: "dots", unlisted: false });
  }
  return spec(`Iterations against ${sweep.name}`, series, { logarithmic: suitsLogAxis(series), whole: true });
}

/** What a sweep has a number for at each value. An output that is named "objective" hides the objective. */
export function quantitiesOf({ points }: Sweep): string[] {
  return [...new Set([...(points.at(0)?.outputs.map(({ name }) => name) ?? []), "objective"])];
}

export function estimateAt({ outputs, objective }: SweepPoint, quantity: string): Estimate {
  return outputs.find(({ name }) => name === quantity) ?? objective;
}

/** One quantity against another, or against the swept value if there is no other. */
export function quantitySpec(sweep: Sweep, up: string, across?: string): ChartSpec {
  const { name, least } = sweep;
  const dots = sweep.points
    .flatMap((point, index) => {
      const x = across === undefined ? point.value : estimateAt(point, across).mean;
      return x === null ? [] : { index, x, value: point.value, ...estimateAt(point, up) };
    })
    .sort((a, b) => a.x - b.x);
  const seriesOf = (some: typeof dots): Pick<Series, "x" | "y" | "names"> => ({
    x: some.map(({ x }) => x),
    y: some.map(({ mean }) => mean),
    names: across === undefined ? undefined : some.map(({ value }) => `${up} at ${name} = ${formatNumber(value)}`),
  });
  const errors = sweep.average && dots.map(({ standardError }) => standardError);
  const style = across === undefined || isOneCurve(dots) ? "marked" : "dots";
  const series: Series[] = [{ label: up, ink: 0, style, unlisted: true, errors, ...seriesOf(dots) }];
  const best = dots.filter(({ index }) => index === least?.point);
  if (least && best.length > 0)
    series.push({ label: `Least ${least.output}`, ink: "good", style: "ring", ...seriesOf(best) });

  const title = `${up} against ${across ?? name}`;
  const reach = dots.flatMap(({ mean, standardError }) =>
    mean === null ? [] : [mean - (standardError ?? 0), mean + (standardError ?? 0)],
  );
  const subtitle =
    sweep.average &&
    `Mean and standard error over ${counted(sweep.average.values.length, "value")} of ${sweep.average.name}.`;
  return {
    title,
    subtitle,
    summary: `${title}, at ${counted(dots.length, "value")} of ${name}. ${subtitle ?? ""}`.trim(),
    series,
    x: across === undefined ? valueAxis(name, series[0].x) : axisAround({ label: across }, series[0].x),
    y: axisAround({ label: up, logarithmic: across === undefined && !errors && suitsLogAxis(series) }, reach),
  };
}

/** Whether a line from left to right joins the points in the order of the sweep. A step back within noise is no turn. */
function isOneCurve(dots: { index: number; x: number }[]): boolean {
  const xs = dots.toSorted((a, b) => a.index - b.index).map(({ x }) => x);
  const noise = 1e-3 * (Math.max(...xs) - Math.min(...xs));
  const steps = xs.slice(1).map((x, k) => x - xs[k]);
  return steps.every((step) => step >= -noise) || steps.every((step) => step <= noise);
}

function axisAround(axis: Axis, values: number[]): Axis {
  const [least, greatest] = [Math.min(...values), Math.max(...values)];
  if (!(least < greatest) || (axis.logarithmic && least <= 0)) return axis;
  const [min, max] = withMargin(axis, least, greatest);
  return { ...axis, min, max };
}

/** Logarithmic when the values are in even ratios and not in even steps. */
function valueAxis(label: string, rising: number[]): Axis {
  const [min, max] = [rising[0], rising[rising.length - 1]];
  const logarithmic = min > 0 && rising.length > 2 && rising[1] - min < (0.99 * (max - min)) / (rising.length - 1);
  return min < max ? { label, logarithmic, min, max } : { label };
}
