import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { JobLog } from "../../../extension/panel/job-log";
import { JobStore } from "../../../extension/panel/job-store";
import { StateTracker } from "../../../extension/panel/panel-state";
import { summarizeSweep } from "../../../extension/panel/sweep";
import { constraint, onLine, report, solveJob, variable } from "./support";

const model = { uri: "file:///m.admm", name: "m.admm", hasOptions: true };
const stateOf = (jobs, tracker = new StateTracker()) => tracker.changes({ model, options: {}, jobs });
const diagnostic = (code, severity, fields = {}) => ({
  code,
  severity,
  message: code,
  file: "m",
  ...onLine(2),
  ...fields,
});

describe("StateTracker", () => {
  it("sends only the progress while a job runs, and the run again when it goes stale", () => {
    const tracker = new StateTracker();
    const done = solveJob(1);
    const live = (iteration) => ({ ...solveJob(2), result: undefined, progress: { iteration } });
    stateOf([done, live(1)], tracker);
    expect(stateOf([done, live(2)], tracker)).toEqual({
      activity: { kind: "solve", job: 2, progress: { iteration: 2 } },
    });
    expect(stateOf([{ ...done, freshness: "stale" }], tracker)).toMatchObject({
      activity: null,
      run: { freshness: "stale" },
    });
    expect(stateOf([{ ...done, freshness: "stale" }], tracker)).toEqual({});
  });

  it("stays small for a huge model", () => {
    const many = (make) => Array.from({ length: 10_000 }, (_, k) => make(k));
    const job = solveJob(1, {
      variables: many((k) => variable(`x{${k}}`, [k], [])),
      constraints: many((k) => constraint(`c{${k}}`, [[-1, 0, k % 2]])),
      conflict: many((k) => `c{${k}}`),
      diagnostics: many(() => diagnostic("constraint-violated", "error")),
    });
    const state = stateOf([job]);
    expect(JSON.stringify(state).length).toBeLessThan(20_000);
    expect(state.run).toMatchObject({
      notesLeftOut: 9980,
      report: { size: { entries: 10_000, violatedRows: 5000 }, conflict: { total: 10_000 } },
    });
  });

  it("gives the cause before its symptoms, with the fixes that are settings", () => {
    const fixes = [
      { kind: "edit", title: "Edit", range: onLine(1), text: "" },
      { kind: "setting", title: "Use 0.1", key: "alpha", value: 0.1 },
    ];
    const diagnostics = [
      diagnostic("constraint-violated", "error"),
      diagnostic("scaling", "warning"),
      diagnostic("diverged", "error", { fixes }),
    ];
    const { notes } = stateOf([solveJob(1, { diagnostics })]).run;
    expect(notes.map((note) => note.message)).toEqual(["diverged", "scaling", "constraint-violated"]);
    expect(notes[0].fixes).toEqual([{ title: "Use 0.1", settings: { alpha: 0.1 } }]);
  });

  it("gives each member of a conflict its own line and move", () => {
    const link = (line, message) => [{ ...onLine(line), file: "m", message }];
    const diagnostics = [
      diagnostic("infeasible", "error", { ...onLine(4), related: link(7, "cap would have to rise by 2.") }),
      diagnostic("infeasible", "error", { ...onLine(7), related: link(4, "need would have to fall by 2.") }),
      diagnostic("conflict-not-minimal", "warning"),
    ];
    const { run } = stateOf([solveJob(1, { conflict: ["need", "cap"], diagnostics })]);
    expect(run.report.conflict).toEqual({
      total: 2,
      minimal: false,
      members: [
        { name: "need", range: onLine(4), message: "need would have to fall by 2." },
        { name: "cap", range: onLine(7), message: "cap would have to rise by 2." },
      ],
    });
    expect(run.notes.map((note) => note.message)).toEqual(["infeasible", "conflict-not-minimal"]);
  });

  it("passes on why a worker failed", () => {
    const { run } = stateOf([{ ...solveJob(1), result: { kind: "failed", message: "Out of memory." } }]);
    expect(run).toMatchObject({ report: undefined, notes: [{ severity: "error", message: "Out of memory." }] });
  });

  it("compares the eight latest runs that have curves", () => {
    const jobs = Array.from({ length: 11 }, (_, k) => solveJob(k + 1, k === 9 ? { status: "invalid" } : {}));
    expect(stateOf(jobs).compared.map((run) => run.ordinal)).toEqual([3, 4, 5, 6, 7, 8, 9, 11]);
  });
});

describe("JobLog", () => {
  it("numbers runs for good, after those that were restored, and clears all but the latest", () => {
    const jobs = [];
    const log = new JobLog({ jobsOf: () => jobs });
    const listed = () => log.jobsOf(model.uri).map((job) => `${job.ordinal} ${job.freshness}`);
    log.restore(model.uri, [{ ...solveJob(4), freshness: "stale" }, solveJob(5)]);
    jobs.push({ ...solveJob(1), stale: true }, solveJob(2));
    expect(listed()).toEqual(["4 stale", "5 restored", "6 stale", "7 current"]);
    jobs.shift();
    expect(listed()).toEqual(["4 stale", "5 restored", "7 current"]);
    log.clearEarlierRuns(model.uri);
    expect(listed()).toEqual(["7 current"]);
  });
});

describe("JobStore", () => {
  let folder;
  beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "admm-panel-"))));
  afterEach(() => rmSync(folder, { recursive: true }));
  const file = () => join(folder, readdirSync(folder)[0]);

  it("keeps the values of the latest run only, and only for its own model", async () => {
    const jobs = [1, 2].map((id) => solveJob(id, { variables: [variable("x", [id, -0.5])] }));
    await new JobStore(folder).save(model.uri, jobs);
    const loaded = await new JobStore(folder).load(model.uri);
    expect(loaded.map((job) => job.result.report.variables)).toEqual([[], jobs[1].result.report.variables]);
    expect(await new JobStore(folder).load("file:///other.admm")).toEqual([]);
  });

  it("leaves out values that are too many", async () => {
    const store = new JobStore(folder);
    await store.save(model.uri, [solveJob(1, { variables: [variable("x", new Float64Array(3e6))] })]);
    expect(statSync(file()).size).toBeLessThan(10_000);
    expect(await store.load(model.uri)).toMatchObject([{ result: { report: { status: "solved", variables: [] } } }]);
  });

  it("reads nothing from a damaged file", async () => {
    const store = new JobStore(folder);
    await store.save(model.uri, [solveJob(1)]);
    writeFileSync(file(), "half a fi");
    expect(await store.load(model.uri)).toEqual([]);
  });
});

describe("summarizeSweep", () => {
  const run = (value, x, status = "solved") => ({
    value,
    report: report({
      status,
      parameters: [{ name: "lambda", value }],
      variables: [variable("r", [1, 1]), variable("x", x)],
    }),
  });
  const summarize = (runs) =>
    summarizeSweep({ name: "lambda", runs, diagnostics: [] }, { name: "lambda", values: [4, 3, 2, 1] });

  it("follows the variable that gets sparser, and leaves a gap where the model was not solved", () => {
    const sweep = summarize([run(4, [0, 0, 0]), run(3, [9, 9, 9], "time_limit"), run(2, [1, 0, -2])]);
    expect(sweep).toMatchObject({ isParameter: true, planned: 4, points: { length: 3 } });
    expect(sweep.paths[0]).toEqual({
      name: "x",
      nonzeros: [0, null, 2],
      movingEntries: 2,
      entries: [
        { name: "x[3]", values: [0, null, -2] },
        { name: "x[1]", values: [0, null, 1] },
      ],
    });
  });

  it("does not follow entries across a change of size", () => {
    const path = summarize([run(4, [1, 2]), run(3, [1, 2, 3])]).paths.find(({ name }) => name === "x");
    expect(path.nonzeros).toEqual([2, null]);
  });
});
