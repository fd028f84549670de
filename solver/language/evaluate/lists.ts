import { Fault } from "../finding";
import { blocksByLabel } from "../labels/blocks";
import { align } from "../labels/match";
import type { Expression, List } from "../syntax/tree";
import { isText, type Item, listOfTexts, type Table, tableOf } from "../tables/table";
import { labelsOfRows } from "../tables/texts";
import { checkedConstant, colsOf, isScalar, rowsOf, type Value } from "../values/value";
import type { Evaluator } from "./evaluator";

function writtenNumber(node: Expression): number | undefined {
  if (node.kind === "number") return node.value;
  return node.kind === "negate" && node.operand.kind === "number" ? -node.operand.value : undefined;
}

/** A list of plain numbers, which may be very long, is copied without evaluating each. */
function readNumbers({ rows, flat }: List, evaluator: Evaluator): Value | undefined {
  const width = rows[0].length;
  if (!rows.every((row) => row.length === width && row.every((node) => writtenNumber(node) !== undefined)))
    return undefined;
  const matrix = flat ? evaluator.budget.dense(width, 1) : evaluator.budget.dense(rows.length, width);
  rows.forEach((row, i) => row.forEach((node, j) => (matrix.values[i + j * rows.length] = writtenNumber(node) ?? 0)));
  return checkedConstant(matrix, true);
}

/** Texts make a list of labels. Columns of tables, side by side, make a table, as in `by = [T.plant, T.mode]`. */
function joinTexts(tables: Table[], { flat }: List, { budget }: Evaluator): Table {
  const isList =
    tables.every((table) => isScalar(table) && !table.axes) || (!flat && tables.every((table) => colsOf(table) === 1));
  if (isList) {
    const texts = tables.flatMap(({ columns }) => {
      const { codes, texts: distinct } = labelsOfRows(columns, "be a label", budget);
      return Array.from(codes, (code) => distinct[code]);
    });
    return listOfTexts(texts);
  }
  const { aligned, axes } = align(
    tables.map((table) => ({ ...table, axes: [table.axes?.[0], undefined] as const })),
    budget,
  );
  if (flat && aligned.every((table) => rowsOf(table) === rowsOf(aligned[0]))) {
    return tableOf(
      rowsOf(aligned[0]),
      aligned.flatMap(({ columns }) => columns),
      [axes[0], undefined],
    );
  }
  throw new Fault(
    "shape-mismatch",
    "A list with text in it holds single texts, or columns of one length side by side.",
  );
}

export function evaluateList(list: List, evaluator: Evaluator): Item {
  const numbers = readNumbers(list, evaluator);
  if (numbers) return numbers;
  const nodes = list.rows.flat();
  const items = evaluator.evaluateItems(nodes);
  if (items.every((item) => item.kind === "table") && items.some(isText)) return joinTexts(items, list, evaluator);
  let next = 0;
  const grid = list.rows.map((row) => row.map((span) => ({ value: evaluator.numbersIn(items[next++], span), span })));
  const isColumn = list.flat && grid[0].every(({ value, span }) => isScalar(value) || span.kind === "range");
  const joined = blocksByLabel(isColumn ? grid[0].map((cell) => [cell]) : grid, evaluator.budget);
  const isCondition = items.every((item) => item.kind === "constant" && item.isCondition);
  return isCondition && joined.kind === "constant" ? { ...joined, isCondition } : joined;
}
