// The interior method's work on `count` small cones, each with a square factor Q of its metric, stored by columns.
import { addAt, bytesOf, indexAt, setValue, valueAt } from "./support/lanes";

function smallDot(width: i32, a: usize, b: usize): f64 {
  let sum = 0.0;
  for (let i = 0; i < width; i++) sum += valueAt(a, i) * valueAt(b, i);
  return sum;
}

function rotateColumns(width: i32, a: usize, b: usize, cosine: f64, sine: f64): void {
  for (let i = 0; i < width; i++) {
    const first = valueAt(a, i);
    const second = valueAt(b, i);
    setValue(a, i, cosine * first - sine * second);
    setValue(b, i, sine * first + cosine * second);
  }
}

/** Replaces each Q by QV, whose columns one sweep of Jacobi's rotations has made nearly orthogonal, and keeps V. */
export function gradeFactors(count: i32, width: i32, factors: usize, turns: usize): void {
  const column = bytesOf(width);
  const square = bytesOf(width * width);
  for (let k = 0; k < count; k++, factors += square, turns += square) {
    for (let j = 0; j < width; j++) for (let i = 0; i < width; i++) setValue(turns, i + j * width, f64(i == j));
    for (let a: usize = 0; a < square; a += column) {
      for (let b = a + column; b < square; b += column) {
        const overlap = 2 * smallDot(width, factors + a, factors + b);
        if (overlap == 0) continue;
        const difference = smallDot(width, factors + b, factors + b) - smallDot(width, factors + a, factors + a);
        const tangent =
          overlap / (difference + copysign(sqrt(difference * difference + overlap * overlap), difference));
        const cosine = 1 / sqrt(1 + tangent * tangent);
        rotateColumns(width, factors + a, factors + b, cosine, cosine * tangent);
        rotateColumns(width, turns + a, turns + b, cosine, cosine * tangent);
      }
    }
  }
}

/**
 * Writes Q'F, neighbour by neighbour, and then the upper triangle of sign · (I + proximal · Q'Q) for each cone to the
 * values at `places`. Cone k's neighbours start at first[k], and each is a stretch of `rows` and `entries`, where the
 * first cone's rows start at `top`.
 */
export function loadSmallCones(
  count: i32,
  width: i32,
  factors: usize,
  first: usize,
  from: usize,
  to: usize,
  top: i32,
  rows: usize,
  entries: usize,
  sign: f64,
  proximal: f64,
  places: usize,
  values: usize,
): void {
  for (let k = 0, place = 0; k < count; k++, top += width, factors += bytesOf(width * width)) {
    for (let link = indexAt(first, k), last = indexAt(first, k + 1); link < last; link++) {
      for (let a = 0; a < width; a++) {
        let sum = 0.0;
        for (let at = indexAt(from, link), end = indexAt(to, link); at < end; at++)
          sum += valueAt(factors, a * width + indexAt(rows, at) - top) * valueAt(entries, at);
        setValue(values, indexAt(places, place++), sum);
      }
    }
    for (let a = 0; a < width; a++) {
      for (let b = 0; b <= a; b++) {
        const product = smallDot(width, factors + bytesOf(a * width), factors + bytesOf(b * width));
        setValue(values, indexAt(places, place++), sign * (proximal * product + f64(a == b)));
      }
    }
  }
}

/** out += scale · Q · x for each cone, or the same with Q'. */
export function addSmallProducts(
  count: i32,
  width: i32,
  factors: usize,
  transpose: bool,
  scale: f64,
  x: usize,
  out: usize,
): void {
  const along = transpose ? 1 : width;
  const down = transpose ? width : 1;
  for (let k = 0; k < count; k++, factors += bytesOf(width * width), x += bytesOf(width)) {
    for (let i = 0; i < width; i++, out += 8) {
      let sum = 0.0;
      for (let j = 0; j < width; j++) sum += valueAt(factors, i * down + j * along) * valueAt(x, j);
      addAt(out, scale * sum);
    }
  }
}
