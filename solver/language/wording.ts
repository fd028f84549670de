import { formatNumber } from "../model/naming";
import type { Shape } from "../model/problem";
import type { Span } from "./syntax/tree";

/** With thousands separators, unless it is too long to read that way. */
export function formatCount(count: number): string {
  return Math.abs(count) < 1e13 ? String(count).replace(/\B(?=(\d{3})+$)/g, ",") : formatNumber(count);
}

/** "a scalar", "a vector of 3" or "a 2 x 3 matrix". */
export function describeShape(shape: Shape): string {
  if (shape.length === 0) return "a scalar";
  return shape.length === 1 ? `a vector of ${shape[0]}` : `a ${shape[0]} x ${shape[1]} matrix`;
}

export function countOf(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** A piece of the model on one line, shortened, and without characters that a terminal would act on. */
export function excerpt(text: string, { start, end }: Span, length = 40): string {
  const line = text.slice(start, Math.min(end, start + 10 * length)).replace(/[\s\p{Cc}]+/gu, " ");
  return line.length > length ? `${line.slice(0, length - 1)}…` : line;
}

/** A user's label or text, in quotes, shortened, and safe for a terminal. */
export function quote(text: string): string {
  return `"${excerpt(text, { start: 0, end: text.length }, 60)}"`;
}

/** As in `"a", "b", "c" and 4 more`. */
export function listOf(texts: readonly string[], total = texts.length, most = 6): string {
  const shown = texts.slice(0, most).map(quote);
  const last = total > shown.length ? `${formatCount(total - shown.length)} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(", ")} and ${last}` : (last ?? "");
}
