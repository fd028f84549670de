import type { LoadedTable } from "../../model/data-source";
import type { Budget } from "../budget";
import type { Fault } from "../finding";
import { Axis } from "../labels/axis";
import { rowsOf } from "../values/value";
import { quote } from "../wording";
import { cellFault } from "./numbers";
import { type Column, type Table, tableOf } from "./table";
import { joinColumns } from "./texts";

/** Labels are distinct, so a column with no name goes by its number, and a repeated name gets a count. */
export function distinctNames(names: readonly string[]): string[] {
  const written = new Set(names);
  const counts = new Map<string, number>();
  const taken = new Set<string>();
  return names.map((given, at) => {
    const stem = given || `column ${at + 1}`;
    let name = stem;
    while (taken.has(name) || (name !== given && written.has(name))) {
      counts.set(stem, (counts.get(stem) ?? 1) + 1);
      name = `${stem} (${counts.get(stem)})`;
    }
    taken.add(name);
    return name;
  });
}

/** A table as it was read, with no key yet. `title` is what messages call it. */
export function tableFrom(file: LoadedTable, title: string): Table {
  const names = distinctNames(file.columns.map(({ name }) => name));
  const columns = file.columns.map((cells, column): Column => ({
    name: names[column],
    cells,
    source: { file, column },
  }));
  return tableOf(file.rows, columns, [
    undefined,
    file.hasHeader ? new Axis(names, `the columns of ${title}`) : undefined,
  ]);
}

function repeatedKey(keys: Column[], codes: Int32Array, texts: readonly string[]): Fault {
  // Codes count up in the order of first appearance, so the first row that breaks the count repeats an earlier one.
  const row = codes.findIndex((code, at) => code !== at);
  const advice = `A key names one row. Add a column to it, as in key = [${keys.map(({ name }) => quote(name)).join(", ")}, …].`;
  return cellFault("repeated-key", keys[0], row, `repeats the key ${quote(texts[codes[row]])}. ${advice}`);
}

/** Moves the columns at these positions out of the matrix, to label its rows. */
export function withKey(table: Table, positions: readonly number[], title: string, budget: Budget): Table {
  const keys = positions.map((j) => table.columns[j]);
  const { codes, labels } = joinColumns(keys, "be a key.", budget);
  const axis = new Axis(labels, `the rows of ${title}`);
  if (axis.length < codes.length) throw repeatedKey(keys, codes, axis.labels);
  const columns = table.columns.filter((column) => !keys.includes(column));
  const named = table.axes?.[1];
  const names =
    named &&
    new Axis(
      columns.map(({ name }) => name),
      named.origin,
    );
  return tableOf(rowsOf(table), columns, [axis, names], keys);
}

/** With its key among the columns again, so that it can be given another. */
export function withoutKey(table: Table): Table {
  const columns = [...table.keys, ...table.columns];
  const names = new Axis(
    columns.map(({ name }) => name),
    table.axes?.[1]?.origin ?? "the columns",
  );
  return tableOf(rowsOf(table), columns, [undefined, names]);
}
