import type { AxisLabels } from "../../solver/model/labels";
import { sizeOf } from "../../solver/model/problem";
import type { Axis, ChartSpec } from "../charts/spec";
import { withMargin } from "../charts/ticks";
import { counted, formatCount, formatNumber, formatShape } from "../format";
import type { Bars, HeatMap, Picture, VariableRow } from "../messages";

const BAR_PITCH = 20;
const AXIS_HEIGHT = 44;

export function pictureSpec(picture: Picture): ChartSpec {
  const { name, shape, least, greatest } = picture.row;
  const facts = `${describeVariable(picture.row)}, from ${formatNumber(least)} to ${formatNumber(greatest)}.`;
  if (picture.kind === "bars") return { title: name, subtitle: facts, ...barSpec(name, picture) };
  if (picture.kind === "heatMap") {
    const x = entryAxis("Column", picture.cols, picture.labels?.[1]);
    const y = { ...entryAxis("Row", picture.rows, picture.labels?.[0]), reversed: true };
    // Cells are square, unless that would leave a sliver.
    const aspect = Math.max(0.75, picture.cols / picture.rows);
    return {
      title: name,
      subtitle: facts,
      summary: `Heat map of ${name}: ${facts}`,
      x,
      y,
      series: [],
      heatMap: picture,
      aspect,
    };
  }
  const { positions, values, names, labels } = picture;
  return {
    title: name,
    subtitle: facts,
    summary: `Stem plot of ${name}: ${facts}`,
    x: entryAxis("Entry", sizeOf(shape), labels, positions),
    y: { label: "" },
    series: [{ label: name, ink: 0, style: "stems", x: positions, y: values, names, unlisted: true }],
    guides: [{ axis: "y", value: 0, ink: "muted", style: "solid" }],
  };
}

function barSpec(name: string, { labels, values }: Bars): Omit<ChartSpec, "title"> {
  const x = values.map((value) => value ?? 0);
  const y = values.map((value, k) => (value === null ? null : k + 1));
  const [least, greatest] = [Math.min(0, ...x), Math.max(0, ...x)];
  const [min, max] = least === greatest ? [-1, 1] : withMargin({ label: "" }, least, greatest);
  return {
    summary: `Bars of ${name}: ${labels.map((label, k) => `${label} ${formatNumber(values[k])}`).join("; ")}.`,
    x: { label: "", min: least === 0 && greatest > 0 ? 0 : min, max },
    y: { ...entryAxis("", labels.length, labels), reversed: true },
    series: [{ label: name, ink: 0, style: "bars", x, y, names: labels, unlisted: true }],
    guides: [{ axis: "x", value: 0, ink: "muted", style: "solid" }],
    height: AXIS_HEIGHT + BAR_PITCH * labels.length,
  };
}

export function describeVariable({ shape, nonzeros, rank }: VariableRow): string {
  const size = shape.length === 1 ? counted(shape[0], "entry", "entries") : formatShape(shape);
  const sparsity = `${formatCount(nonzeros)} nonzero (${formatNumber((100 * nonzeros) / sizeOf(shape), 3)}%)`;
  return [size, ...(rank === null ? [] : [`rank ${rank}`]), sparsity].join(", ");
}

/** What the cell at this point of the chart holds, if there is one. */
export function describeCell(
  { rows, cols, tile, cells, labels }: HeatMap,
  { x = 0, y = 0 }: { x?: number; y?: number },
): string | undefined {
  const [row, col] = [Math.round(y), Math.round(x)];
  if (row < 1 || row > rows || col < 1 || col > cols) return undefined;
  const value = cells[Math.floor((col - 1) / tile[1]) * Math.ceil(rows / tile[0]) + Math.floor((row - 1) / tile[0])];
  return `${tile[0] * tile[1] > 1 ? "Largest near " : ""}[${labels?.[0]?.[row - 1] ?? row}, ${labels?.[1]?.[col - 1] ?? col}]: ${formatNumber(value, 6)}`;
}

function entryAxis(label: string, count: number, labels?: AxisLabels | null, places?: number[]): Axis {
  const names = labels ? new Map(labels.map((name, k) => [places?.[k] ?? k + 1, name])) : undefined;
  return { label: names ? "" : label, names, whole: true, min: 0.5, max: count + 0.5 };
}
