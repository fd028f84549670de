import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Matrix } from "ml-matrix";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { bundleLibrary } from "../../scripts/build/node";
import { check, compile, solve, sweep } from "../../solver/index";
import { usedBytes } from "../../solver/linalg/heap";
import { expectNear } from "../support/solve";

/** With D = diag(d), each x_i is b_i / d_i, held within ±1. */
const BOXED = "data D\nparam b = [1, 1]\nvar x[2] in [-1, 1]\nminimize sum_squares(D * x - b)";
const boxed = (library = { compile }) =>
  library.compile("boxed.admm", { text: BOXED, data: { D: Matrix.diag([2, 4]) } });
const ENDLESS = {
  text: "var x[40]\nvar r[30]\nminimize norm1(x) + norm2(r)\nsubject to\n randn(30, 40, seed = 1) * x + r == 1",
  settings: { method: "jacobi", alpha: 1e-12, max_iterations: 1e9, time_limit: 100 },
};
const folder = mkdtempSync(join(tmpdir(), "admm-library-"));
afterAll(() => rmSync(folder, { recursive: true }));

describe("a compiled model", () => {
  it("takes each solve's params, data and settings for that solve alone", () => {
    const model = boxed();
    expectNear(model.solve({ params: { b: [1, -8] } }).variables.x, [0.5, -1]);
    expectNear(model.solve({ data: { D: Matrix.diag([5, 10]) } }).variables.x, [0.2, 0.1]);
    expect(model.solve({ settings: { method: "jacobi" } }).method).toBe("jacobi");
    const { method, variables } = model.solve();
    expect(method).toBe("auto");
    expectNear(variables.x, [0.5, 0.25]);
  });

  it("starts from its last answer, unless it is told not to", () => {
    const model = compile("examples/robust-pca.admm");
    const [first, warm, fresh] = [model.solve(), model.solve(), model.solve({ warmStart: false })];
    expect(warm.iterations).toBeLessThan(first.iterations / 5);
    expect([fresh.iterations, fresh.objective]).toEqual([first.iterations, first.objective]);
  });

  it("goes on after params that are bad or leave no answer", () => {
    const model = compile("m.admm", { text: "param top = 3\nvar x >= 1\nmaximize x\nsubject to\n cap: x <= top" });
    const results = [2, 0, NaN, 5].map((top) => model.solve({ params: { top } }));
    expect(results.map(({ status }) => status)).toEqual(["solved", "infeasible", "invalid", "solved"]);
    expectNear(results[3].objective, 5);
  });

  it("keeps its own copy of the data, the model's file and the data's files", () => {
    const [file, table, b] = [join(folder, "m.admm"), join(folder, "a.csv"), Float64Array.of(1, 2)];
    writeFileSync(file, 'data a = load("a.csv")\ndata b\nparam c = 0\nvar x\nminimize sum_squares(x - a - b - c)');
    writeFileSync(table, "10\n20\n");
    const model = compile(file, { data: { b } });
    b.fill(0);
    for (const name of [file, table]) writeFileSync(name, "7\n");
    expectNear(model.solve({ params: { c: 1 } }).variables.x, 17.5);
  });

  it("sees an array that was changed in place and given again", () => {
    const [model, b, D] = [boxed(), [1, 1], [Float64Array.of(2, 0), Float64Array.of(0, 4)]];
    model.solve({ params: { b }, data: { D } });
    [b[0], D[1][1]] = [-1, 8];
    expectNear(model.solve({ params: { b }, data: { D } }).variables.x, [-0.5, 0.125]);
  });

  it("reports a bad model, and does not throw", () => {
    for (const model of [compile("m.admm", { text: "var x\nminimize y" }), compile(join(folder, "none.admm"))]) {
      expect(model.diagnostics).toMatchObject([{ severity: "error" }]);
      expect(model.solve()).toMatchObject({ status: "invalid", diagnostics: model.diagnostics });
    }
  });

  it("gives back its memory when it is disposed of, and then refuses to solve", () => {
    const [before, model] = [usedBytes(), boxed()];
    model.solve();
    expect(usedBytes()).toBeGreaterThan(before);
    model.dispose();
    expect(usedBytes()).toBe(before);
    expect(() => model.solve()).toThrow("disposed");
  });

  it("can be one of many, which together keep a bounded amount", () => {
    const solveMany = () => Array.from({ length: 300 }, () => boxed()).filter((model) => model.solve());
    const [oldest] = solveMany();
    const before = usedBytes();
    solveMany();
    expect(usedBytes()).toBeLessThanOrEqual(before);
    expectNear(oldest.solve({ params: { b: [0, 2] } }).variables.x, [0, 0.5]);
  });
});

it("warns of an option that does not exist", () => {
  const options = { text: "param p = 1\nvar x\nminimize (x - p)^2", parms: {} };
  const results = [solve, check, compile].map((call) => call("m.admm", options));
  results.push(sweep("m.admm", "p", [1], options), boxed().solve({ parms: {} }));
  for (const { diagnostics } of results)
    expect(diagnostics).toMatchObject([{ severity: "warning", code: "unknown-option", message: /"parms"/ }]);
});

describe("solveAsync", () => {
  let library;
  beforeAll(async () => {
    await bundleLibrary(folder);
    library = createRequire(__filename)(join(folder, "index.js"));
  });

  it("answers a model's calls in order, with the params as they were at the call", async () => {
    const [model, b] = [boxed(library), [0, 0]];
    onTestFinished(() => model.dispose());
    const calls = [1, 2, 3].map((k) => model.solveAsync({ params: { b: b.fill(k / 2) } }));
    const results = await Promise.all(calls);
    expectNear(
      results.flatMap(({ variables }) => variables.x),
      [0.25, 0.125, 0.5, 0.25, 0.75, 0.375],
    );
    expect(await model.solveAsync({ params: { b: () => 1 } })).toMatchObject({ status: "invalid" });
  });

  it("lets another model by, and is cancelled while it runs, while it waits and before it is called", async () => {
    const [slow, quick] = [library.compile("slow.admm", ENDLESS), boxed(library)];
    onTestFinished(() => [slow, quick].forEach((model) => model.dispose()));
    const [running, waiting] = [new AbortController(), new AbortController()];
    let first;
    await new Promise((started) => {
      first = slow.solveAsync({ signal: running.signal, onProgress: ({ iteration }) => iteration > 0 && started() });
    });
    const second = slow.solveAsync({ signal: waiting.signal });
    waiting.abort();
    expect(await second).toMatchObject({ status: "cancelled", iterations: 0 });
    expect(await quick.solveAsync()).toMatchObject({ status: "solved" });
    expect(await quick.solveAsync({ signal: waiting.signal })).toMatchObject({ status: "cancelled" });
    running.abort();
    expect(await first).toMatchObject({ status: "cancelled", iterations: expect.toSatisfy((count) => count > 0) });
  });

  it("is cancelled by dispose", async () => {
    const model = library.compile("slow.admm", ENDLESS);
    expect(await model.solveAsync({ onProgress: () => model.dispose() })).toMatchObject({ status: "cancelled" });
  });

  it("keeps a program alive until it answers, and no longer", () => {
    const program = `require(process.argv[1]).compile("m.admm", { text: "var x >= 2\\nminimize x" })
      .solveAsync().then(({ objective }) => console.log(objective))`;
    const output = execFileSync(process.execPath, ["-e", program, join(folder, "index.js")], { timeout: 60_000 });
    expectNear(Number(output), 2);
  });
});
