/** y += scale · x */
export function axpy(count: i32, scale: f64, x: usize, y: usize): void {
  const bytes = usize(count) << 3;
  const factor = f64x2.splat(scale);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    v128.store(y + at, f64x2.add(v128.load(y + at), f64x2.mul(factor, v128.load(x + at))));
  }
  if (at < bytes) store<f64>(y + at, load<f64>(y + at) + scale * load<f64>(x + at));
}
