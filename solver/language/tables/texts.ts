import type { TextCells } from "../../model/data-source";
import type { Budget } from "../budget";
import { colsOf, type Constant, entriesOf, rowsOf } from "../values/value";
import { cellFault } from "./numbers";
import { type Column, gather, type Table } from "./table";

/** What stands between the parts of a key of several columns. */
const JOINT = ", ";
/** A label's string, and its slot in a list and in an index. */
const LABEL_BYTES = 96;

/** The same cells, with only the texts that are used, in the order of their first appearance. */
function compact({ codes, texts }: TextCells, budget: Budget): TextCells {
  if (codes.length === 1)
    return codes[0] < 0 ? { codes, texts: [] } : { codes: Int32Array.of(0), texts: [texts[codes[0]]] };
  const renumbered = budget.indices(texts.length).fill(-1);
  const result: TextCells = { codes: budget.indices(codes.length), texts: [] };
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (code >= 0 && renumbered[code] < 0) renumbered[code] = result.texts.push(texts[code]) - 1;
    result.codes[row] = code < 0 ? -1 : renumbered[code];
  }
  return result;
}

function spell(values: Float64Array, budget: Budget): TextCells {
  const codeOf = new Map<number, number>();
  const codes = budget.indices(values.length).map((_, row) => {
    if (Number.isNaN(values[row])) return -1;
    if (!codeOf.has(values[row])) codeOf.set(values[row], codeOf.size);
    return codeOf.get(values[row]) ?? -1;
  });
  budget.reserveBytes(LABEL_BYTES * codeOf.size);
  return { codes, texts: Array.from(codeOf.keys(), String) };
}

/** Any column as text, with each distinct text once. Numbers keep their spelling in the file, as 007 does. */
export function textCellsOf({ cells, source }: Column, budget: Budget): TextCells {
  if (cells.kind === "text") return source && !source.rows ? cells : compact(cells, budget);
  if (!source) return spell(cells.values, budget);
  const whole = source.file.textOf(source.column);
  if (!source.rows) return whole;
  return compact({ ...whole, codes: gather(whole.codes, source.rows, budget.indices(source.rows.length)) }, budget);
}

/** Pairs are told apart by their codes, so no joined text is ever hashed. */
function joinPair(first: TextCells, second: TextCells, budget: Budget): TextCells {
  const rows = first.codes.length;
  const width = second.texts.length;
  // Rows are visited one first part at a time, through linked lists, so one small array marks the second parts seen.
  const [head, next] = [budget.indices(first.texts.length).fill(-1), budget.indices(rows)];
  for (let row = rows - 1; row >= 0; row--) {
    next[row] = head[first.codes[row]];
    head[first.codes[row]] = row;
  }
  const [seenWith, seenAt, codes] = [budget.indices(width).fill(-1), budget.indices(width), budget.indices(rows)];
  for (let code = 0; code < head.length; code++) {
    for (let row = head[code]; row >= 0; row = next[row]) {
      const other = second.codes[row];
      if (seenWith[other] !== code) seenAt[other] = row;
      seenWith[other] = code;
      codes[row] = seenAt[other];
    }
  }
  budget.reserveBytes(LABEL_BYTES * rows);
  const starts = first.texts.map((text) => text + JOINT);
  const texts: string[] = [];
  // So far a row's code is the first row with the same pair.
  for (let row = 0; row < rows; row++) {
    if (codes[row] === row) codes[row] = texts.push(starts[first.codes[row]] + second.texts[second.codes[row]]) - 1;
    else codes[row] = codes[codes[row]];
  }
  return { codes, texts };
}

/** `a, b` with `c` reads the same as `a` with `b, c`, and labels that read the same are the same. */
function mergeLookAlikes({ codes, texts }: TextCells): TextCells {
  const codeOf = new Map<string, number>();
  for (const text of texts) if (!codeOf.has(text)) codeOf.set(text, codeOf.size);
  return { codes: codes.map((code) => codeOf.get(texts[code]) ?? -1), texts: [...codeOf.keys()] };
}

/** One label for each row, from one or more columns, none of whose cells may be empty. `purpose` ends that error. */
export function labelsOfRows(columns: readonly Column[], purpose: string, budget: Budget): TextCells {
  const parts = columns.map((column) => {
    const cells = textCellsOf(column, budget);
    const gap = cells.codes.indexOf(-1);
    if (gap < 0) return cells;
    const advice = 'Use complete(T) to drop such rows, or fill(T, "none") to give them a label.';
    throw cellFault(
      "empty-cell",
      column,
      gap,
      `is empty, so it cannot ${purpose}. ${purpose.includes("key") ? "" : advice}`.trimEnd(),
    );
  });
  const joined = parts.reduce((first, second) => joinPair(first, second, budget));
  const mayLookAlike = parts.length > 1 && parts.some(({ texts }) => texts.some((text) => text.includes(JOINT)));
  return mayLookAlike ? mergeLookAlikes(joined) : joined;
}

export function columnsOf(item: Table | Constant, budget: Budget): Column[] {
  if (item.kind === "table") return item.columns;
  const [entries, rows] = [entriesOf(item, budget), rowsOf(item)];
  return Array.from({ length: colsOf(item) }, (_, j) => ({
    name: item.axes?.[1]?.labels[j] ?? "",
    cells: { kind: "number", values: entries.subarray(j * rows, (j + 1) * rows) },
  }));
}
