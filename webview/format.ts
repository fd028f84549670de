import type { Shape } from "../solver/model/problem";
import type { Settings } from "../solver/model/settings";

export const NO_VALUE = "—";

/** At most this many significant digits, in a form that can be pasted into a model. */
export function formatNumber(value: number | null | undefined, digits = 4): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return NO_VALUE;
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-3 && size < 10 ** Math.max(5, digits));
  return plain ? String(rounded) : formatExponential(value, digits);
}

export function formatExponential(value: number, digits: number): string {
  return value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
}

/** A rate is read by its distance from 1, so that distance keeps three digits however small it is. */
export function formatRate(factor: number | null): string {
  if (factor === null || factor === 1 || Math.abs(factor - 1) >= 0.5) return formatNumber(factor, 3);
  const decimals = Math.min(12, 2 - Math.floor(Math.log10(Math.abs(factor - 1))));
  return String(Number(factor.toFixed(decimals)));
}

/** What a rate means for the wait, as in "one digit every 104 iterations". */
export function describeRate(factor: number): string {
  const iterations = 1 / Math.abs(Math.log10(factor));
  if (factor === 0) return "done in a few iterations";
  if (iterations > 1e9) return "no progress";
  if (iterations < 1.5) return `${factor < 1 ? "gains" : "loses"} ${(1 / iterations).toFixed(1)} digits an iteration`;
  return `${factor < 1 ? "one digit" : "grows tenfold"} every ${formatCount(Math.round(iterations))} iterations`;
}

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 0.001) return "< 1 ms";
  return seconds < 0.9995 ? `${Math.round(1000 * seconds)} ms` : `${formatNumber(seconds, 3)} s`;
}

export function formatShape(shape: Shape): string {
  return shape.length === 0 ? "scalar" : shape.map(formatCount).join(" × ");
}

export function formatSetting(value: Settings[keyof Settings]): string {
  return typeof value === "number" ? formatNumber(value, 6) : String(value);
}

/** As they would be written in `options`: "alpha = 0.04, rho = 1". */
export function formatSettings(settings: Partial<Settings>): string {
  return Object.entries(settings)
    .map(([key, value]) => `${key} = ${formatSetting(value)}`)
    .join(", ");
}
