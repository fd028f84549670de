import type { SourceRange } from "./diagnostic";
import type { Constraint, Variable } from "./problem";

type Named = Pick<Variable | Constraint, "name" | "shape" | "labels" | "offset" | "range" | "members">;

/** Rounded to some significant digits, without trailing zeros. */
export function formatNumber(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "inf");
  const rounded = Number(value.toPrecision(digits));
  const magnitude = Math.abs(rounded);
  return magnitude !== 0 && (magnitude < 1e-3 || magnitude >= 1e7) ? rounded.toExponential() : String(rounded);
}

/** An entry as a model would index it: `fit[3]`, `X[OAK, 1]`, `flow[Porto, Oslo]`, or a member's own name. */
export function entryName(item: Omit<Named, "offset" | "range">, entry: number): string {
  if (item.members) return item.members[entry].name;
  return item.shape.length === 0 ? item.name : `${item.name}[${subscriptsOf(item, entry).join(", ")}]`;
}

/** For each axis, the entry's label, or its position from 1 where the axis has none. */
export function subscriptsOf({ shape, labels }: Pick<Named, "shape" | "labels">, entry: number): (string | number)[] {
  const [rows = 1] = shape;
  const positions = [entry % rows, Math.floor(entry / rows)].slice(0, shape.length);
  return positions.map((position, axis) => labels?.[axis]?.[position] ?? position + 1);
}

/** The name and source of one entry of the flat vector of variables or rows. */
export function locateEntry(items: readonly Named[], index: number): { name: string; range: SourceRange } {
  const item = items.findLast(({ offset }) => offset <= index) ?? items[0];
  const entry = index - item.offset;
  return { name: entryName(item, entry), range: item.members?.[entry].range ?? item.range };
}

const MOST_NAMES = 4;

/** "a, b and c", or "a, b, c, d and 7 more". `count` is the whole list's length, of which `names` may be the start. */
export function listNames(names: string[], count = names.length): string {
  const shown = names.slice(0, MOST_NAMES);
  const last = count > shown.length ? `${count - shown.length} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(", ")} and ${last}` : (last ?? "");
}
