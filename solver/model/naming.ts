import type { SourceRange } from "./diagnostic";
import type { Constraint, Variable } from "./problem";

type Named = Pick<Variable | Constraint, "name" | "shape" | "offset" | "range" | "members">;

/** Rounded to some significant digits, without trailing zeros. */
export function formatNumber(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "inf");
  const rounded = Number(value.toPrecision(digits));
  const magnitude = Math.abs(rounded);
  return magnitude !== 0 && (magnitude < 1e-3 || magnitude >= 1e7) ? rounded.toExponential() : String(rounded);
}

/** An entry as a model would index it: `fit[3]`, `X[2, 1]`, or a member's own name. */
export function entryName({ name, shape, members }: Omit<Named, "offset" | "range">, entry: number): string {
  if (members) return members[entry].name;
  if (shape.length === 0) return name;
  if (shape.length === 1) return `${name}[${entry + 1}]`;
  return `${name}[${(entry % shape[0]) + 1}, ${Math.floor(entry / shape[0]) + 1}]`;
}

/** The name and source of one entry of the flat vector of variables or rows. */
export function locateEntry(items: readonly Named[], index: number): { name: string; range: SourceRange } {
  const item = items.findLast(({ offset }) => offset <= index) ?? items[0];
  const entry = index - item.offset;
  return { name: entryName(item, entry), range: item.members?.[entry].range ?? item.range };
}
