import { dirname, resolve } from "node:path";
import type { Arena } from "../linalg/heap";
import { DataError, type DataSource } from "../model/data-source";
import { LIMITS } from "../model/limits";
import { dense } from "../model/matrix";
import { decodeText } from "./files/decode-text";
import { readBytes, withInputFile } from "./files/input-file";
import { parseNumber } from "./number-text";

export interface DataSourceOptions {
  modelFile: string;
  allowedFolders?: string[];
  arena?: Arena;
}

/** Reads plain comma-separated tables. */
export function createDataSource({ modelFile, arena }: DataSourceOptions): DataSource {
  const requestedFiles = new Set<string>();
  const source = {
    requestedFiles,
    readSeconds: 0,
    describe: () => ({ columns: [], names: [] }),
    list: () => [],
    load({ path, columns }: Parameters<DataSource["load"]>[0]) {
      const start = performance.now();
      const file = resolve(dirname(modelFile), path);
      requestedFiles.add(file);
      const text = withInputFile(file, LIMITS.fileBytes, (bytes) => decodeText(readBytes(bytes)));
      const rows = text
        .trim()
        .split(/\r?\n/)
        .map((line) => line.split(","));
      const header = rows[0].some((cell) => Number.isNaN(parseNumber(cell))) ? rows.shift() : undefined;
      const picked = columns?.map((c) => (typeof c === "number" ? c - 1 : (header ?? []).indexOf(c))) ?? [
        ...rows[0].keys(),
      ];
      const values = arena?.vector(rows.length * picked.length) ?? new Float64Array(rows.length * picked.length);
      picked.forEach((column, j) =>
        rows.forEach((row, i) => (values[i + j * rows.length] = parseNumber(row[column] ?? ""))),
      );
      if (!values.every(Number.isFinite)) throw new DataError("bad-cell", `${path} has a cell that is not a number.`);
      source.readSeconds += (performance.now() - start) / 1000;
      return { matrix: dense(rows.length, picked.length, values), warnings: [] };
    },
  };
  return source;
}
