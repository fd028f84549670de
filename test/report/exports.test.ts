import { lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { FILE_START as range } from "../../solver/model/diagnostic";
import type { SolveReport } from "../../solver/model/report";
import { resolveSettings } from "../../solver/model/settings";
import { exportHistory, exportSolution, exportSweep } from "../../solver/report/export/exports";
import { jsonText } from "../../solver/report/export/json-text";
import { writeWhole } from "../../solver/report/export/write-whole";
import { asRecord, solveResult } from "../../solver/report/public-result";
import { scratchFolder } from "../formats/scratch";

const joined = (pieces: Iterable<string>) => [...pieces].join("");
const lines = (pieces: Iterable<string>) => joined(pieces).split("\n");
const of = (...values: number[]) => Float64Array.from(values);

const REPORT: SolveReport = {
  ...{ file: "m.admm", status: "solved", objective: -0, iterations: 2, seconds: { read: 0, setup: 1, solve: 2 } },
  ...{ settings: resolveSettings(), parameters: [], splitting: "", phases: [], rho: 1, alpha: 1, residuals: null },
  variables: [
    { name: "t", shape: [], range, values: of(-0) },
    { name: "X", shape: [2, 2], range, values: of(1, 3, -2, 0.1 + 0.2) },
  ],
  constraints: [{ name: "fit", shape: [2], range, duals: of(-1, 0), slack: of(0, Infinity), violation: of(1e-9, 0) }],
  diagnostics: [],
  history: {
    curves: [{ group: "primal", label: "primal", iterations: [1, 2], values: [0.5, 0.25] }],
    marks: [{ iteration: 2, kind: "rho", label: "rho = 2" }],
    rate: null,
  },
};

test("the solution as CSV", () => {
  expect(lines(exportSolution(REPORT, "csv"))).toEqual([
    "kind,name,row,column,value,dual,slack,violation,row_label,column_label,reduced_cost,binding,status",
    ...[
      ...["objective,,,,0,,,", "variable,t,,,0,,,"],
      ...[
        "variable,X,1,1,1,,,",
        "variable,X,2,1,3,,,",
        "variable,X,1,2,-2,,,",
        "variable,X,2,2,0.30000000000000004,,,",
      ],
      ...["constraint,fit,1,,,-1,0,1e-9", "constraint,fit,2,,,0,,0"],
    ].map((line) => `${line},,,,,solved`),
    "",
  ]);
});

test("every line of a diverged run's CSV says so", () => {
  const { data } = Papa.parse(joined(exportSolution({ ...REPORT, status: "diverged" }, "csv")).trimEnd(), {
    header: true,
  });
  expect(data.map(({ status }) => status)).toEqual(Array(8).fill("diverged"));
});

describe("labels and outputs", () => {
  const labels = [null, ["OAK", "=2,5"]];
  const report = {
    ...REPORT,
    variables: [{ ...REPORT.variables[1], labels, binding: Uint8Array.of(1, 0, 2, 3), reducedCosts: of(4, 0, -5, 6) }],
    constraints: [{ ...REPORT.constraints[0], labels: [["Porto", "__proto__"]] }],
    outputs: [
      { name: "risk", shape: [], range, values: of(NaN) },
      { name: "share", shape: [2], labels: [["a", "b"]], range, values: of(NaN, 0.5) },
    ],
  };

  test("are in the result, where an output with no value is null", () => {
    const result = solveResult(report, asRecord);
    expect(result.labels).toEqual({
      variables: { X: labels },
      duals: { fit: [["Porto", "__proto__"]] },
      outputs: { share: [["a", "b"]] },
    });
    expect(result.outputs).toEqual({ risk: null, share: [null, 0.5] });
    expect(result.reducedCosts.X.flat()).toEqual([4, -5, 0, 6]);
    expect(JSON.parse(joined(exportSolution(report, "json")))).toStrictEqual(result);
  });

  test("follow the numbered columns in CSV, as text", () => {
    expect(lines(exportSolution(report, "csv")).slice(2, -1)).toEqual([
      "variable,X,1,1,1,,,,,OAK,4,lower,solved",
      "variable,X,2,1,3,,,,,OAK,0,,solved",
      `variable,X,1,2,-2,,,,,"'=2,5",-5,upper,solved`,
      `variable,X,2,2,0.30000000000000004,,,,,"'=2,5",6,equal,solved`,
      "constraint,fit,1,,,-1,0,1e-9,Porto,,,,solved",
      "constraint,fit,2,,,0,,0,__proto__,,,,solved",
      "output,risk,,,,,,,,,,,solved",
      "output,share,1,,,,,,a,,,,solved",
      "output,share,2,,0.5,,,,b,,,,solved",
    ]);
  });
});

test("the solution as JSON equals the library's result, which has no negative zero", () => {
  expect(JSON.parse(joined(exportSolution(REPORT, "json")))).toStrictEqual(solveResult(REPORT, asRecord));
});

test("members packed into one constraint are reported as if they stood alone", () => {
  const whole = { name: "d{2}", shape: [2] as const };
  const members = [{ name: "d{1}", range }, ...[1, 2].map((at) => ({ name: `d{2}[${at}]`, range, whole }))];
  const packed = {
    name: "d",
    shape: [3] as const,
    range,
    members,
    duals: of(1, 2, 3),
    slack: of(0, 0, 0),
    violation: of(0, 0, 0),
  };
  const report = { ...REPORT, variables: [], constraints: [packed] };
  expect(solveResult(report, asRecord).duals).toEqual({ "d{1}": 1, "d{2}": [2, 3] });
  expect(lines(exportSolution(report, "csv")).slice(2, -1)).toEqual([
    "constraint,d{1},,,,1,0,0,,,,,solved",
    "constraint,d{2},1,,,2,0,0,,,,,solved",
    "constraint,d{2},2,,,3,0,0,,,,,solved",
  ]);
});

test("the history", () => {
  expect(lines(exportHistory(REPORT, "csv"))).toEqual([
    "group,label,iteration,value",
    "primal,primal,1,0.5",
    "primal,primal,2,0.25",
    "mark,rho = 2,2,",
    "",
  ]);
  expect(JSON.parse(joined(exportHistory(REPORT, "json")))).toEqual({ formatVersion: 1, ...REPORT.history });
});

test("a sweep's table lines entries up by name when sizes change", () => {
  const run = (...values: number[]) => ({
    value: values.length,
    report: {
      ...REPORT,
      variables: [{ name: "x", shape: [values.length] as const, range, values: of(...values) }, REPORT.variables[0]],
    },
  });
  expect(lines(exportSweep({ name: "n", runs: [run(5), run(6, 7)], diagnostics: [] }, "csv"))).toEqual([
    ...["n,status,objective,iterations,seconds,x[1],t,x[2]", "1,solved,0,2,3,5,0,", "2,solved,0,2,3,6,0,7", ""],
  ]);
});

test("names stay text in CSV", () => {
  const formulas = ["=1+1", "+x", "-x", "@SUM(A1)", " =1", "=1\n2"];
  const plain = ['a,"b"', "<script>", "__proto__"];
  const members = [...formulas, ...plain].map((name) => ({ name, range }));
  const variables = [
    { name: "x", shape: [members.length] as const, range, members, values: new Float64Array(members.length) },
  ];
  const report = { ...REPORT, variables, constraints: [] };
  const expected = [...formulas.map((name) => `'${name}`), ...plain];
  const parsed = (pieces: Iterable<string>) => Papa.parse<string[]>(joined(pieces).trimEnd()).data;
  expect(
    parsed(exportSolution(report, "csv"))
      .slice(2)
      .map((row) => row[1]),
  ).toEqual(expected);
  expect(parsed(exportSweep({ name: "p", runs: [{ value: 1, report }], diagnostics: [] }, "csv"))[0].slice(5)).toEqual(
    expected,
  );
});

test("JSON in pieces means what JSON.stringify means", () => {
  const same = (value: unknown) =>
    void expect(JSON.stringify(JSON.parse(joined(jsonText(value))))).toBe(JSON.stringify(value));
  fc.assert(fc.property(fc.jsonValue(), same), { seed: 4 });
  same({ long: Array.from({ length: 20_001 }, (_, at) => at / 3), gone: undefined, odd: [NaN, -Infinity] });
});

describe("writing whole", () => {
  const { folder, write } = scratchFolder();

  test("a failure half way leaves the old file and no litter", () => {
    const path = write("half/out.csv", "old");
    function* failing() {
      yield "x".repeat(200_000);
      throw Object.assign(new Error("write failed"), { code: "ENOSPC" });
    }
    expect(() => writeWhole(path, failing())).toThrow(`Could not write ${path}: the disk is full.`);
    expect([readFileSync(path, "utf8"), readdirSync(dirname(path))]).toEqual(["old", ["out.csv"]]);
  });

  test.skipIf(process.platform === "win32")("a link stays a link", () => {
    const [target, link] = [write("target.png", "old"), join(folder, "link.png")];
    symlinkSync(target, link);
    writeWhole(link, Buffer.from("new"));
    expect([lstatSync(link).isSymbolicLink(), readFileSync(target, "utf8")]).toEqual([true, "new"]);
  });
});
