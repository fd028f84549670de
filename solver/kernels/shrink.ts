// The prox of a hinge with slopes left ≤ right at its kink is median(v − t·left, kink, v − t·right). pmin and pmax
// return their first operand when it is NaN, so the point always goes first and a NaN is never shrunk to a zero.

function median(value: v128, left: v128, kink: v128, right: v128): v128 {
  return f64x2.pmin(f64x2.pmax(f64x2.sub(value, right), kink), f64x2.sub(value, left));
}

/** The prox of one hinge at zero, for every entry. `steps` is 0, or holds a factor on the slopes for each entry. */
export function shrink(count: i32, point: usize, steps: usize, left: f64, right: f64, out: usize): void {
  const bytes = usize(count) << 3;
  const lefts = f64x2.splat(left);
  const rights = f64x2.splat(right);
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const step = steps ? v128.load(steps + at) : one;
    v128.store(out + at, median(v128.load(point + at), f64x2.mul(step, lefts), zero, f64x2.mul(step, rights)));
  }
  if (at < bytes) {
    const value = load<f64>(point + at);
    const step = steps ? load<f64>(steps + at) : 1.0;
    store<f64>(out + at, min(max(value - step * right, 0), value - step * left));
  }
}

/**
 * The prox of a hinge and an interval for each of at least two entries, with `steps` or, if that is 0, with `step`.
 * An odd count redoes its last entry but one, so `out` must not overlap an input.
 */
export function shrinkAndClip(
  count: i32,
  point: usize,
  step: f64,
  steps: usize,
  kink: usize,
  left: usize,
  right: usize,
  lower: usize,
  upper: usize,
  out: usize,
): void {
  const bytes = usize(count) << 3;
  const shared = f64x2.splat(step);
  for (let next: usize = 0; next < bytes; next += 16) {
    const at = min(next, bytes - 16);
    const length = steps ? v128.load(steps + at) : shared;
    const lefts = f64x2.mul(length, v128.load(left + at));
    const rights = f64x2.mul(length, v128.load(right + at));
    const shrunk = median(v128.load(point + at), lefts, v128.load(kink + at), rights);
    v128.store(out + at, f64x2.pmin(f64x2.pmax(shrunk, v128.load(lower + at)), v128.load(upper + at)));
  }
}
