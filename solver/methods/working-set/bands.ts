import type { Block } from "./rows";

/** The rows from `top` up to `bottom`. */
export interface Band {
  top: number;
  bottom: number;
}

/** Stretches of rows of which no column meets two, as the responses of `X * W - Y` are. */
export interface Bands {
  all: Band[];
  ofColumn: Int32Array;
}

/** The bands are those of the dense blocks. Nothing unless there are several, and every column keeps within one. */
export function findBands(blocks: Block[], cols: number): Bands | undefined {
  const all: Band[] = [];
  const ofColumn = new Int32Array(cols).fill(-1);
  for (const { row, column, map } of blocks.filter(({ map }) => map.kind === "dense").sort((a, b) => a.row - b.row)) {
    const last = all.at(-1);
    if (last && row < last.bottom) last.bottom = Math.max(last.bottom, row + map.rows);
    else all.push({ top: row, bottom: row + map.rows });
    const own = ofColumn.subarray(column, column + map.cols);
    if (all.length > 1 && own.some((band) => band >= 0 && band !== all.length - 1)) return undefined;
    own.fill(all.length - 1);
  }
  if (all.length < 2) return undefined;
  for (const { row, column, map } of blocks) {
    for (let j = 0; map.kind === "sparse" && j < map.cols; j++) {
      const [first, end] = [map.columnStart[j], map.columnStart[j + 1]];
      if (first === end) continue;
      const band = all.findIndex(
        ({ top, bottom }) => row + map.rowIndex[first] >= top && row + map.rowIndex[end - 1] < bottom,
      );
      if (band < 0 || ![-1, band].includes(ofColumn[column + j])) return undefined;
      ofColumn[column + j] = band;
    }
  }
  return { all, ofColumn };
}

/** The wanted columns of each band. One with no entries goes with the first. */
export function splitByBand({ all, ofColumn }: Bands, wanted: Int32Array): Int32Array[] {
  const lists = all.map((): number[] => []);
  for (const column of wanted) lists[Math.max(0, ofColumn[column])].push(column);
  return lists.map((list) => Int32Array.from(list));
}
