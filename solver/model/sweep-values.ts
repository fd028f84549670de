/** Evenly spaced values, or values in even ratios, with both ends included. */
export interface SweepRange {
  from: number;
  to: number;
  count: number;
  scale: "linear" | "log";
}

export const MOST_SWEEP_VALUES = 10_000;

/** What is wrong with the range, as a sentence, if anything. */
export function sweepRangeFault({ from, to, count, scale }: SweepRange): string | undefined {
  if (!Number.isFinite(to - from)) return "Both ends of the range must be finite numbers.";
  if (!Number.isInteger(count) || count < 2 || count > MOST_SWEEP_VALUES) {
    return `The number of steps must be a whole number from 2 to ${MOST_SWEEP_VALUES}.`;
  }
  if (scale === "log" && !(from > 0 && to > 0)) return "Both ends of a logarithmic range must be above zero.";
  return undefined;
}

export function sweepValues({ from, to, count, scale }: SweepRange): number[] {
  const [start, end] = scale === "log" ? [Math.log10(from), Math.log10(to)] : [from, to];
  const inner = Array.from({ length: count - 2 }, (_, k) => {
    const position = (start * (count - 2 - k) + end * (k + 1)) / (count - 1);
    // Rounding off the last digits gives 0.3 and 100, not 0.30000000000000004 and 99.99999999999999.
    return Number((scale === "log" ? 10 ** position : position).toPrecision(14));
  });
  return [from, ...inner, to];
}
