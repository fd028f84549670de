import type { Shape } from "../model/problem";
import type { Span } from "./syntax/tree";

/** Whole numbers in full with thousands separators, others to six digits, and infinity as the language spells it. */
export function formatNumber(value: number): string {
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "inf");
  if (Number.isInteger(value) && Math.abs(value) < 1e13) return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
  const rounded = Number(value.toPrecision(6));
  return Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e6 ? rounded.toExponential() : String(rounded);
}

/** "a scalar", "a vector of 3" or "a 2 x 3 matrix". */
export function describeShape(shape: Shape): string {
  if (shape.length === 0) return "a scalar";
  return shape.length === 1 ? `a vector of ${shape[0]}` : `a ${shape[0]} x ${shape[1]} matrix`;
}

export function countOf(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatNumber(count)} ${count === 1 ? singular : plural}`;
}

/** A piece of the model on one line, shortened, and without characters that a terminal would act on. */
export function excerpt(text: string, { start, end }: Span, length = 40): string {
  const line = text.slice(start, Math.min(end, start + 10 * length)).replace(/[\s\p{Cc}]+/gu, " ");
  return line.length > length ? `${line.slice(0, length - 1)}…` : line;
}
