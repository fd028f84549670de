/** Projects `count` points (t, u), each of `size` entries, onto ‖u‖ ≤ t, in place. */
export function projectSecondOrder(count: i32, size: i32, points: usize): void {
  const bytes = usize(size) << 3;
  for (let k = 0; k < count; k++, points += bytes) {
    const height = load<f64>(points);
    let squares = 0.0;
    for (let at: usize = 8; at < bytes; at += 8) squares += load<f64>(points + at) * load<f64>(points + at);
    const radius = sqrt(squares);
    if (radius <= height) continue;
    const level = max(0, 0.5 * (height + radius));
    const factor = level == 0 ? 0.0 : level / radius;
    store<f64>(points, level);
    for (let at: usize = 8; at < bytes; at += 8) store<f64>(points + at, factor * load<f64>(points + at));
  }
}
