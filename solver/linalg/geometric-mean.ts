/** Of the positive values, if there are any. */
export function geometricMean(values: Float64Array): number | undefined {
  let count = 0;
  let logarithms = 0;
  for (let i = 0; i < values.length; i++) {
    if (!(values[i] > 0)) continue;
    count++;
    logarithms += Math.log(values[i]);
  }
  return count > 0 ? Math.exp(logarithms / count) : undefined;
}
