import type { AxisLabels } from "../../../solver/model/labels";
import type { Bars, HeatMap, Stems } from "../../../webview/messages";
import { finiteOrNull } from "./table";
import type { VariableGroup } from "./variable-groups";

const MOST_BARS = 40;
const MOST_STEMS = 2000;
const MOST_NAMED_STEMS = 200;
const MOST_CELLS_ACROSS = 256;

/** A vector, or a matrix of one row or column. */
export function drawVector(group: VariableGroup, span?: [number, number]): Bars | Stems {
  const { values, shape } = group;
  const labels = group.labels?.[shape.length === 2 && shape[1] > 1 ? 1 : 0] ?? undefined;
  if (!labels || values.length > MOST_BARS) return drawStems(group, labels, span);
  return { kind: "bars", labels: [...labels], values: Array.from(values, finiteOrNull) };
}

/** The entries in the span. Of too many it keeps each stretch's least and greatest, so no spike is lost. */
function drawStems(
  { values, entry }: VariableGroup,
  labels: AxisLabels | undefined,
  span: [number, number] = [1, values.length],
): Stems {
  const start = Math.max(0, Math.floor(span[0]) - 1);
  const end = Math.min(values.length, Math.ceil(span[1]));
  const thinned = end - start > MOST_STEMS;
  const stretch = thinned ? Math.ceil((2 * (end - start)) / MOST_STEMS) : 1;
  const kept: number[] = [];
  for (let first = start; first < end; first += stretch) {
    let [least, greatest] = [first, first];
    for (let k = first + 1; k < Math.min(end, first + stretch); k++) {
      if (values[k] < values[least]) least = k;
      if (values[k] > values[greatest]) greatest = k;
    }
    kept.push(Math.min(least, greatest));
    if (least !== greatest) kept.push(Math.max(least, greatest));
  }
  return {
    kind: "stems",
    positions: kept.map((k) => k + 1),
    values: kept.map((k) => finiteOrNull(values[k])),
    names: kept.length <= MOST_NAMED_STEMS ? kept.map((k) => entry(k).name) : undefined,
    labels: labels && kept.length <= MOST_NAMED_STEMS ? kept.map((k) => labels[k]) : undefined,
    thinned,
  };
}

/** A large matrix is cut into tiles that each show their largest entry, so that a lone outlier stays visible. */
export function drawHeatMap({ values, shape: [rows = 1, cols = 1], labels }: VariableGroup): HeatMap {
  const tile: HeatMap["tile"] = [Math.ceil(rows / MOST_CELLS_ACROSS), Math.ceil(cols / MOST_CELLS_ACROSS)];
  const height = Math.ceil(rows / tile[0]);
  const cells = new Array<number>(height * Math.ceil(cols / tile[1])).fill(0);
  for (let col = 0; col < cols; col++) {
    const columnStart = height * Math.floor(col / tile[1]);
    for (let row = 0; row < rows; row++) {
      const cell = columnStart + Math.floor(row / tile[0]);
      const value = values[col * rows + row];
      if (Number.isFinite(value) && Math.abs(value) > Math.abs(cells[cell])) cells[cell] = value;
    }
  }
  return { kind: "heatMap", rows, cols, tile, cells, labels: labels?.map((axis, k) => (tile[k] === 1 ? axis : null)) };
}
