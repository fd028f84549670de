/**
 * The θ with Σ max(height − θ, 0) = amount, or `least` if that is greater. The sum is convex and piecewise linear in θ,
 * so Newton's method rises to it in finitely many steps.
 */
export function waterLevel(heights: Float64Array, amount: number, least: number): number {
  for (let level = least; ;) {
    let total = 0;
    let count = 0;
    for (let i = 0; i < heights.length; i++) {
      if (heights[i] < level) continue;
      total += heights[i];
      count++;
    }
    const next = (total - amount) / count;
    if (!(next > level)) return Math.max(level, next);
    level = next;
  }
}

/** out = |point|, entry by entry. */
export function magnitudesInto(point: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < point.length; i++) out[i] = Math.abs(point[i]);
  return out;
}
