import type { HeatMap, Stems } from "../../../webview/messages";
import type { VariableGroup } from "./variable-groups";

const MOST_STEMS = 2000;
const MOST_NAMED_STEMS = 200;
const MOST_CELLS_ACROSS = 256;

/** The entries in the span. Of too many it keeps each stretch's least and greatest, so no spike is lost. */
export function drawStems({ values, entry }: VariableGroup, span: [number, number] = [1, values.length]): Stems {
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
    values: kept.map((k) => values[k]),
    names: kept.length <= MOST_NAMED_STEMS ? kept.map((k) => entry(k).name) : undefined,
    thinned,
  };
}

/** A large matrix is cut into tiles that each show their largest entry, so that a lone outlier stays visible. */
export function drawHeatMap(values: Float64Array, rows: number, cols: number): HeatMap {
  const tile: HeatMap["tile"] = [Math.ceil(rows / MOST_CELLS_ACROSS), Math.ceil(cols / MOST_CELLS_ACROSS)];
  const height = Math.ceil(rows / tile[0]);
  const cells = new Array<number>(height * Math.ceil(cols / tile[1])).fill(0);
  for (let col = 0; col < cols; col++) {
    const columnStart = height * Math.floor(col / tile[1]);
    for (let row = 0; row < rows; row++) {
      const cell = columnStart + Math.floor(row / tile[0]);
      const value = values[col * rows + row];
      if (Math.abs(value) > Math.abs(cells[cell])) cells[cell] = value;
    }
  }
  return { kind: "heatMap", rows, cols, tile, cells };
}
