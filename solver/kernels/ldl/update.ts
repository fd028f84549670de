import { Numbers } from "./arrays";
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
  const tile = factor.tile;
  packScaledColumns(source, sourceHeight, depth, from, count, factor.packedColumns);
  for (let i = 0; i < height; i += 4) {
    const rows = min(4, height - i);
    packRows(source.from(from + i), sourceHeight, depth, rows, factor.packedRows);
    const contiguous = rows == 4 && places[i + 3] == places[i] + 3;
    // A tile on the diagonal also writes above it, where the panel holds nothing.
    for (let j = 0; j < count && j <= i; j += 4) {
      multiplyTile(factor.packedRows, factor.packedColumns.from(j * depth), depth, tile);
      for (let c = 0, columns = min(4, count - j); c < columns; c++) {
        const column = target.from(places[j + c] * targetHeight);
        if (contiguous) {
          const run = column.from(places[i]);
          run.setPair(0, f64x2.sub(run.pair(0), tile.pair(4 * c)));
          run.setPair(2, f64x2.sub(run.pair(2), tile.pair(4 * c + 2)));
        } else {
          for (let r = 0; r < rows; r++) column[places[i + r]] -= tile[4 * c + r];
        }
      }
    }
  }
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

function packRows(source: Numbers, height: i32, depth: i32, rows: i32, out: Numbers): void {
  for (let k = 0; k < depth; k++) {
    const column = source.from(k * height);
    if (rows == 4) {
      out.setPair(4 * k, column.pair(0));
      out.setPair(4 * k + 2, column.pair(2));
    } else {
      for (let r = 0; r < 4; r++) out[4 * k + r] = r < rows ? column[r] : 0;
    }
  }
}

function multiplyTile(rows: Numbers, columns: Numbers, depth: i32, out: Numbers): void {
  let top0 = f64x2.splat(0);
  let top1 = top0;
  let top2 = top0;
  let top3 = top0;
  let bottom0 = top0;
  let bottom1 = top0;
  let bottom2 = top0;
  let bottom3 = top0;
  let a = rows.address(0);
  let b = columns.address(0);
  const end = rows.address(4 * depth);
  do {
    const top = v128.load(a);
    const bottom = v128.load(a, 16);
    let scale = v128.load64_splat(b);
    top0 = f64x2.add(top0, f64x2.mul(top, scale));
    bottom0 = f64x2.add(bottom0, f64x2.mul(bottom, scale));
    scale = v128.load64_splat(b, 8);
    top1 = f64x2.add(top1, f64x2.mul(top, scale));
    bottom1 = f64x2.add(bottom1, f64x2.mul(bottom, scale));
    scale = v128.load64_splat(b, 16);
    top2 = f64x2.add(top2, f64x2.mul(top, scale));
    bottom2 = f64x2.add(bottom2, f64x2.mul(bottom, scale));
    scale = v128.load64_splat(b, 24);
    top3 = f64x2.add(top3, f64x2.mul(top, scale));
    bottom3 = f64x2.add(bottom3, f64x2.mul(bottom, scale));
    a += 32;
    b += 32;
  } while (a < end);
  out.setPair(0, top0);
  out.setPair(2, bottom0);
  out.setPair(4, top1);
  out.setPair(6, bottom1);
  out.setPair(8, top2);
  out.setPair(10, bottom2);
  out.setPair(12, top3);
  out.setPair(14, bottom3);
}

/** target[from .. to) −= scale · source[from .. to) */
export function subtractMultiple(scale: f64, source: Numbers, target: Numbers, from: i32, to: i32): void {
  const scales = f64x2.splat(scale);
  let i = from;
  for (; i + 1 < to; i += 2) target.setPair(i, f64x2.sub(target.pair(i), f64x2.mul(scales, source.pair(i))));
  if (i < to) target[i] -= scale * source[i];
}
