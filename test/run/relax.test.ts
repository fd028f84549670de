import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import loadHighs from "highs";
import { describe, expect, it } from "vitest";
import { runCommandLine } from "../../solver/cli/command-line";
import { relaxedText, runRelax } from "../../solver/run/relax";
import { runSolve } from "../../solver/run/solve";
import { scratchFolder } from "../formats/scratch";
import { expectNear, seededRandom } from "../support/solve";

/** Relaxes a model, and checks that its edits, if it has any, give one that solves. */
function relaxed(text, file = "m.admm", extra = {}) {
  const request = { file, text, ...extra };
  const report = runRelax(request);
  expect(report.status).toBe("relaxed");
  if (report.edits.length > 0)
    expect(runSolve({ ...request, text: relaxedText(request, report.edits) }).status).toBe("solved");
  const [changes, edits] = [report.changes, report.edits].map((list) => list.map(({ description }) => description));
  return { total: report.total, changes, edits };
}

it("prefers a param among changes of the same size, and makes one change rather than many", () => {
  const change = ["Raise deadline from 9 to 12"];
  expect(relaxed(readFileSync("examples/infeasible-schedule.admm", "utf8"))).toEqual({
    total: 3,
    changes: change,
    edits: change,
  });
});

it("settles separate conflicts together, each where it is cheapest", () => {
  const { total, edits } = relaxed("var a <= 1\nvar b in [-4, 2]\nsubject to\n one: 10 * a >= 30\n two: b / 2 <= -3");
  expect([total, edits]).toEqual([
    3,
    ["Raise the upper bound of a from 1 to 3", "Raise the limit of two from -3 to -2"],
  ]);
});

it("counts a number once for each entry that it moves", () => {
  const { total, changes, edits } = relaxed("var x[5] <= 1\nsubject to\n need: 3 * x[2] >= 2 * 3");
  expect([total, changes, edits]).toEqual([
    1,
    ["Raise the upper bound of x[2] from 1 to 2"],
    ["Raise the upper bound of x from 1 to 2"],
  ]);
});

it("weighs what a param does to each limit that it is part of", () => {
  const { edits } = relaxed("param p = 1\nvar x\nvar y\nsubject to\n x <= p\n y >= p\n x >= 2 * 2\n y / 2 <= 1");
  expect(edits).toEqual(["Raise p from 1 to 4", "Raise the limit of line 8 from 1 to 2"]);
});

it("leaves a sign alone unless nothing else helps", () => {
  expect(relaxed("var x >= 0\nsubject to\n c: 100 * x <= -1").edits).toEqual(["Raise the limit of c from -1 to 0"]);
  expect(relaxed("var S[1, 1] psd <= 0\nvar x in [0, 0]\nsubject to\n c: S[1, 1] + x == 5").total).toBe(5);
});

it("moves an equation by the digits that it needs", () => {
  expectNear(relaxed("var x\nsubject to\n a: 3 * x == 1\n b: x == 1").total, 2 / 3);
});

it("offers no edit for a limit that is computed, or that the run overrides", () => {
  expect(relaxed("var t\nsubject to\n a: 2 * t >= 2 * 3\n b: t <= 2 * 1")).toEqual({
    total: 1,
    changes: ["Raise the limit of b from 2 to 3"],
    edits: [],
  });
  expect(relaxed("param p = 9\nvar t <= p\nsubject to\n 2 * t >= 2 * 3", "m.admm", { params: { p: 1 } }).edits).toEqual(
    [],
  );
});

it("relaxes a curved constraint, and leaves a matrix inequality as it is", () => {
  // The point of the line nearest to the origin is 3/√2 away.
  const disc = "param r = 1\nvar x[2]\nminimize sum(x)\nsubject to\n norm2(x) <= r\n sum(x) >= 3";
  const { total, edits } = relaxed(disc, "m.admm", { settings: { max_iterations: 5000 } });
  expectNear(total, 3 / Math.SQRT2 - 1, 1e-3);
  expect(edits).toEqual([expect.stringMatching(/^Raise r from 1 to 2\.12/)]);
  const matrix = "var P[2, 2] symmetric\nminimize trace(P)\nsubject to\n P >> eye(2)\n small: trace(P) <= 1";
  expect(relaxed(matrix).edits).toEqual(["Raise the limit of small from 1 to 2"]);
});

it("edits an MPS file, with Windows line ends and a byte order mark", () => {
  // With 5 of soy and 5 of fibre, the most protein is in 35 of bran and 60 of maize: 12.9.
  const text = readFileSync("examples/feed-mix.mps", "utf8").replace("SOY       40", "SOY       5");
  expect(relaxed(`\ufeff${text.replaceAll("\n", "\r\n")}`, "m.mps").edits).toEqual([
    "Lower the limit of PROTEIN from 20 to 12.9",
  ]);
});

it.each([1, 2, 3, 4, 5, 6])("finds the total that HiGHS finds for the elastic form of random LP %i", async (seed) => {
  const random = seededRandom(seed);
  const whole = () => Math.round(9 * random()) || 1;
  const rows = Array.from({ length: 14 }, (_, i) => ({
    terms: [0, 1, 2, 3].map((j) => `+ ${whole()} x${j}`.replace("+ -", "- ")).join(" "),
    limit: `${["<=", ">=", "="][i % 3]} ${whole()}`,
  }));
  const lp = (objective, extra) =>
    `Minimize\n obj: ${objective}\nSubject To\n${rows.map(({ terms, limit }, i) => ` r${i}: ${terms} ${extra(i)} ${limit}`).join("\n")}\nBounds\n x0 free\n x1 free\nEnd\n`;
  const elastic = lp(rows.map((_, i) => `u${i} + d${i}`).join(" + "), (i) => `+ u${i} - d${i}`);
  const { total, changes, edits } = relaxed(
    lp("0 x0", () => ""),
    "m.lp",
  );
  expectNear(total, (await loadHighs()).solve(elastic).ObjectiveValue, 2e-3);
  expect(edits).toEqual(changes);
});

it("says so when there is nothing to relax, when nothing can be, and when it is stopped", () => {
  const statusOf = (text, hooks?) => runRelax({ file: "m.admm", text }, hooks).status;
  expect(statusOf("var t >= 1\nminimize t")).toBe("feasible");
  expect(statusOf("var t\nminimize t")).toBe("feasible");
  expect(statusOf("var t\nminimize u")).toBe("invalid");
  expect(statusOf("var t\nminimize -log_det([t, 0; 0, -t - 1])")).toBe("unsolved");
  expect(statusOf("var t in [1, 2]\nsubject to\n t >= 3", { isCancelled: () => true })).toBe("cancelled");
});

describe("the command", () => {
  const { folder, write } = scratchFolder();
  const admm = (...argv) => {
    let out = "";
    const sink = { write: (text) => (out += text) };
    return { code: runCommandLine(argv, { stdout: sink, stderr: sink }), out };
  };
  const model = "examples/infeasible-schedule.admm";

  it("prints each change at its number, and writes a copy that solves", () => {
    const copy = join(folder, "relaxed.admm");
    const { code, out } = admm("relax", model, "--out", copy);
    expect([code, out]).toEqual([0, expect.stringContaining(`${model}:6:18: Raise deadline from 9 to 12.`)]);
    expect(readFileSync(copy, "utf8")).toBe(readFileSync(model, "utf8").replace("deadline = 9", "deadline = 12"));
  });

  it("gives the same as JSON", () => {
    expect(JSON.parse(admm("relax", model, "--json").out)).toMatchObject({
      ...{ formatVersion: 1, status: "relaxed", total: 3, diagnostics: [] },
      changes: [{ name: "deadline", from: 9, to: 12 }],
      edits: [{ range: { line: 6, column: 18, endColumn: 19 }, text: "12" }],
    });
  });

  it("writes no copy that would still be infeasible, or in another format", () => {
    const [computed, copy] = [
      write("computed.admm", "var t <= 2 * 1\nsubject to\n t >= 2 * 3"),
      join(folder, "no.admm"),
    ];
    expect([admm("relax", computed, "--out", copy).code, existsSync(copy)]).toEqual([2, false]);
    expect(admm("relax", model, "--out", join(folder, "m.mps"))).toEqual({
      code: 2,
      out: expect.stringMatching(/must end as/),
    });
  });
});
