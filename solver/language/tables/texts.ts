import type { TextCells } from "../../model/data-source";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { type LabelRecipe, spellOut } from "../labels/axis";
import { colsOf, type Constant, entriesOf, rowsOf } from "../values/value";
import { cellFault } from "./numbers";
import { type Column, gather, type Table } from "./table";

/** What stands between the parts of a key of several columns. */
const JOINT = ", ";
/** A label's string, and its slot in a list and in an index. */
const LABEL_BYTES = 96;

/** 2³² over the golden ratio, the multiplier of Fibonacci hashing. */
const GOLDEN = 0x9e3779b1;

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

/** For each row, one of `labels`, which are in the order of their first appearance. */
export interface RowLabels {
  codes: Int32Array;
  labels: string[] | LabelRecipe;
}

function labelIn({ labels }: RowLabels, code: number): string {
  return Array.isArray(labels) ? labels[code] : labels.labelAt(code);
}

/** Pairs are told apart by their codes, in a hash table of the first row of each, so no joined text is ever hashed. */
function joinPair(first: RowLabels, second: RowLabels, budget: Budget): RowLabels {
  const [left, right] = [first.codes, second.codes];
  const bits = Math.ceil(Math.log2(2 * left.length + 2));
  const [slots, codes, firstRows] = [2 ** bits, left.length, left.length].map((length) => budget.indices(length));
  // Where every pair has a slot of its own, none is ever probed for.
  const width = second.labels.length;
  const isDirect = first.labels.length * width <= slots.length;
  let count = 0;
  for (let row = 0; row < left.length; row++) {
    const a = left[row];
    const b = right[row];
    let slot = isDirect ? a * width + b : Math.imul(Math.imul(a, GOLDEN) ^ b, GOLDEN) >>> (32 - bits);
    // A slot holds 1 + a row, or 0 while it is free.
    while (slots[slot] > 0 && (left[slots[slot] - 1] !== a || right[slots[slot] - 1] !== b))
      slot = (slot + 1) % slots.length;
    if (slots[slot] > 0) codes[row] = codes[slots[slot] - 1];
    else {
      slots[slot] = row + 1;
      firstRows[count] = row;
      codes[row] = count++;
    }
  }
  budget.reserveBytes(LABEL_BYTES * count);
  const labelAt = (code: number): string =>
    labelIn(first, left[firstRows[code]]) + JOINT + labelIn(second, right[firstRows[code]]);
  return { codes, labels: { length: count, labelAt } };
}

function spelt({ codes, labels }: RowLabels): TextCells {
  return { codes, texts: Array.isArray(labels) ? labels : spellOut(labels) };
}

/** `a, b` with `c` reads the same as `a` with `b, c`, and labels that read the same are the same. */
function mergeLookAlikes({ codes, texts }: TextCells): RowLabels {
  const codeOf = new Map<string, number>();
  for (const text of texts) if (!codeOf.has(text)) codeOf.set(text, codeOf.size);
  return { codes: codes.map((code) => codeOf.get(texts[code]) ?? -1), labels: [...codeOf.keys()] };
}

/** One label for each row, from one or more columns. An empty cell is an error, whose sentence `complaint` ends. */
export function joinColumns(columns: readonly Column[], complaint: string, budget: Budget): RowLabels {
  if (columns.length === 0) throw new Fault("shape-mismatch", "This has no columns to take labels from.");
  const parts = columns.map((column) => {
    const { codes, texts } = textCellsOf(column, budget);
    const gap = codes.indexOf(-1);
    if (gap < 0) return { codes, labels: texts };
    throw cellFault("empty-cell", column, gap, `is empty, so it cannot ${complaint}`);
  });
  const joined = parts.slice(1).reduce<RowLabels>((first, second) => joinPair(first, second, budget), parts[0]);
  const mayLookAlike = parts.length > 1 && parts.some(({ labels }) => labels.some((text) => text.includes(JOINT)));
  return mayLookAlike ? mergeLookAlikes(spelt(joined)) : joined;
}

/** As `joinColumns`, spelt out. `purpose` is what an empty cell cannot do. */
export function labelsOfRows(columns: readonly Column[], purpose: string, budget: Budget): TextCells {
  const advice = 'Use complete(T) to drop such rows, or fill(T, "none") to give them a label.';
  return spelt(joinColumns(columns, `${purpose}. ${advice}`, budget));
}

export function columnsOf(item: Table | Constant, budget: Budget): Column[] {
  if (item.kind === "table") return item.columns;
  const [entries, rows] = [entriesOf(item, budget), rowsOf(item)];
  return Array.from({ length: colsOf(item) }, (_, j) => ({
    name: item.axes?.[1]?.labels[j] ?? "",
    cells: { kind: "number", values: entries.subarray(j * rows, (j + 1) * rows) },
  }));
}
