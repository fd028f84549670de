import { expect } from "vitest";
import { compileModel, type CompileOptions } from "../../solver/language/compile";
import { DataError, type DataSource } from "../../solver/model/data-source";
import type { SourceRange } from "../../solver/model/diagnostic";
import { dense, type DenseMatrix, forEachEntry, type SparseMatrix } from "../../solver/model/matrix";
import { type AffinePart, type Problem, sizeOf } from "../../solver/model/problem";
import { formula } from "../atoms/models";

export type Files = Record<string, DenseMatrix | SparseMatrix>;

export function memorySource(files: Files = {}): DataSource {
  return {
    load({ path }) {
      if (!Object.hasOwn(files, path)) throw new DataError("file-not-found", `${path} does not exist.`);
      return { matrix: files[path], warnings: [] };
    },
    table({ path }) {
      throw new DataError("file-not-found", `${path} does not exist.`);
    },
    describe: () => ({ columns: [], names: [] }),
    list: () => [],
    requestedFiles: new Set(),
    readSeconds: 0,
  };
}

export function matrixOfRows(rows: number[][]): DenseMatrix {
  return dense(rows.length, rows[0].length, Float64Array.from(rows[0].flatMap((_, j) => rows.map((row) => row[j]))));
}

export function compile(text: string, options: Partial<CompileOptions> = {}) {
  return compileModel(text, { file: "model.admm", data: memorySource(), ...options });
}

export function problemOf(text: string, options: Partial<CompileOptions> = {}): Problem {
  const { problem, diagnostics } = compile(text, options);
  expect(diagnostics, text.slice(0, 2000)).toEqual([]);
  return problem!;
}

/** A constant's shape and entries, as they reach the problem on the right of a constraint. */
export function constantOf(expression: string, options: Partial<CompileOptions> = {}) {
  const [{ shape, upper }] = problemOf(`var t\nsubject to\nt <= ${expression}`, options).constraints;
  return { shape, entries: [...upper] };
}

export function applyParts(problem: Problem, parts: AffinePart[], rows: number, x: ArrayLike<number>): number[] {
  const result = new Array<number>(rows).fill(0);
  for (const { variable, scale, map } of parts) {
    const { offset, shape } = problem.variables[variable];
    expect(`${map.rows} x ${map.cols}`).toBe(`${rows} x ${sizeOf(shape)}`);
    forEachEntry(map, (i, j, value) => (result[i] += scale * value * x[offset + j]));
  }
  return result;
}

const total = (values: number[]) => values.reduce((a, b) => a + b, 0);

/** The function that is minimised, by the formulas of the manual. */
export function objectiveAt(problem: Problem, x: number[]): number {
  const { linear, constant, terms } = problem.objective;
  const values = terms.map((term) => {
    const { weight, argument } = term;
    expect(weight).toBeGreaterThan(0);
    expect(argument.parts).not.toEqual([]);
    const e = applyParts(problem, argument.parts, sizeOf(argument.shape), x).map((v, i) => v + argument.constant[i]);
    return formula(term, Float64Array.from(e));
  });
  return constant + total(x.map((value, k) => value * linear[k])) + total(values);
}

export function huber(t: number, M: number): number {
  return Math.abs(t) <= M ? t * t : 2 * M * Math.abs(t) - M * M;
}

function offsetOf(text: string, line: number, column: number): number {
  const lines = text.split(/(?<=\n|\r(?!\n))/);
  return lines.slice(0, line - 1).join("").length + column - 1;
}

export function textAt(text: string, { line, column, endLine, endColumn }: SourceRange): string {
  return text.slice(offsetOf(text, line, column), offsetOf(text, endLine, endColumn));
}

export function applyEdits(text: string, edits: { range: SourceRange; text: string }[]): string {
  const lastFirst = edits.toSorted((a, b) => b.range.line - a.range.line || b.range.column - a.range.column);
  return lastFirst.reduce((result, { range, text: inserted }) => {
    const [start, end] = [offsetOf(text, range.line, range.column), offsetOf(text, range.endLine, range.endColumn)];
    return result.slice(0, start) + inserted + result.slice(end);
  }, text);
}

/** Each diagnostic as its code and the text that it underlines. */
export function errorsOf(text: string, options: Partial<CompileOptions> = {}): string[] {
  return compile(text, options).diagnostics.map((diagnostic) => `${diagnostic.code}: ${textAt(text, diagnostic)}`);
}

/** Numbers in [0, 1), the same for the same seed. */
export function seeded(seed: number): () => number {
  let state = (seed * 7919 + 1) % 2147483647;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  next();
  return next;
}
