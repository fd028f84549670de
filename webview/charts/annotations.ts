import type { Chart } from "chart.js";
import type { AnnotationOptions, LabelOptions } from "chartjs-plugin-annotation";
import { assignLanes } from "./lanes";
import type { ChartSpec, Guide } from "./spec";
import { translucent, type Theme } from "./theme";

const FONT_SIZE = 11;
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
  const annotations = guides.map((guide): AnnotationOptions => ({
    type: "line",
    scaleID: guide.axis,
    value: guide.value,
    // A tolerance belongs in view even when no curve gets near it.
    adjustScaleRange: guide.axis === "y",
    drawTime: "beforeDatasetsDraw",
    borderColor: guide.style === "dotted" ? translucent(theme.color(guide.ink), 70) : theme.color(guide.ink),
    ...STROKES[guide.style],
    label: guide.label ? { ...labelLook(guide, theme), ...labelPlace(guide, spec, theme) } : undefined,
  }));
  if (shadeAbove === undefined) return annotations;
  const backgroundColor = translucent(theme.color("bad"), 7);
  const shade = { yMin: shadeAbove, backgroundColor, borderWidth: 0, adjustScaleRange: false };
  return [{ type: "box", drawTime: "beforeDatasetsDraw", ...shade }, ...annotations];
}

function labelLook({ label = "", ink, style }: Guide, theme: Theme): LabelOptions {
  return {
    content: label,
    // Over the other guides, but under the curves.
    z: 1,
    color: theme.color(ink),
    backgroundColor: theme.color("page"),
    borderRadius: 3,
    padding: PADDING,
    font: { family: theme.font, size: FONT_SIZE, weight: weightOf(style) },
  };
}

/** Where labels collide depends on the chart's width and zoom, so Chart.js asks again at each layout. */
function labelPlace(guide: Guide, { guides = [], labelsAbove }: ChartSpec, theme: Theme): Partial<LabelOptions> {
  if (guide.axis === "y") return { display: true, position: "start", yAdjust: -LANE_HEIGHT / 2 };
  if (guide.labelBelow) return { display: true, position: "end" };
  const rivals = guides.filter(({ axis, label, labelBelow }) => axis === "x" && label && !labelBelow);
  const laneIn = ({ ctx, scales, chartArea }: Chart): number | undefined => {
    // Chart.js also asks before the first layout.
    if (!chartArea) return undefined;
    const places = rivals.slice(0, rivals.indexOf(guide) + 1).map(({ value, label = "", style }) => {
      ctx.font = `${weightOf(style)} ${FONT_SIZE}px ${theme.font}`;
      return { at: scales.x.getPixelForValue(value), width: ctx.measureText(label).width + 4 * PADDING.x };
    });
    return assignLanes(places, chartArea, labelsAbove ? 1 : rivals.length).at(-1);
  };
  return {
    position: "start",
    display: ({ chart }) => laneIn(chart) !== undefined,
    yAdjust: ({ chart }) => (labelsAbove ? -1 : (laneIn(chart) ?? 0)) * LANE_HEIGHT,
  };
}

function weightOf(style: Guide["style"]): "bold" | "normal" {
  return style === "bold" ? "bold" : "normal";
}
