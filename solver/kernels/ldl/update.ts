import { addTile, packStrip } from "../dense-product";
import { bytesOf } from "../support/lanes";
import { Indices, Numbers } from "../support/views";
import { Factor } from "./factor";

/**
 * Subtracts S·D·T' from the lower part of `target`. S is rows `from` and below of the first `depth` columns of the
 * source panel, and T is the first `count` rows of S. `factor.targetRows` places the rows of S in the target. The
 * product is scattered tile by tile, which a general matrix product could do only through a second pass over memory.
 */
export function subtractProduct(
  factor: Factor,
  source: Numbers,
  sourceHeight: i32,
  depth: i32,
  from: i32,
  count: i32,
  target: Numbers,
  targetHeight: i32,
): void {
  const height = sourceHeight - from;
  const places = factor.targetRows;
  const packedRows = factor.packedRows.address(0);
  packScaledColumns(source, sourceHeight, depth, from, count, factor.packedColumns);
  for (let i = 0; i < height; i += 4) {
    const rows = min(4, height - i);
    packStrip(rows, depth, source.address(from + i), 8, bytesOf(sourceHeight), packedRows);
    const isRun = rows == 4 && places[i + 3] == places[i] + 3;
    // A tile on the diagonal also writes above it, where the panel holds nothing.
    for (let j = 0; j < count && j <= i; j += 4) {
      const packedColumns = factor.packedColumns.address(j * depth);
      const columns = min(4, count - j);
      if (isRun && columns == 4 && places[j + 3] == places[j] + 3) {
        const corner = target.address(places[j] * targetHeight + places[i]);
        addTile(depth, -1, packedRows, packedColumns, corner, bytesOf(targetHeight));
      } else {
        addTile(depth, -1, packedRows, packedColumns, factor.tile.address(0), bytesOf(4));
        scatterTile(factor.tile, places.from(i), rows, places.from(j), columns, target, targetHeight);
      }
    }
  }
}

/** Adds the tile to these rows and columns of the target, and clears it for the next. */
function scatterTile(
  tile: Numbers,
  rows: Indices,
  rowCount: i32,
  columns: Indices,
  columnCount: i32,
  target: Numbers,
  height: i32,
): void {
  for (let c = 0; c < columnCount; c++) {
    const column = target.from(columns[c] * height);
    for (let r = 0; r < rowCount; r++) column[rows[r]] += tile[4 * c + r];
  }
  for (let at = 0; at < 16; at += 2) tile.setPair(at, f64x2.splat(0));
}

/** T·D in strips of four rows, padded with zeros. */
function packScaledColumns(source: Numbers, height: i32, depth: i32, from: i32, count: i32, out: Numbers): void {
  for (let k = 0; k < depth; k++) {
    const column = source.from(k * height + from);
    const pivot = source[k * height + k];
    for (let j = 0; j < count; j += 4) {
      const strip = out.from(j * depth + 4 * k);
      for (let c = 0; c < 4; c++) strip[c] = j + c < count ? pivot * column[j + c] : 0;
    }
  }
}

/** target[from .. to) −= scale · source[from .. to) */
export function subtractMultiple(scale: f64, source: Numbers, target: Numbers, from: i32, to: i32): void {
  const scales = f64x2.splat(scale);
  let i = from;
  for (; i + 1 < to; i += 2) target.setPair(i, f64x2.sub(target.pair(i), f64x2.mul(scales, source.pair(i))));
  if (i < to) target[i] -= scale * source[i];
}
