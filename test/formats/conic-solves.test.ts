import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { solve } from "../../solver";
import { cbf, EVERY_CONE_CBF, EVERY_CONE_LEAST, MIXED_CBF, TWO_BLOCKS_SDPA } from "./conic-samples";
import { scratchFolder } from "./scratch";

const { write } = scratchFolder();
const near = (value: number) => expect.closeTo(value, 3);
const solved = (file: string, content: string | Uint8Array) => {
  const result = solve(write(file, content), { settings: { tolerance: 1e-8, time_limit: 30 } });
  expect([result.status, result.diagnostics]).toEqual(["solved", []]);
  return result;
};

describe("conic files", () => {
  test("matrix variables and constraints", () => {
    const { objective, variables, duals } = solved("m.cbf.gz", gzipSync(MIXED_CBF));
    expect({ objective, variables }).toEqual({
      objective: near(9),
      variables: { "X{1}": Array(2).fill([near(0.5), near(0.5)]), x: [near(1), near(1)] },
    });
    expect(Object.keys(duals)).toEqual(["psd{1}", "cone{1}", "cone{2}"]);
    expect(duals["cone{1}"]).toEqual([near(1)]);
  });

  test("every cone, with its duals in the file's own order of entries", () => {
    const { variables, duals } = solved("every.cbf", EVERY_CONE_CBF);
    expect(variables).toEqual({ x: EVERY_CONE_LEAST.map(near) });
    // Each is (1, minus the slopes of the least first entry in the others).
    expect(duals).toMatchObject({
      "cone{1}": [1, -0.6, -0.8].map(near),
      "cone{2}": [1, 4.5, -3].map(near),
      "cone{3}": [1, 0, -Math.E].map(near),
      "cone{4}": [1, Math.E, -Math.E].map(near),
      "cone{5}": [1, 3, -4].map(near),
      "cone{6}": [1, 1, -1].map(near),
    });
  });

  test("SDPA", () => {
    const { objective, variables, duals } = solved("two.dat-s", TWO_BLOCKS_SDPA);
    expect([objective, variables.x, duals["block{2}"]]).toEqual([
      near(13 / 3),
      [near(3), near(1 / 3)],
      [near(5 / 9), near(0)],
    ]);
  });

  test("a conflict names its cones, on their lines", () => {
    const text = cbf(
      "VER; 1; OBJSENSE; MIN; VAR; 1 1; F 1; CON; 4 3; L+ 1; Q 2; L+ 1; ACOORD; 3; 0 0 1; 2 0 1; 3 0 1; BCOORD; 3; 0 9; 1 1; 3 -2",
    );
    const { status, conflict, diagnostics } = solve(write("none.cbf", text));
    expect([status, conflict?.toSorted()]).toEqual(["infeasible", ["cone{2}", "cone{3}"]]);
    expect(diagnostics.map(({ line }) => line).sort()).toEqual([11, 12]);
  });
});

describe("quadratic rows", () => {
  const lp = (rows: string, bounds = "") => `Maximize\n x + y\nSubject To\n ${rows}\nBounds\n ${bounds}\nEnd`;
  const mps =
    "OBJSENSE MAX\nROWS\n N c\n L disc\nCOLUMNS\n x c 1\n y c 1\nRHS\n r disc 3\nQCMATRIX disc\n x x 1\n x y 0.5\n y x 0.5\n y y 1\nENDATA";

  // x² + xy + y² ≤ b gives x = y = √(b/3), so the optimum's slope in b is 1/3 at b = 3.
  test.each([
    ["a.mps", mps, 1 / 3],
    ["a.lp", lp("disc: [ x^2 + x * y + y^2 ] <= 3"), 1 / 3],
    ["a.lp", lp("disc: [ 2 x^2 + 2 x * y ] / 2 + [ y^2 ] <= 3"), 1 / 3],
    ["a.lp", lp("disc: - [ x^2 + x * y + y^2 ] >= -3"), -1 / 3],
    ["a.lp", lp("disc: 3 >= [ x^2 + x * y + y^2 ]"), 1 / 3],
    ["a.lp", lp("disc: x + y + [ x^2 + y^2 ] <= 4"), 1 / 3],
  ])("%s %j", (file, text, dual) => {
    expect(solved(file, text)).toMatchObject({ objective: near(2), duals: { disc: near(dual) } });
    expect(solved(file, text).variables).toEqual({ x: near(1), y: near(1) });
  });

  test.each([
    ["c: [ x^2 + y^2 - 2 t^2 ] <= 0", "t <= 1"],
    ["c: [ 8 t^2 - x^2 - y^2 ] >= 0\n d: [ x^2 - s^2 ] <= 0", "t <= 0.5"],
    ["c: [ x^2 + y^2 - 4 s * t ] <= 0", "t <= 2 s <= 0.25"],
  ])("the cone %j", (rows, bounds) => {
    expect(solved("cone.lp", lp(rows, bounds)).variables).toMatchObject({ x: near(1), y: near(1) });
  });
});
