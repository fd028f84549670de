import type { Axis, Span } from "./spec";

/** Zooming stops when this many whole steps, or this share of a continuous axis, fill the chart. */
const NARROWEST = { whole: 4, share: 1e-4 };

export interface Move {
  /** The new width over the old. */
  scale?: number;
  /** How far to pan, in widths. */
  shift?: number;
}

/** The part of the axis in view after a zoom or a pan, or nothing when that is all of it. */
export function moveSpan(axis: Axis, span: Span | undefined, { scale = 1, shift = 0 }: Move): Span | undefined {
  if (axis.min === undefined || axis.max === undefined) return undefined;
  const [forth, back] = axis.logarithmic ? [Math.log, Math.exp] : [Number, Number];
  const [first, last] = [forth(axis.min), forth(axis.max)];
  const [min, max] = span ? span.map((value) => forth(value)) : [first, last];
  const width = Math.max((max - min) * scale, axis.whole ? NARROWEST.whole : NARROWEST.share * (last - first));
  if (width >= (last - first) * (1 - 1e-9)) return undefined;
  const start = Math.max(first, Math.min(last - width, (min + max - width) / 2 + shift * width));
  return [back(start), back(start + width)];
}
