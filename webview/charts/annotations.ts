import type { AnnotationOptions, LabelOptions } from "chartjs-plugin-annotation";
import type { ChartSpec, Guide } from "./spec";
import { translucent, type Theme } from "./theme";

const LANE_HEIGHT = 19;
const DASHES: Record<Guide["style"], number[]> = { solid: [], bold: [], dashed: [6, 4], dotted: [2, 3] };

export function toAnnotations({ guides = [], shadeAbove }: ChartSpec, theme: Theme): AnnotationOptions[] {
  const annotations = guides.map((guide): AnnotationOptions => ({
    type: "line",
    scaleID: guide.axis,
    value: guide.value,
    // A tolerance belongs in view even when no curve gets near it.
    adjustScaleRange: guide.axis === "y",
    drawTime: "beforeDatasetsDraw",
    borderColor: guide.style === "dotted" ? translucent(theme.color(guide.ink), 70) : theme.color(guide.ink),
    borderWidth: guide.style === "bold" ? 2 : guide.style === "dotted" ? 1 : 1.25,
    borderDash: DASHES[guide.style],
    label: toLabel(guide, theme),
  }));
  if (shadeAbove === undefined) return annotations;
  const backgroundColor = translucent(theme.color("bad"), 7);
  const shade = { yMin: shadeAbove, backgroundColor, borderWidth: 0, adjustScaleRange: false };
  return [{ type: "box", drawTime: "beforeDatasetsDraw", ...shade }, ...annotations];
}

function toLabel({ axis, label, ink, style, lane = 0 }: Guide, theme: Theme): LabelOptions {
  return {
    display: label !== undefined,
    content: label ?? "",
    // Over the other guides, but under the curves.
    z: 1,
    position: "start",
    yAdjust: axis === "x" ? lane * LANE_HEIGHT : 0,
    color: theme.color(ink),
    backgroundColor: theme.color("page"),
    borderRadius: 3,
    padding: { x: 4, y: 2 },
    font: { family: theme.font, size: 11, weight: style === "bold" ? "bold" : "normal" },
  };
}
