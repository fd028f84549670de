import type { ChartDataset } from "chart.js";
import type { ChartSpec, Series } from "./spec";
import { translucent, type Theme } from "./theme";

/** `value` is what was measured. It differs from `y` only for a zero on a logarithmic axis. */
export interface Point {
  x: number;
  y: number | null;
  value: number | null;
  name?: string;
  error?: number | null;
}

type Dataset = ChartDataset<"line", Point[]>;

const WIDTHS: Record<Series["style"], number> = {
  line: 1.5,
  bold: 2.25,
  faint: 1,
  dashed: 1.5,
  marked: 1.5,
  dots: 1.5,
  ring: 2,
  stems: 0,
  bars: 0,
};
/** A curve this short shows its points, or a run of one iteration would show nothing. */
const FEW_POINTS = 12;

export function toDatasets(spec: ChartSpec, theme: Theme, hidden: ReadonlySet<string>): Dataset[] {
  const floor = spec.y.logarithmic ? logFloor(spec) : -Infinity;
  return spec.series.map((series) => {
    const color = series.style === "faint" ? translucent(theme.color(series.ink), 45) : theme.color(series.ink);
    const data = series.x.map((x, k): Point => {
      const value = series.y[k];
      return {
        x,
        y: value === null ? null : Math.max(value, floor),
        value,
        name: series.names?.[k],
        error: series.errors?.[k],
      };
    });
    const fill = series.style === "ring" ? "transparent" : color;
    const radius = pointRadius(series);
    return {
      label: series.label,
      data,
      hidden: hidden.has(series.label),
      borderColor: color,
      backgroundColor: fill,
      hoverBorderColor: color,
      hoverBackgroundColor: fill,
      borderWidth: WIDTHS[series.style],
      borderDash: series.style === "dashed" ? [6, 4] : [],
      borderJoinStyle: "round",
      // A dot at the end of the axis may overhang it.
      clip: series.style === "dots" || series.style === "ring" ? radius + 1 : 0,
      showLine: !["dots", "ring", "stems", "bars"].includes(series.style),
      // Zeros get no dot, so that the sparsity shows at a glance.
      pointRadius: series.style === "stems" ? series.y.map((value) => (value === 0 ? 0 : radius)) : radius,
      pointHoverRadius: Math.max(3.5, radius + 1),
      order: series.style === "faint" ? 2 : series.style === "line" ? 1 : 0,
    };
  });
}

/** A logarithmic axis has no zero, so zeros are drawn a decade under everything else. */
function logFloor({ series, guides = [] }: ChartSpec): number {
  const values = [
    ...series.flatMap(({ y }) => y),
    ...guides.filter(({ axis }) => axis === "y").map(({ value }) => value),
  ];
  const least = values.reduce<number>(
    (low, value) => (value !== null && value > 0 ? Math.min(low, value) : low),
    Infinity,
  );
  return Number.isFinite(least) ? least / 10 : Number.EPSILON;
}

function pointRadius({ style, x }: Series): number {
  if (style === "bars") return 0;
  if (style === "dots") return 4;
  if (style === "ring") return 7;
  if (style === "stems") return x.length > 400 ? 1.5 : 2.75;
  if ((style === "dashed" || style === "faint") && x.length > 1) return 0;
  return style === "marked" || x.length <= FEW_POINTS ? 2 : 0;
}
