import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { createDataSource } from "../../solver/formats/data-source";
import { DataError, type LoadRequest, type TableRequest, type TextCells } from "../../solver/model/data-source";
import { toDense, type LinearMap } from "../../solver/model/matrix";

export const FIXTURES = join(__dirname, "fixtures");

/** A folder that is removed after the test file, and a way to put files in it. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "admm-test-")));
  afterAll(() => rmSync(folder, { recursive: true }));
  const write = (name: string, content: string | Uint8Array) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  };
  return { folder, write };
}

export function rowsOf(map: LinearMap) {
  const { rows, cols, values } = toDense(map);
  return Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => values[i + j * rows] + 0));
}

export function load(path: string, selection: Omit<LoadRequest, "path"> = {}) {
  const { matrix, warnings } = createDataSource({ modelFile: join(FIXTURES, "model.admm") }).load({
    path,
    ...selection,
  });
  return { kind: matrix.kind, rows: rowsOf(matrix), warnings: warnings.map(({ message }) => message) };
}

/** A whole table, with each column as a plain list in which null is an empty cell. */
export function table(path: string, selection: Omit<TableRequest, "path"> = {}) {
  const loaded = createDataSource({ modelFile: join(FIXTURES, "model.admm") }).table({ path, ...selection });
  const spell = ({ codes, texts }: TextCells) => Array.from(codes, (code) => texts[code] ?? null);
  const cells = loaded.columns.map((column) =>
    column.kind === "text" ? spell(column) : Array.from(column.values, (value) => (Number.isNaN(value) ? null : value)),
  );
  return {
    loaded,
    cells,
    named: Object.fromEntries(loaded.columns.map(({ name }, at) => [name, cells[at]])),
    labels: (column: number) => spell(loaded.textOf(column)),
    warnings: loaded.warnings.map(({ message }) => message),
  };
}

export function refusalOf(read: () => unknown) {
  try {
    read();
  } catch (error) {
    if (error instanceof DataError) return error;
    throw error;
  }
  throw new Error("The data was accepted.");
}
