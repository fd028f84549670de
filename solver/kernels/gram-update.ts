/** out = source[indices, indices], for a square source of this order. With rising indices, `out` may be `source`. */
export function gatherSubmatrix(count: i32, indices: usize, source: usize, order: i32, out: usize): void {
  const end = indices + (usize(count) << 2);
  for (let j = indices; j < end; j += 4) {
    const column = source + ((usize(load<i32>(j)) * usize(order)) << 3);
    for (let i = indices; i < end; i += 4, out += 8) store<f64>(out, load<f64>(column + (usize(load<i32>(i)) << 3)));
  }
}

/**
 * Sets the columns from `first` up to `last` of a symmetric matrix down to the diagonal, and their mirror images:
 * out[i, j] = units[i] · units[j] · block[i, j − first]. The block has `height` rows.
 */
export function placeSymmetricColumns(
  first: i32,
  last: i32,
  block: usize,
  height: i32,
  units: usize,
  out: usize,
  order: i32,
): void {
  const stride = usize(order) << 3;
  for (let j = usize(first); j < usize(last); j++, block += usize(height) << 3) {
    const unit = load<f64>(units + (j << 3));
    for (let i: usize = 0; i <= j; i++) {
      const entry = unit * load<f64>(units + (i << 3)) * load<f64>(block + (i << 3));
      store<f64>(out + j * stride + (i << 3), entry);
      store<f64>(out + i * stride + (j << 3), entry);
    }
  }
}
