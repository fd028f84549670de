import { sizeOf } from "../../solver/model/problem";
import type { Axis, ChartSpec } from "../charts/spec";
import { counted, formatCount, formatNumber, formatShape } from "../format";
import type { HeatMap, Picture, VariableRow } from "../messages";

export function pictureSpec(picture: Picture): ChartSpec {
  const { name, shape, least, greatest } = picture.row;
  const facts = `${describeVariable(picture.row)}, from ${formatNumber(least)} to ${formatNumber(greatest)}.`;
  if (picture.kind === "heatMap") {
    const [x, y] = [entryAxis("Column", picture.cols), { ...entryAxis("Row", picture.rows), reversed: true }];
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
  const { positions, values, names } = picture;
  return {
    title: name,
    subtitle: facts,
    summary: `Stem plot of ${name}: ${facts}`,
    x: entryAxis("Entry", sizeOf(shape)),
    y: { label: "" },
    series: [{ label: name, ink: 0, style: "stems", x: positions, y: values, names, unlisted: true }],
    guides: [{ axis: "y", value: 0, ink: "muted", style: "solid" }],
  };
}

export function describeVariable({ shape, nonzeros, rank }: VariableRow): string {
  const size = shape.length === 1 ? counted(shape[0], "entry", "entries") : formatShape(shape);
  const sparsity = `${formatCount(nonzeros)} nonzero (${formatNumber((100 * nonzeros) / sizeOf(shape), 3)}%)`;
  return [size, ...(rank === null ? [] : [`rank ${rank}`]), sparsity].join(", ");
}

/** What the cell at this point of the chart holds, if there is one. */
export function describeCell(
  { rows, cols, tile, cells }: HeatMap,
  { x = 0, y = 0 }: { x?: number; y?: number },
): string | undefined {
  const [row, col] = [Math.round(y), Math.round(x)];
  if (row < 1 || row > rows || col < 1 || col > cols) return undefined;
  const value = cells[Math.floor((col - 1) / tile[1]) * Math.ceil(rows / tile[0]) + Math.floor((row - 1) / tile[0])];
  return `${tile[0] * tile[1] > 1 ? "Largest near " : ""}[${row}, ${col}]: ${formatNumber(value, 6)}`;
}

function entryAxis(label: string, count: number): Axis {
  return { label, whole: true, min: 0.5, max: count + 0.5 };
}
