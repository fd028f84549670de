import type { Labels } from "../../model/labels";
import type { Shape } from "../../model/problem";
import { colsOf, linear, rowsOf, type Value } from "../values/value";
import type { Axes, Axis, Dimension } from "./axis";

export function extentOf(item: { shape: Shape }, dimension: Dimension): number {
  return item.shape[dimension] ?? 1;
}

/** The numbers alone: no labels, and no memory of being a count, a condition or a sum by a column. */
export function bare<Kind extends Value>(value: Kind): Kind;
export function bare(value: Value): Value {
  if (value.kind === "linear") return value.axes ? linear(value.shape, value.parts, value.constant) : value;
  if (!value.axes && !value.counts && !value.isCondition) return value;
  const { kind, shape, stored, transposed, hasInfinity } = value;
  return { kind, shape, stored, transposed, hasInfinity };
}

/** One entry with a label is a vector of one, not a scalar, so that it is matched and reported by that label. */
export function labelledShape(item: { shape: Shape }, [rows, cols]: Axes): Shape {
  if (item.shape.length > 0 || !(rows ?? cols)) return item.shape;
  return rows ? [1] : [1, 1];
}

/** The label of a single entry says nothing about the many that it was broadcast to. */
export function axesThatFit(item: { shape: Shape }, rows?: Axis, cols?: Axis): Axes {
  return [rows?.length === rowsOf(item) ? rows : undefined, cols?.length === colsOf(item) ? cols : undefined];
}

/** The value with just these labels. */
export function withAxes<Kind extends Value>(value: Kind, rows?: Axis, cols?: Axis): Kind {
  if (!rows && !cols) return bare(value);
  const axes = axesThatFit(value, rows, cols);
  return (axes[0] ?? axes[1]) ? { ...bare(value), shape: labelledShape(value, axes), axes } : bare(value);
}

export function labelledLike<Kind extends Value>(value: Kind, model: { axes?: Axes }): Kind {
  return withAxes(value, model.axes?.[0], model.axes?.[1]);
}

/** Gives the target `labels` if any axis has them. They are spelt out when they are first read, as for a report. */
export function withLabels<Target extends object>(
  target: Target,
  { shape, axes }: { shape: Shape; axes?: Axes },
): Target & { labels?: Labels } {
  if (!axes || !shape.some((_, dimension) => axes[dimension])) return target;
  let labels: Labels | undefined;
  const get = (): Labels => (labels ??= shape.map((_, dimension) => axes[dimension]?.labels ?? null));
  return Object.defineProperty(target, "labels", { get, enumerable: true, configurable: true });
}
