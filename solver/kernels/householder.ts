// Q'AQ = T for a symmetric A, with Q a product of reflections I − uu'. Each u has ‖u‖² = 2, or is zero.
import { addAt, bytesOf, multiplyAdd, setValue, sumOfLanes, valueAt } from "./support/lanes";
import { axpy, dot, fillWith, scaleInto } from "./vector";

/** A's largest entry is near 1, so a column with a smaller squared norm is zero to far beyond working precision. */
const NEGLIGIBLE_SQUARE: f64 = 1e-200;

/** Overwrites x with the u whose reflection takes x to a multiple of the first axis, and returns that multiple. */
function makeReflector(count: i32, x: usize): f64 {
  const head = load<f64>(x);
  const tail = dot(count - 1, x + 8, x + 8);
  if (tail < NEGLIGIBLE_SQUARE) {
    fillWith(count, 0, x);
    return head;
  }
  const image = -copysign(sqrt(head * head + tail), head);
  store<f64>(x, head - image);
  scaleInto(count, 1 / sqrt(image * (image - head)), x, x);
  return image;
}

/**
 * For one column of the lower triangle, with every array starting at its diagonal row: A −= vw' + wv', and then that
 * column's and its mirror image's share of p += A · u. Doing both at once passes over A once for each reflection.
 * It is exported so that it stays a function of its own, which V8 can optimise in the middle of a reduction.
 */
export function updateColumn(count: i32, a: usize, v: usize, w: usize, u: usize, p: usize): void {
  const bytes = bytesOf(count);
  const timesV = f64x2.splat(-load<f64>(w));
  const timesW = f64x2.splat(-load<f64>(v));
  const weight = v128.load64_splat(u);
  let sums = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const pair = multiplyAdd(timesV, v128.load(v + at), multiplyAdd(timesW, v128.load(w + at), v128.load(a + at)));
    v128.store(a + at, pair);
    v128.store(p + at, multiplyAdd(weight, pair, v128.load(p + at)));
    sums = f64x2.add(sums, f64x2.mul(pair, v128.load(u + at)));
  }
  let sum = sumOfLanes(sums);
  if (at < bytes) {
    const entry = load<f64>(a + at) - load<f64>(w) * load<f64>(v + at) - load<f64>(v) * load<f64>(w + at);
    store<f64>(a + at, entry);
    addAt(p + at, load<f64>(u) * entry);
    sum += entry * load<f64>(u + at);
  }
  // The diagonal entry is its own mirror image, and was counted twice.
  addAt(p, sum - load<f64>(a) * load<f64>(u));
}

/**
 * Reads A's lower triangle and leaves reflector j below the diagonal of column j, for j from `first` up to `end`. `work`
 * holds 2 · size doubles, and carries what one call owes to the next.
 */
export function tridiagonalize(
  size: i32,
  a: usize,
  diagonal: usize,
  offDiagonal: usize,
  work: usize,
  first: i32,
  end: i32,
): void {
  // The previous reflection's update, A −= vw' + wv', is still owed to the columns from j on.
  let w = work + bytesOf((first & 1) * size);
  let v = first == 0 ? w : a + bytesOf((first - 1) * size);
  let p = work + bytesOf((~first & 1) * size);
  if (first == 0) fillWith(size, 0, w);
  for (let j = first; j < end; j++) {
    const u = a + bytesOf(j * size);
    const row = bytesOf(j);
    axpy(size - j, -valueAt(w, j), v + row, u + row);
    axpy(size - j, -valueAt(v, j), w + row, u + row);
    setValue(diagonal, j, valueAt(u, j));
    const count = size - j - 1;
    if (count == 0) break;
    const below = row + 8;
    setValue(offDiagonal, j, makeReflector(count, u + below));
    fillWith(count, 0, p + below);
    for (let k = j + 1; k < size; k++) {
      const at = bytesOf(k);
      updateColumn(size - k, a + bytesOf(k * size) + at, v + at, w + at, u + at, p + at);
    }
    axpy(count, -0.5 * dot(count, u + below, p + below), u + below, p + below);
    const spare = w;
    v = u;
    w = p;
    p = spare;
  }
}

function reflectFourColumns(count: i32, u: usize, x0: usize, stride: usize): void {
  const pairs = bytesOf(count & -2);
  const x1 = x0 + stride;
  const x2 = x1 + stride;
  const x3 = x2 + stride;
  const last = count & 1 ? load<f64>(u + pairs) : 0;
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let at: usize = 0; at < pairs; at += 16) {
    const pair = v128.load(u + at);
    s0 = multiplyAdd(pair, v128.load(x0 + at), s0);
    s1 = multiplyAdd(pair, v128.load(x1 + at), s1);
    s2 = multiplyAdd(pair, v128.load(x2 + at), s2);
    s3 = multiplyAdd(pair, v128.load(x3 + at), s3);
  }
  const end = bytesOf(count - 1);
  s0 = f64x2.splat(finishReflection(s0, last, x0 + end));
  s1 = f64x2.splat(finishReflection(s1, last, x1 + end));
  s2 = f64x2.splat(finishReflection(s2, last, x2 + end));
  s3 = f64x2.splat(finishReflection(s3, last, x3 + end));
  for (let at: usize = 0; at < pairs; at += 16) {
    const pair = v128.load(u + at);
    v128.store(x0 + at, multiplyAdd(pair, s0, v128.load(x0 + at)));
    v128.store(x1 + at, multiplyAdd(pair, s1, v128.load(x1 + at)));
    v128.store(x2 + at, multiplyAdd(pair, s2, v128.load(x2 + at)));
    v128.store(x3 + at, multiplyAdd(pair, s3, v128.load(x3 + at)));
  }
}

/** Returns −u'x, and reflects the entry of x that has no pair. `last` is u's entry there, or 0 if there is none. */
function finishReflection(sums: v128, last: f64, x: usize): f64 {
  const weight = -(sumOfLanes(sums) + last * load<f64>(x));
  addAt(x, weight * last);
  return weight;
}

/** X = Q · X for `cols` columns, with the reflectors that `tridiagonalize` left in A. */
export function applyReflectors(size: i32, a: usize, cols: i32, x: usize): void {
  for (; cols > 0; cols -= 4, x += bytesOf(4 * size)) {
    for (let j = size - 3; j >= 0; j--) {
      const count = size - j - 1;
      const u = a + bytesOf(j + 1 + j * size);
      let column = x + bytesOf(j + 1);
      if (cols >= 4) reflectFourColumns(count, u, column, bytesOf(size));
      else for (let k = 0; k < cols; k++, column += bytesOf(size)) axpy(count, -dot(count, u, column), u, column);
    }
  }
}
