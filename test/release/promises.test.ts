// What version 0.1.0 offered keeps working. Its fixtures were written by that release, with record.ts.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { StateTracker } from "../../extension/panel/panel-state";
import { JobStore } from "../../extension/results/job-store";
import { contributes } from "../../package.json";
import * as library from "../../solver";
import { runCommandLine } from "../../solver/cli/command-line";
import { exportHistory, exportSolution, exportSweep } from "../../solver/report/export/exports";
import { exportsIn, FIXTURES, flagsIn, MODELS, STORED_MODEL, VERBS } from "./surface";

const recorded = JSON.parse(readFileSync(join(FIXTURES, "surface.json"), "utf8"));

function admm(...args: string[]) {
  let text = "";
  const output = { write: (piece: string) => (text += piece) };
  const argv = args.map((arg, at) => (at === 1 && !arg.startsWith("-") ? join(MODELS, arg) : arg));
  return { code: runCommandLine(argv, { stdout: output, stderr: output }), text };
}

/** The paths of the fields that are gone, or now hold another type. A list is judged by the fields that all its items had. */
function lostFields(before, now, path = ""): string[] {
  if (before === null || now === null) return [];
  if (typeof before !== typeof now || Array.isArray(before) !== Array.isArray(now)) return [path];
  if (typeof before !== "object") return [];
  if (!Array.isArray(before))
    return Object.keys(before).flatMap((key) => lostFields(before[key], now[key], `${path}.${key}`));
  const losses = before.flatMap((item) => now.map((other) => lostFields(item, other, `${path}[]`)));
  return losses.some((lost) => lost.length === 0) ? [] : (losses[0] ?? []);
}

test("the comparison of fields can fail", () => {
  expect(lostFields({ a: 1, b: [{ c: "x" }], d: { e: 1 } }, { a: "1", b: [{}], d: { e: 2, f: 3 } })).toEqual([
    ".a",
    ".b[].c",
  ]);
});

describe("the command", () => {
  test.each(recorded.runs.map((run) => [run.args.join(" "), run]))("%s", (_, { args, code, result }) => {
    const run = admm(...args, "--json");
    const now = JSON.parse(run.text);
    expect([run.code, now.status, now.formatVersion, lostFields(result, now)]).toEqual([code, result.status, 1, []]);
    if (result.status !== "solved" || args[0] !== "solve") return;
    expect(Math.abs(now.objective - result.objective)).toBeLessThan(1e-4 * (1 + Math.abs(result.objective)));
    expect(Object.keys(now.variables)).toEqual(Object.keys(result.variables));
  });

  test.each(VERBS)("%s keeps its flags", (verb) => {
    expect(flagsIn(admm(verb, "--help").text)).toEqual(expect.arrayContaining(recorded.flags[verb]));
  });

  test("the exports keep their names and their first columns", () => {
    const out = mkdtempSync(join(tmpdir(), "admm-test-"));
    onTestFinished(() => rmSync(out, { recursive: true }));
    admm("solve", "bakery.admm", "--out", out);
    admm("sweep", "terms.admm", "lambda", "--values", "1,2", "--out", out);
    for (const [name, header] of Object.entries<string>(recorded.files))
      expect(readFileSync(join(out, name), "utf8").slice(0, header.length)).toBe(header);
  });
});

test("the library keeps its exports and their options", () => {
  expect(exportsIn(readFileSync("solver/index.ts", "utf8"))).toEqual(expect.arrayContaining(recorded.exports));
  const stages: string[] = [];
  const options = {
    text: "param a = 1\nvar x\nminimize (x - a)^2",
    params: { a: 3 },
    settings: { tolerance: 1e-8 },
    allowedFolders: [],
    onProgress: ({ stage }) => void stages.push(stage),
    isCancelled: () => false,
  };
  const results = [
    library.solve("m.admm", options),
    library.check("m.admm", options),
    library.analyze("m.admm", options),
    library.sweep("m.admm", "a", [1, 2], options),
  ];
  expect(results).toMatchObject([
    { variables: { x: expect.closeTo(3) }, diagnostics: [] },
    { status: "valid" },
    { status: "analyzed" },
    { status: "solved" },
  ]);
  expect(stages).not.toEqual([]);
});

describe("the extension", () => {
  test("keeps its commands and languages", () => {
    expect(contributes.commands.map(({ command }) => command)).toEqual(expect.arrayContaining(recorded.commands));
    for (const { id, extensions } of recorded.languages)
      expect(contributes.languages.find((each) => each.id === id)?.extensions).toEqual(
        expect.arrayContaining(extensions),
      );
  });

  test.each(Object.entries<{ enum?: string[]; order?: number }>(recorded.settings))(
    "keeps the setting %s",
    (key, before) => {
      const now = Object.assign({}, ...contributes.configuration.map(({ properties }) => properties))[key];
      expect(now).toMatchObject({
        ...before,
        ...(before.enum && { enum: expect.arrayContaining(before.enum) }),
        ...("order" in before && { order: expect.any(Number) }),
      });
    },
  );

  test("shows and exports the results that it stored", async () => {
    const jobs = await new JobStore(FIXTURES).load(STORED_MODEL);
    const [solve, , sweep] = jobs.map(({ result }) => result.report);
    const { objective, variables } = recorded.runs.find(({ args }) => args[1] === "bakery.admm").result;
    const model = { uri: STORED_MODEL, name: "bakery.admm", hasOptions: true };
    const state = new StateTracker().changes({ model, options: {}, jobs });
    expect(state).toMatchObject({
      run: { report: { status: "solved", objective: expect.closeTo(objective, 2) } },
      analysis: { report: { stepsize: {} } },
      sweep: { report: {} },
    });
    expect(JSON.stringify(state.sweep).match(/"solved"/g)?.length).toBeGreaterThanOrEqual(2);

    const json = (pieces: Iterable<string>) => JSON.parse([...pieces].join(""));
    expect(Object.keys(json(exportSolution(solve, "json")).variables)).toEqual(Object.keys(variables));
    expect(json(exportSweep(sweep, "json")).runs.map(({ value }) => value)).toEqual([1, 2]);
    const lines = (pieces: Iterable<string>) => [...pieces].join("").trim().split("\n").length;
    expect([exportSolution(solve, "csv"), exportHistory(solve, "csv")].map((text) => lines(text) > 2)).toEqual([
      true,
      true,
    ]);
    expect(lines(exportSweep(sweep, "csv"))).toBe(3);
  });
});
