import type { Evaluator } from "../evaluate/evaluator";
import { requireConstant } from "../evaluate/numbers";
import { Axis } from "../labels/axis";
import { arrange, flip, pick } from "../labels/match";
import type { Expression } from "../syntax/tree";
import { gather, type Item } from "../tables/table";
import { columnsOf, labelsOfRows } from "../tables/texts";
import { requireFinite, rowsOf } from "../values/value";

export interface Groups {
  /** For each row, its position on the axis. */
  groupOf: Int32Array;
  axis: Axis;
}

/**
 * The distinct values of `given`, the value of `node`, which is first put in the order of `rows`. Numbers rise. Texts
 * come in the order of their first appearance, or `sorted`.
 */
export function groupsOf(
  given: Item,
  node: Expression,
  rows: Axis | undefined,
  evaluator: Evaluator,
  { sorted = false } = {},
): Groups {
  const { budget } = evaluator;
  return evaluator.located(node, () => {
    if (given.kind !== "table") requireFinite(given);
    const upright =
      given.kind === "table"
        ? given
        : requireConstant(
            rowsOf(given) === 1 && !given.axes?.[0] ? flip(given, budget) : given,
            node,
            "What names the groups",
          );
    // The column of a whole table also serves for a selection of its rows.
    const own = upright.axes?.[0];
    const places = own && rows && own.length > rows.length ? own.positionsOf(rows) : undefined;
    const matched =
      places && !places.includes(-1)
        ? pick(upright, [places, undefined], [rows, undefined], budget)
        : arrange(upright, 0, rows, budget);
    const columns = columnsOf(matched, budget);
    const { codes, texts } = labelsOfRows(columns, "name a group", budget);
    const isNumeric = columns.length === 1 && columns[0].cells.kind === "number";
    if (!isNumeric && !sorted) return { groupOf: codes, axis: new Axis(texts, evaluator.textOf(node)) };
    const keys = isNumeric ? texts.map(Number) : texts;
    const rising = texts.map((_, code) => code).sort((a, b) => (keys[a] < keys[b] ? -1 : 1));
    const rank = budget.indices(rising.length);
    rising.forEach((code, at) => (rank[code] = at));
    const axis = new Axis(
      rising.map((code) => texts[code]),
      evaluator.textOf(node),
    );
    return { groupOf: gather(rank, codes, budget.indices(codes.length)), axis };
  });
}
