// The matrix product, after Goto and van de Geijn: blocks of both factors are packed into strips that stay in cache,
// and a small tile of the result stays in registers. An entry's rounding depends only on the depth of the product,
// never on where the entry lies, so any split of the result between threads gives the same bits.
import { addAt, bytesOf, multiplyAdd, setValue, valueAt } from "./support/lanes";

/** Eight sums, two pairs of A and four entries of B nearly fill the fifteen registers that V8 has on x64. */
const TILE = 4;
const DEPTH_BLOCK = 256;
const ROW_BLOCK = 96;
const COLUMN_BLOCK = 768;

/** Where this thread packs. Globals belong to an instance, so each thread has its own. */
let packedRows: usize = 0;
let packedColumns: usize = 0;
let edgeTile: usize = 0;

/** Gives this instance 2 MiB of memory that no other thread uses. */
export function setWorkspace(start: usize): void {
  edgeTile = start;
  packedRows = edgeTile + bytesOf(TILE * TILE);
  packedColumns = packedRows + bytesOf(ROW_BLOCK * DEPTH_BLOCK);
}

/** Interleaves up to four lines of `depth` entries, padded with zeros. The steps are in bytes. */
export function packStrip(lines: i32, depth: i32, from: usize, across: usize, along: usize, to: usize): void {
  const end = to + bytesOf(TILE * depth);
  if (lines < TILE) {
    for (; to < end; to += 32, from += along) {
      for (let i = 0; i < TILE; i++) setValue(to, i, i < lines ? load<f64>(from + usize(i) * across) : 0);
    }
  } else if (across == 8) {
    for (; to < end; to += 32, from += along) {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
    }
  } else {
    for (; to < end; to += 32, from += along) {
      v128.store(to, v128.load64_lane(from + across, v128.load64_zero(from), 1));
      v128.store(to, v128.load64_lane(from + 3 * across, v128.load64_zero(from + 2 * across), 1), 16);
    }
  }
}

function pack(lines: i32, depth: i32, from: usize, across: i32, along: i32, to: usize): void {
  for (let i = 0; i < lines; i += TILE) {
    packStrip(lines - i, depth, from + bytesOf(i * across), bytesOf(across), bytesOf(along), to + bytesOf(i * depth));
  }
}

function addColumn(c: usize, factor: v128, top: v128, bottom: v128): void {
  v128.store(c, f64x2.add(v128.load(c), f64x2.mul(factor, top)));
  v128.store(c, f64x2.add(v128.load(c, 16), f64x2.mul(factor, bottom)), 16);
}

/** Adds scale · A · B for two packed strips to a whole tile of C, whose columns are `step` bytes apart. */
export function addTile(depth: i32, scale: f64, a: usize, b: usize, c: usize, step: usize): void {
  let c00 = f64x2.splat(0);
  let c10 = c00;
  let c01 = c00;
  let c11 = c00;
  let c02 = c00;
  let c12 = c00;
  let c03 = c00;
  let c13 = c00;
  const end = a + bytesOf(TILE * depth);
  do {
    const a0 = v128.load(a);
    const a1 = v128.load(a, 16);
    const b0 = v128.load64_splat(b);
    c00 = multiplyAdd(a0, b0, c00);
    c10 = multiplyAdd(a1, b0, c10);
    const b1 = v128.load64_splat(b, 8);
    c01 = multiplyAdd(a0, b1, c01);
    c11 = multiplyAdd(a1, b1, c11);
    const b2 = v128.load64_splat(b, 16);
    c02 = multiplyAdd(a0, b2, c02);
    c12 = multiplyAdd(a1, b2, c12);
    const b3 = v128.load64_splat(b, 24);
    c03 = multiplyAdd(a0, b3, c03);
    c13 = multiplyAdd(a1, b3, c13);
    a += 32;
    b += 32;
  } while (a != end);
  const factor = f64x2.splat(scale);
  addColumn(c, factor, c00, c10);
  addColumn(c + step, factor, c01, c11);
  addColumn(c + 2 * step, factor, c02, c12);
  addColumn(c + 3 * step, factor, c03, c13);
}

function addEdgeTile(rows: i32, cols: i32, depth: i32, scale: f64, a: usize, b: usize, c: usize, step: usize): void {
  for (let at: usize = 0; at < bytesOf(TILE * TILE); at += 16) v128.store(edgeTile + at, f64x2.splat(0));
  addTile(depth, scale, a, b, edgeTile, bytesOf(TILE));
  for (let j = 0; j < cols; j++, c += step) {
    for (let i = 0; i < rows; i++) addAt(c + bytesOf(i), valueAt(edgeTile, i + TILE * j));
  }
}

/** Multiplies the packed blocks. A tile is skipped when all of it has row + `reach` < column. */
function addBlock(rows: i32, cols: i32, depth: i32, scale: f64, c: usize, stride: i32, reach: i32): void {
  for (let j = 0; j < cols; j += TILE) {
    const b = packedColumns + bytesOf(j * depth);
    for (let i = max(0, j - reach) & -TILE; i < rows; i += TILE) {
      const a = packedRows + bytesOf(i * depth);
      const corner = c + bytesOf(i + j * stride);
      if (i + TILE <= rows && j + TILE <= cols) addTile(depth, scale, a, b, corner, bytesOf(stride));
      else addEdgeTile(min(TILE, rows - i), min(TILE, cols - j), depth, scale, a, b, corner, bytesOf(stride));
    }
  }
}

/**
 * C += scale · A · B. Entry (i, k) of A is i · aDown + k · aAcross entries from its start, and likewise for B.
 * Only entries with row + `reach` ≥ column are wanted: others close to that diagonal may be updated too.
 */
export function addDenseProduct(
  rows: i32,
  cols: i32,
  depth: i32,
  scale: f64,
  a: usize,
  aDown: i32,
  aAcross: i32,
  b: usize,
  bDown: i32,
  bAcross: i32,
  c: usize,
  stride: i32,
  reach: i32,
): void {
  for (let j = 0; j < cols; j += COLUMN_BLOCK) {
    const width = min(COLUMN_BLOCK, cols - j);
    for (let k = 0; k < depth; k += DEPTH_BLOCK) {
      const length = min(DEPTH_BLOCK, depth - k);
      pack(width, length, b + bytesOf(k * bDown + j * bAcross), bAcross, bDown, packedColumns);
      for (let i = max(0, j - reach) & -TILE; i < rows; i += ROW_BLOCK) {
        const height = min(ROW_BLOCK, rows - i);
        pack(height, length, a + bytesOf(i * aDown + k * aAcross), aDown, aAcross, packedRows);
        addBlock(height, width, length, scale, c + bytesOf(i + j * stride), stride, reach + i - j);
      }
    }
  }
}
