import { formatCount, formatExponential, formatNumber } from "../format";
import type { Axis, Span } from "./spec";

const MARGIN = 0.04;

/** A little wider than the data, so that no curve or guide runs along the frame. */
export function withMargin({ logarithmic }: Axis, min: number, max: number): Span {
  if (!logarithmic) return [min - MARGIN * (max - min), max + MARGIN * (max - min)];
  const factor = 10 ** Math.max(0.02, MARGIN * (Math.log10(max) - Math.log10(min)));
  return [min / factor, Math.min(Number.MAX_VALUE, max * factor)];
}

/** Round values between the ends of an axis: about `most` of them, or fewer. */
export function ticksOf({ logarithmic, whole }: Axis, min: number, max: number, most: number): number[] {
  // Under a factor of about five, even steps read better on a logarithmic axis too.
  const ticks = logarithmic && max / min >= 5 ? decades(min, max, most) : evenSteps(min, max, most, whole ? 1 : 0);
  const slack = 1e-12;
  return ticks.filter((tick) => tick >= min - slack * Math.abs(min) && tick <= max + slack * Math.abs(max));
}

/** The named places between the ends of an axis, or every so many of them if they are more than `most`. */
export function namedTicks(names: ReadonlyMap<number, string>, min: number, max: number, most: number): number[] {
  const places = [...names.keys()].filter((place) => place >= min && place <= max);
  const stride = Math.ceil(places.length / Math.max(1, most));
  return places.filter((_, k) => k % stride === 0);
}

/** Cuts the middle out, since labels often differ only at one end. */
export function shorten(name: string, mostLetters: number): string {
  const letters = [...name.replace(/\s+/g, " ")];
  const half = Math.max(2, Math.floor((mostLetters - 1) / 2));
  return (letters.length > 2 * half + 1 ? [...letters.slice(0, half), "…", ...letters.slice(-half)] : letters).join("");
}

function decades(min: number, max: number, most: number): number[] {
  const [low, high] = [Math.log10(min), Math.log10(max)];
  const stride = Math.ceil((high - low) / most);
  const mantissas = high - low < 2 ? [1, 2, 5] : [1];
  return multiples(low, high, stride).flatMap((exponent) => mantissas.map((first) => Number(`${first}e${exponent}`)));
}

function evenSteps(min: number, max: number, most: number, leastStep: number): number[] {
  const rough = Math.max(leastStep, max / most - min / most);
  const power = 10 ** Math.floor(Math.log10(rough));
  return multiples(min, max, power * ([1, 2, 5].find((first) => first * power >= rough) ?? 10));
}

/** From the last at or under `low` to the first at or over `high`. */
function multiples(low: number, high: number, step: number): number[] {
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

/** The labels of a logarithmic axis all take one form: 1e-2 and 1e-4, or 0.1 and 0.01. */
export function tickLabel(value: number, ticks: number[], { whole, logarithmic }: Axis): string {
  if (whole) return formatCount(value);
  const digits = tickDigits(ticks);
  const exponential =
    logarithmic && value !== 1 && value !== 10 && ticks.some((tick) => formatNumber(tick, digits).includes("e"));
  return exponential ? formatExponential(value, digits) : formatNumber(value, digits);
}

/** The fewest digits that show every tick exactly enough to tell it from its neighbours. */
function tickDigits(ticks: number[]): number {
  const gap = Math.min(
    ...ticks.slice(1).map((tick, k) => Math.abs(tick - ticks[k]) / Math.max(Math.abs(tick), Math.abs(ticks[k]))),
  );
  return Math.max(3, Math.min(15, 2 - Math.floor(Math.log10(gap))));
}
