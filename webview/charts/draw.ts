import {
  Chart,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  SubTitle,
  Title,
  Tooltip,
} from "chart.js";
import annotationPlugin from "chartjs-plugin-annotation";
import zoomPlugin from "chartjs-plugin-zoom";
import { LANE_HEIGHT } from "./annotations";
import { toDatasets, type Point } from "./datasets";
import { toOptions, zoomOptions } from "./options";
import { painter, SCALE_WIDTH } from "./painters";
import type { ChartSpec, Span } from "./spec";
import type { Theme } from "./theme";

Chart.register(
  LineController,
  LineElement,
  PointElement,
  LinearScale,
  LogarithmicScale,
  Legend,
  Title,
  SubTitle,
  Tooltip,
);
Chart.register(annotationPlugin, zoomPlugin);

const PNG = { width: 800, height: 450, heading: 90, pixelRatio: 2 };

export interface Scene {
  spec: ChartSpec;
  theme: Theme;
  span?: Span;
  /** The labels of the series that are switched off. */
  hidden: ReadonlySet<string>;
  /** If given, the chart can be zoomed and panned. */
  onSpan?: (span: Span) => void;
}

/** A chart on a canvas, which can be redrawn many times a second. */
export class Drawing {
  private readonly chart: Chart<"line", Point[]>;

  constructor(
    canvas: HTMLCanvasElement,
    private scene: Scene,
  ) {
    this.chart = new Chart(canvas, { type: "line", ...configure(scene), plugins: [painter(() => this.scene)] });
  }

  redraw(scene: Scene): void {
    this.scene = scene;
    Object.assign(this.chart, configure(scene));
    this.chart.update();
  }

  /** The values of the two axes under the pointer. */
  valuesAt({ offsetX, offsetY }: MouseEvent): { x?: number; y?: number } {
    const { x, y } = this.chart.scales;
    return { x: x.getValueForPixel(offsetX), y: y.getValueForPixel(offsetY) };
  }

  destroy(): void {
    this.chart.destroy();
  }
}

/** The scene at a fixed size, with the title and the legend that the page shows outside the canvas. In base 64. */
export function toPng(scene: Scene): string {
  const { spec, theme, hidden } = scene;
  const { data, options } = configure({ ...scene, onSpan: undefined });
  const text = { color: theme.color("text"), font: { family: theme.font, size: 12 } };
  const listed = spec.series.filter(({ unlisted, label }) => !unlisted && !hidden.has(label)).map(({ label }) => label);
  const labels = {
    ...text,
    boxHeight: 0,
    boxWidth: 24,
    filter: (item: { text: string }) => listed.includes(item.text),
  };
  const plugins = {
    ...options.plugins,
    title: { display: true, text: spec.title, ...text, font: { ...text.font, size: 14 }, padding: 4 },
    subtitle: { display: true, text: spec.subtitle ?? "", ...text, padding: { bottom: LANE_HEIGHT } },
    legend: { display: listed.length > 0, position: "bottom" as const, labels },
  };
  const padding = { top: 16, bottom: 16, left: 16, right: spec.heatMap ? 16 + SCALE_WIDTH : 16 };
  const canvas = Object.assign(document.createElement("canvas"), {
    width: PNG.width,
    height: Math.max(PNG.height, (spec.height ?? 0) + PNG.heading),
  });
  const chart = new Chart(canvas, {
    type: "line",
    data,
    plugins: [painter(() => scene)],
    options: { ...options, plugins, responsive: false, devicePixelRatio: PNG.pixelRatio, layout: { padding } },
  });
  const address = chart.toBase64Image();
  chart.destroy();
  return address.slice(address.indexOf(",") + 1);
}

function configure({ spec, theme, span, hidden, onSpan }: Scene): {
  data: { datasets: ReturnType<typeof toDatasets> };
  options: ReturnType<typeof toOptions>;
} {
  const options = toOptions(spec, theme, span);
  if (onSpan) options.plugins = { ...options.plugins, zoom: zoomOptions(spec.x, onSpan, theme) };
  return { data: { datasets: toDatasets(spec, theme, hidden) }, options };
}
