import { dense, type DenseMatrix, forEachEntry, identity, type LinearMap, totalEntryCount } from "../../model/matrix";
import type { AffinePart } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";

/** scale · map, with its top left corner at (row, column) of a larger map. */
export interface Tile {
  row: number;
  column: number;
  scale: number;
  map: LinearMap;
}

type ScaledMap = Omit<AffinePart, "variable">;

/** The map made of tiles that do not overlap: an identity, dense or sparse, whichever describes it best. */
export function joinMaps(tiles: Tile[], rows: number, cols: number): ScaledMap {
  const [{ scale, map }] = tiles;
  if (map.rows === rows && map.cols === cols) return { scale, map };
  const entries = totalEntryCount(tiles);
  if (2 * entries >= rows * cols && entries > rows) {
    const view = adjacentColumns(tiles, rows, cols);
    return view ? { scale, map: view } : { scale: 1, map: joinDense(tiles, rows, cols) };
  }
  const builder = new SparseBuilder(entries);
  for (const tile of tiles) builder.addBlock(tile.row, tile.column, tile.map, tile.scale);
  const joined = builder.build(rows, cols);
  const { columnStart, rowIndex, values } = joined;
  const isIdentity =
    rows === cols &&
    values.length === rows &&
    values.every((value, j) => value === values[0] && rowIndex[j] === j && columnStart[j] === j);
  return isIdentity ? { scale: values[0], map: identity(rows) } : { scale: 1, map: joined };
}

/** Columns that were cut from one matrix, in order and without copying, are still that matrix. */
function adjacentColumns(tiles: Tile[], rows: number, cols: number): DenseMatrix | undefined {
  const [first] = tiles;
  if (first.map.kind !== "dense") return undefined;
  const { buffer, byteOffset } = first.map.values;
  let covered = 0;
  for (const { column, scale, map } of tiles) {
    if (map.kind !== "dense" || map.rows !== rows || column !== covered || scale !== first.scale) return undefined;
    if (map.values.buffer !== buffer || map.values.byteOffset !== byteOffset + 8 * rows * column) return undefined;
    covered += map.cols;
  }
  return covered === cols ? dense(rows, cols, new Float64Array(buffer, byteOffset, rows * cols)) : undefined;
}

function joinDense(tiles: Tile[], rows: number, cols: number): DenseMatrix {
  const joined = dense(rows, cols);
  const { values } = joined;
  for (const { row, column, scale, map } of tiles) {
    const corner = row + column * rows;
    if (map.kind !== "dense") {
      forEachEntry(map, (i, j, value) => (values[corner + i + j * rows] = scale * value));
      continue;
    }
    for (let j = 0, at = 0; j < map.cols; j++) {
      for (let i = 0; i < map.rows; i++) values[corner + i + j * rows] = scale * map.values[at++];
    }
  }
  return joined;
}
