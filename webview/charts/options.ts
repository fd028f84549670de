import type { ChartOptions, ScaleOptions, TooltipItem } from "chart.js";
import { formatCount, formatNumber } from "../format";
import { LANE_HEIGHT, toAnnotations } from "./annotations";
import type { Point } from "./datasets";
import { SCALE_WIDTH } from "./painters";
import type { Axis, ChartSpec, Span } from "./spec";
import type { Theme } from "./theme";
import { namedTicks, shorten, tickLabel, ticksOf, withMargin } from "./ticks";

type Options = ChartOptions<"line">;
type Plugins = NonNullable<Options["plugins"]>;

/** Wide enough for most labels, so that charts above each other line up. */
const Y_AXIS_WIDTH = 54;
const TICK_SPACING = { x: 70, y: 26 };
const NAME_SPACING = { x: 24, y: 16 };
const LETTER_WIDTH = 6.5;

export function toOptions(spec: ChartSpec, theme: Theme, span: Span | undefined): Options {
  const x = span ? { ...spec.x, min: span[0], max: span[1] } : spec.x;
  return {
    animation: false,
    maintainAspectRatio: false,
    parsing: false,
    interaction: {
      mode: "nearest",
      axis: hasBars(spec) ? "y" : spec.series.length > 12 ? "xy" : "x",
      intersect: false,
    },
    layout: { padding: { top: spec.labelsAbove ? LANE_HEIGHT : 4, right: spec.heatMap ? SCALE_WIDTH : 6 } },
    scales: { x: toScale("x", x, spec, theme), y: toScale("y", spec.y, spec, theme) },
    plugins: {
      legend: { display: false },
      tooltip: toTooltip(spec, theme),
      annotation: { clip: !spec.labelsAbove, annotations: toAnnotations(spec, theme) },
    },
  };
}

/** Dragging pans. The wheel zooms only with Ctrl held, so that it still scrolls the page. */
export function zoomOptions({ min, max, whole }: Axis, onSpan: (span: Span) => void, theme: Theme): Plugins["zoom"] {
  const report: (context: { chart: { scales: Record<string, { min: number; max: number }> } }) => void = ({ chart }) =>
    onSpan([chart.scales.x.min, chart.scales.x.max]);
  const selection = { borderColor: theme.color(0), borderWidth: 1, backgroundColor: theme.color("grid") };
  return {
    limits: { x: { min, max, minRange: whole ? 4 : undefined } },
    pan: { enabled: true, mode: "x", onPan: report, onPanStart: ({ event }) => !event.srcEvent.shiftKey },
    zoom: {
      mode: "x",
      wheel: { enabled: true, modifierKey: "ctrl" },
      pinch: { enabled: true },
      drag: { enabled: true, modifierKey: "shift", ...selection },
      onZoom: report,
    },
  };
}

function toScale(
  id: "x" | "y",
  axis: Axis,
  { heatMap }: ChartSpec,
  theme: Theme,
): ScaleOptions<"linear" | "logarithmic"> {
  const text = { color: theme.color("muted"), font: { family: theme.font, size: 11 } };
  const options: Omit<ScaleOptions<"linear">, "type"> = {
    min: axis.min,
    max: axis.max,
    reverse: axis.reversed,
    bounds: "data",

    title: { display: axis.label !== "", text: axis.label, padding: id === "x" ? 0 : 2, ...text },
    grid: { display: !heatMap && !axis.names, color: theme.color("grid"), drawTicks: false },
    border: { color: theme.color("border") },
    ticks: {
      ...text,
      padding: 6,
      maxRotation: axis.names && id === "x" ? 90 : 0,
      autoSkip: id === "x" && !axis.names,
      callback(value, _, ticks) {
        const name = axis.names?.get(Number(value));
        if (name === undefined)
          return tickLabel(
            Number(value),
            ticks.map((tick) => tick.value),
            axis,
          );
        // Names may take two fifths of the chart.
        return shorten(name, (0.4 * (id === "x" ? this.chart.height : this.chart.width)) / LETTER_WIDTH);
      },
    },
    afterDataLimits(scale) {
      if (axis.min === undefined) [scale.min, scale.max] = withMargin(axis, scale.min, scale.max);
    },
    afterBuildTicks(scale) {
      const length = id === "x" ? scale.chart.width : scale.chart.height - 40;
      const values = axis.names
        ? namedTicks(axis.names, scale.min, scale.max, length / NAME_SPACING[id])
        : ticksOf(axis, scale.min, scale.max, Math.max(4, Math.min(8, length / TICK_SPACING[id])));
      scale.ticks = values.map((value) => ({ value }));
    },
    afterFit(scale) {
      if (id === "y") scale.width = Math.max(scale.width, Y_AXIS_WIDTH);
    },
  };
  return axis.logarithmic ? { type: "logarithmic", ...options } : { type: "linear", ...options };
}

function hasBars({ series }: ChartSpec): boolean {
  return series.some(({ style }) => style === "bars");
}

function toTooltip(spec: ChartSpec, theme: Theme): Plugins["tooltip"] {
  const { x, guides = [] } = spec;
  const pointOf = (item: TooltipItem<"line">): Point => item.raw as Point;
  const font = { family: theme.font, size: 12 };
  return {
    backgroundColor: theme.color("page"),
    borderColor: theme.color("border"),
    borderWidth: 1,
    titleColor: theme.color("text"),
    bodyColor: theme.color("text"),
    footerColor: theme.color("muted"),
    titleFont: font,
    bodyFont: font,
    footerFont: { ...font, weight: "normal" },
    cornerRadius: 3,
    boxWidth: 8,
    boxHeight: 8,
    boxPadding: 4,
    multiKeyBackground: "transparent",
    callbacks: {
      title: ([item]) =>
        hasBars(spec) || x.names
          ? ""
          : item && `${x.label} ${x.whole ? formatCount(pointOf(item).x) : `= ${formatNumber(pointOf(item).x)}`}`,
      label: (item) => {
        const { name = item.dataset.label, x: length, value, error } = pointOf(item);
        return `${name}: ${formatNumber(hasBars(spec) ? length : value, 7)}${error ? ` ± ${formatNumber(error, 2)}` : ""}`;
      },
      footer: ([item]) =>
        guides.flatMap(({ axis, value, label }) =>
          axis === "x" && label && item && value === pointOf(item).x ? label : [],
        ),
    },
  };
}
