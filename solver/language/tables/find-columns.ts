import { Fault } from "../finding";
import { unknownLabel } from "../labels/unknown-label";
import type { Expression } from "../syntax/tree";
import { colsOf } from "../values/value";
import { countOf, quote } from "../wording";
import type { Item } from "./table";

/** The positions, from 0, of columns that `node` gives by name or by number. */
export function findColumns(
  item: Item,
  wanted: readonly (string | number)[],
  title: string,
  node: Expression,
): number[] {
  const names = item.axes?.[1];
  return wanted.map((column) => {
    if (typeof column === "number") {
      if (column <= colsOf(item)) return column - 1;
      const message = `There is no column ${column}: ${title} has ${countOf(colsOf(item), "column")}.`;
      throw new Fault("index-out-of-range", message, { span: node });
    }
    const position = names?.positionOf(column) ?? -1;
    if (position >= 0) return position;
    const complaint = names
      ? `${title} has no column ${quote(column)}.`
      : `${title} has no header, so give the column's number.`;
    throw Fault.of(unknownLabel(complaint, column, names?.labels ?? [], node));
  });
}
