import { describe, expect, it } from "vitest";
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
    expect(stateOf([{ ...done, stale: "edited" }], tracker)).toMatchObject({
      activity: null,
      run: { stale: "edited" },
    });
    expect(stateOf([{ ...done, stale: "edited" }], tracker)).toEqual({});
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

  it("shows an earlier run that is current again rather than a later one that is stale", () => {
    expect(stateOf([solveJob(1), { ...solveJob(2), stale: "edited" }]).run.job).toBe(1);
  });

  it("does not pass off the analysis of a trial as that of the run on show", () => {
    const trial = { settings: { alpha: 0.1 } };
    const analysis = (id, overrides) => ({ id, overrides, request: { kind: "analyze" }, result: { kind: "stopped" } });
    const tried = [{ ...solveJob(2), overrides: trial }, analysis(3, trial)];
    expect(stateOf(tried).analysis).toMatchObject({ job: 3, stale: undefined });
    expect(stateOf([...tried, solveJob(4)]).analysis.stale).toContain("other settings");
    expect(stateOf([analysis(1, {}), ...tried, solveJob(4)]).analysis).toMatchObject({ job: 1, stale: undefined });
  });

  it("keeps the last sweep beside the reason why a later one came to nothing", () => {
    const sweep = (id, runs, diagnostics) => ({
      ...{ id, overrides: {}, request: { kind: "sweep", plan: { name: "rho", values: [1] } } },
      result: { kind: "sweep", report: { name: "rho", runs, diagnostics } },
    });
    const good = { ...sweep(1, [{ value: 1, report: report() }], []), stale: "edited" };
    const state = stateOf([good, sweep(2, [], [diagnostic("syntax", "error")])]);
    expect(state).toMatchObject({ sweep: { job: 1 }, failedSweep: { notes: [{ message: "syntax" }] } });
  });

  it("compares the eight latest runs that have curves", () => {
    const jobs = Array.from({ length: 11 }, (_, k) => solveJob(k + 1, k === 9 ? { status: "invalid" } : {}));
    expect(stateOf(jobs).compared.map((run) => run.ordinal)).toEqual([3, 4, 5, 6, 7, 8, 9, 11]);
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
