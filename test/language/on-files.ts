import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { createDataSource } from "../../solver/formats/data-source";
import type { CompileOptions } from "../../solver/language/compile";
import { flatSize } from "../../solver/model/problem";
import { applyEdits, compile, errorsOf, problemOf } from "./helpers";

/** The helpers of `helpers.ts` for models that start with `head`, and read these files from a folder of their own. */
export function onFiles(files: Record<string, string>, head = "") {
  const folder = mkdtempSync(join(tmpdir(), "admm-language-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const file = join(folder, "model.admm");
  const withData = (options: Partial<CompileOptions> = {}) => ({
    data: createDataSource({ modelFile: file }),
    ...options,
  });
  const whole = (text: string) => `${head}\n${text}\nvar unused`;

  /** The labels and entries of an expression, where entry k of all the variables is k + 1 unless `point` says otherwise. */
  function valueOf(expression: string, { before = "", point = undefined as number[] | undefined, ...options } = {}) {
    const { outputs, variables } = problemOf(whole(`${before}\nlet result = ${expression}`), withData(options));
    const { shape, labels, valueAt } = outputs!.at(-1)!;
    const x = new Float64Array(flatSize(variables)).map((_, k) => point?.[k] ?? k + 1);
    return { shape, labels, entries: [...valueAt(x)].map((entry) => entry + 0) };
  }

  return {
    file,
    valueOf,
    /** A labelled vector as a record. */
    byLabel(expression: string, options = {}) {
      const { labels, entries, shape } = valueOf(expression, options);
      expect(shape).toHaveLength(1);
      return Object.fromEntries(labels![0]!.map((label, k) => [label, entries[k]]));
    },
    compile: (text: string, options = {}) => compile(whole(text), withData(options)),
    problemOf: (text: string, options = {}) => problemOf(whole(text), withData(options)),
    errorsOf: (text: string, options = {}) => errorsOf(whole(text), withData(options)),
    /** The message of the one diagnostic. */
    messageOf(text: string, options = {}) {
      const { diagnostics } = compile(whole(text), withData(options));
      expect(diagnostics).toHaveLength(1);
      return diagnostics[0].message;
    },
    /** The text after each fix of its one diagnostic. Each must then be free of diagnostics. */
    mended(text: string) {
      const { diagnostics } = compile(whole(text), withData());
      expect(diagnostics).toHaveLength(1);
      return (diagnostics[0].fixes ?? []).map((fix) => {
        const result = applyEdits(whole(text), [fix as Extract<typeof fix, { kind: "edit" }>]);
        problemOf(result, withData());
        return result.slice(head.length + 1, -"\nvar unused".length);
      });
    },
  };
}

export function expectClose(found: number[], wanted: number[], digits = 10) {
  expect(found).toEqual(wanted.map((entry) => expect.closeTo(entry, digits)));
}
