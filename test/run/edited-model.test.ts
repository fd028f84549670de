import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { EditedModel } from "../../solver/run/edited-model";
import { runSolve } from "../../solver/run/solve";
import { expectNear } from "../support/solve";

const TEXT = readFileSync("examples/robust-pca.admm", "utf8");
const request = (text) => ({ file: "model.admm", text });

it("goes on from the last solve after a change of a param, and only then", () => {
  const { solve } = new EditedModel();
  const nudged = request(TEXT.replace(/^param lambda = /m, "$&1e-4 + "));
  const fresh = runSolve(nudged);
  solve(request(TEXT));
  const warm = solve(nudged);
  expectNear(warm.objective, fresh.objective, 1e-5);
  expect(warm.iterations).toBeLessThan(0.75 * fresh.iterations);
  expect(solve(nudged).iterations).toBe(fresh.iterations);
  expect(solve(request(`${TEXT}\n# A note`)).iterations).toBe(runSolve(request(TEXT)).iterations);
});

it("knows a param that runs over several lines", () => {
  const { solve } = new EditedModel();
  const nearest = (last) => solve(request(`param b = [1,\n  ${last}]\nvar x[2] <= 3\nminimize sum_squares(x - b)`));
  nearest(2);
  const { phases, variables } = nearest(5);
  expect(phases.map(({ name }) => name)).toEqual(["Active set"]);
  expectNear([...variables[0].values], [1, 3]);
});

it("reads a data file again once it has changed", () => {
  const folder = mkdtempSync(join(tmpdir(), "admm-edited-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { solve } = new EditedModel();
  const meanPlus = (shift, rows) => {
    writeFileSync(join(folder, "a.csv"), rows);
    const text = `param c = ${shift}\nvar x\nminimize sum_squares(x - c - load("a.csv"))`;
    return solve({ file: join(folder, "m.admm"), text }).variables[0].values[0];
  };
  expectNear([meanPlus(1, "1\n3\n"), meanPlus(2, "10\n30\n")], [3, 22]);
});
