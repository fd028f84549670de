/** Round values for a logarithmic axis, or nothing when it is so short that evenly spaced ones read better. */
export function logTicks(min: number, max: number, most: number): number[] | undefined {
  const [low, high] = [Math.log10(min), Math.log10(max)];
  if (!(high - low >= 0.75)) return undefined;
  const stride = Math.ceil((high - low) / most);
  const mantissas = high - low < 2 ? [1, 2, 5] : [1];
  const ticks: number[] = [];
  for (let exponent = Math.floor(low / stride) * stride; exponent <= high + 1e-9; exponent += stride) {
    ticks.push(...mantissas.map((mantissa) => Number(`${mantissa}e${exponent}`)));
  }
  return ticks.filter((tick) => tick >= min * (1 - 1e-9) && tick <= max * (1 + 1e-9));
}

/** The fewest digits that show every tick exactly enough to tell it from its neighbours. */
export function tickDigits(ticks: number[]): number {
  const gap = Math.min(
    ...ticks.slice(1).map((tick, k) => Math.abs(tick - ticks[k]) / Math.max(Math.abs(tick), Math.abs(ticks[k]))),
  );
  return Math.max(3, Math.min(15, 2 - Math.floor(Math.log10(gap))));
}
