// What Chart.js has no chart type for. Its axes, tooltips and zoom still apply.
import type { Chart, Plugin } from "chart.js";
import { formatNumber } from "../format";
import type { HeatMap } from "../messages";
import type { ChartSpec, Series } from "./spec";
import { translucent, type Theme } from "./theme";

const HEAT_INKS = { negative: 0, positive: 1 };
const SCALE_BAR = { gap: 8, width: 10 };
/** What a heat map leaves free on its right, for its colour scale. */
export const SCALE_WIDTH = 72;

/** A chart keeps its plugins for life, so this one asks what to paint each time. */
export function painter(current: () => { spec: ChartSpec; theme: Theme }): Plugin<"line"> {
  let painted: { heatMap: HeatMap; theme: Theme; image: HTMLCanvasElement } | undefined;
  return {
    id: "painter",
    beforeDraw({ ctx, width, height }) {
      ctx.fillStyle = current().theme.color("page");
      ctx.fillRect(0, 0, width, height);
    },
    beforeDatasetsDraw(chart) {
      const { spec, theme } = current();
      const { ctx, chartArea } = chart;
      ctx.save();
      ctx.beginPath();
      ctx.rect(chartArea.left, chartArea.top, chartArea.width, chartArea.height);
      ctx.clip();
      spec.series.forEach((series, k) => {
        const color = theme.color(series.ink);
        if (series.style === "stems") paintStems(chart, k, color);
        if (series.style === "bars") paintBars(chart, series, color);
        if (series.errors) paintErrorBars(chart, series, color);
      });
      if (spec.heatMap) {
        if (painted?.heatMap !== spec.heatMap || painted.theme !== theme) {
          painted = { heatMap: spec.heatMap, theme, image: heatImage(spec.heatMap, theme) };
        }
        paintHeatMap(chart, spec.heatMap, painted.image);
        ctx.strokeStyle = theme.color("border");
        ctx.strokeRect(chartArea.left, chartArea.top, chartArea.width, chartArea.height);
      }
      ctx.restore();
      if (spec.heatMap) paintScale(chart, largestMagnitude(spec.heatMap), theme);
    },
  };
}

function largestMagnitude({ cells }: HeatMap): number {
  return cells.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

function paintStems(chart: Chart, dataset: number, color: string): void {
  const { ctx, scales } = chart;
  const zero = scales.y.getPixelForValue(0);
  ctx.beginPath();
  for (const { x, y } of chart.getDatasetMeta(dataset).data) {
    ctx.moveTo(x, zero);
    ctx.lineTo(x, y);
  }
  ctx.strokeStyle = color;
  ctx.lineWidth = 1.25;
  ctx.stroke();
}

function paintBars({ ctx, scales }: Chart, { x, y }: Series, color: string): void {
  const zero = scales.x.getPixelForValue(0);
  const thickness = Math.min(28, 0.7 * Math.abs(scales.y.getPixelForValue(1) - scales.y.getPixelForValue(0)));
  ctx.fillStyle = color;
  y.forEach((place, k) => {
    if (place === null) return;
    ctx.fillRect(
      zero,
      scales.y.getPixelForValue(place) - thickness / 2,
      scales.x.getPixelForValue(x[k]) - zero,
      thickness,
    );
  });
}

function paintErrorBars({ ctx, scales }: Chart, { x, y, errors }: Series, color: string): void {
  ctx.beginPath();
  y.forEach((value, k) => {
    const error = errors?.[k];
    if (value === null || !error) return;
    const at = scales.x.getPixelForValue(x[k]);
    const ends = [value - error, value + error].map((end) => scales.y.getPixelForValue(end));
    ctx.moveTo(at, ends[0]);
    ctx.lineTo(at, ends[1]);
    for (const end of ends) {
      ctx.moveTo(at - 2.5, end);
      ctx.lineTo(at + 2.5, end);
    }
  });
  ctx.strokeStyle = translucent(color, 55);
  ctx.lineWidth = 1;
  ctx.stroke();
}

function paintHeatMap({ ctx, scales }: Chart, { tile }: HeatMap, image: HTMLCanvasElement): void {
  const [left, right] = [0, image.width * tile[1]].map((edge) => scales.x.getPixelForValue(edge + 0.5));
  const [top, bottom] = [0, image.height * tile[0]].map((edge) => scales.y.getPixelForValue(edge + 0.5));
  // Smoothing would blur large cells, but without it small ones could fall between pixels.
  ctx.imageSmoothingEnabled = right - left < image.width || bottom - top < image.height;
  ctx.drawImage(image, left, top, right - left, bottom - top);
}

/** It is on the canvas, so that a saved picture has it too. */
function paintScale({ ctx, chartArea: { right, top, bottom, height } }: Chart, largest: number, theme: Theme): void {
  const left = right + SCALE_BAR.gap;
  const ramp = ctx.createLinearGradient(0, top, 0, bottom);
  [HEAT_INKS.positive, "page" as const, HEAT_INKS.negative].forEach((ink, k) =>
    ramp.addColorStop(k / 2, theme.color(ink)),
  );
  ctx.save();
  ctx.fillStyle = ramp;
  ctx.fillRect(left, top, SCALE_BAR.width, height);
  ctx.strokeStyle = theme.color("border");
  ctx.strokeRect(left, top, SCALE_BAR.width, height);
  ctx.fillStyle = theme.color("muted");
  ctx.font = `11px ${theme.font}`;
  ctx.textAlign = "left";
  (["top", "middle", "bottom"] as const).forEach((baseline, k) => {
    ctx.textBaseline = baseline;
    ctx.fillText(formatNumber((1 - k) * largest, 3), left + SCALE_BAR.width + 4, top + (k * height) / 2);
  });
  ctx.restore();
}

/** One pixel a cell. The sign picks the colour and the size its strength, so a zero is the background. */
function heatImage(heatMap: HeatMap, theme: Theme): HTMLCanvasElement {
  const image = document.createElement("canvas");
  image.height = Math.ceil(heatMap.rows / heatMap.tile[0]);
  image.width = heatMap.cells.length / image.height;
  const context = image.getContext("2d");
  if (!context) return image;
  const largest = largestMagnitude(heatMap);
  for (const [sign, ink] of [
    [-1, HEAT_INKS.negative],
    [1, HEAT_INKS.positive],
  ]) {
    context.fillStyle = theme.color(ink);
    heatMap.cells.forEach((value, k) => {
      if (Math.sign(value) !== sign) return;
      context.globalAlpha = Math.abs(value) / largest;
      context.fillRect(Math.floor(k / image.height), k % image.height, 1, 1);
    });
  }
  return image;
}
