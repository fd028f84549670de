/** The c for which now = c · before in every entry, to rounding. Entries that are infinite in both count as equal. */
export function commonFactor(now: readonly Float64Array[], before: readonly Float64Array[]): number | undefined {
  let factor = NaN;
  for (let k = 0; k < now.length; k++) {
    const [values, old] = [now[k], before[k]];
    for (let i = 0; i < values.length; i++) {
      if (values[i] === old[i] && (values[i] === 0 || values[i] === Infinity)) continue;
      if (Number.isNaN(factor)) factor = values[i] / old[i];
      if (!(Math.abs(values[i] - factor * old[i]) <= SAME * values[i] && factor > 0)) return undefined;
    }
  }
  return Number.isNaN(factor) ? 1 : Number.isFinite(factor) ? factor : undefined;
}

/** Weights that have been multiplied by one factor again and again differ by this much. */
const SAME = 64 * Number.EPSILON;
