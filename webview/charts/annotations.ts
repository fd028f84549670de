import type { Chart } from "chart.js";
import type { AnnotationOptions, LabelAnnotationOptions as Label } from "chartjs-plugin-annotation";
import { assignLanes, type Place } from "./lanes";
import type { ChartSpec, Guide } from "./spec";
import { translucent, type Theme } from "./theme";

const FONT_SIZE = 11;
const INSET = 2;
const PADDING = { x: 4, y: 2 };
export const LANE_HEIGHT = 19;
const STROKES: Record<Guide["style"], { borderWidth: number; borderDash?: number[] }> = {
  solid: { borderWidth: 1.25 },
  bold: { borderWidth: 2 },
  dashed: { borderWidth: 1.25, borderDash: [6, 4] },
  dotted: { borderWidth: 1, borderDash: [2, 3] },
  labelOnly: { borderWidth: 0 },
};

export function toAnnotations(spec: ChartSpec, theme: Theme): AnnotationOptions[] {
  const { guides = [], shadeAbove } = spec;
  const labelled = guides.filter(({ label }) => label);
  const labels = labelled.map((guide): AnnotationOptions => ({
    ...labelLook(guide, theme),
    ...(guide.axis === "x" ? uprightPlace(guide, spec, theme) : levelPlace(guide)),
  }));
  const shade = { yMin: shadeAbove, backgroundColor: translucent(theme.color("bad"), 7), borderWidth: 0 };
  const shades: AnnotationOptions[] = shadeAbove === undefined ? [] : [{ type: "box", ...shade }];
  // In this order each is drawn over the one before, and all are under the curves.
  return [...shades, ...guides.map((guide) => toLine(guide, theme)), ...labels].map((annotation) => ({
    adjustScaleRange: false,
    drawTime: "beforeDatasetsDraw",
    ...annotation,
  }));
}

function toLine({ axis, value, ink, style }: Guide, theme: Theme): AnnotationOptions {
  return {
    type: "line",
    scaleID: axis,
    value,
    // A tolerance belongs in view even when no curve gets near it.
    adjustScaleRange: axis === "y",
    borderColor: style === "dotted" ? translucent(theme.color(ink), 70) : theme.color(ink),
    ...STROKES[style],
  };
}

function labelLook({ label = "", ink, style }: Guide, theme: Theme): Label & { type: "label" } {
  return {
    type: "label",
    content: label,
    color: theme.color(ink),
    backgroundColor: theme.color("page"),
    borderRadius: 3,
    padding: PADDING,
    font: { family: theme.font, size: FONT_SIZE, weight: weightOf(style) },
  };
}

function levelPlace({ value }: Guide): Partial<Label> {
  return {
    xValue: ({ chart }) => chart.scales.x.min,
    yValue: value,
    position: { x: "start", y: "end" },
    xAdjust: INSET,
    yAdjust: -INSET,
  };
}

/** Where labels collide depends on the chart's width and zoom, so Chart.js asks again at each layout. */
function uprightPlace(guide: Guide, { guides = [], labelsAbove }: ChartSpec, theme: Theme): Partial<Label> {
  const rivals = guides.filter(
    ({ axis, label, labelBelow }) => axis === "x" && label && !labelBelow === !guide.labelBelow,
  );
  const placeIn = ({ ctx, scales: { x }, chartArea }: Chart): Place | undefined => {
    // Chart.js also asks before the first layout.
    if (!chartArea) return undefined;
    const inView = rivals.filter(({ value }) => value >= x.min && value <= x.max);
    const wanted = inView.slice(0, inView.indexOf(guide) + 1).map(({ value, label = "", style }) => {
      ctx.font = `${weightOf(style)} ${FONT_SIZE}px ${theme.font}`;
      const [at, width] = [x.getPixelForValue(value), ctx.measureText(label).width + 2 * PADDING.x];
      if (labelsAbove) return { start: at - width / 2, width };
      // Inside the chart it flies from its line like a flag, to the left if there is room.
      return { start: at - width - INSET >= chartArea.left ? at - width - INSET : at + INSET, width };
    });
    return assignLanes(wanted, chartArea, labelsAbove ? 1 : rivals.length).at(-1);
  };
  const drop = (chart: Chart): number =>
    labelsAbove ? -LANE_HEIGHT : INSET + (placeIn(chart)?.lane ?? 0) * LANE_HEIGHT;
  return {
    display: ({ chart }) => placeIn(chart) !== undefined,
    position: { x: "start", y: guide.labelBelow ? "end" : "start" },
    xValue: ({ chart }) => chart.scales.x.min,
    yValue: ({ chart }) => chart.scales.y[guide.labelBelow ? "min" : "max"],
    xAdjust: ({ chart }) => (placeIn(chart)?.start ?? 0) - chart.scales.x.left,
    yAdjust: ({ chart }) => (guide.labelBelow ? -drop(chart) : drop(chart)),
  };
}

function weightOf(style: Guide["style"]): "bold" | "normal" {
  return style === "bold" ? "bold" : "normal";
}
