import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { readCbf } from "../../solver/formats/conic/read-cbf";
import { readSdpa } from "../../solver/formats/conic/read-sdpa";
import { coneSize, type Cone } from "../../solver/model/cone";
import { forEachEntry } from "../../solver/model/matrix";
import type { Constraint, Problem } from "../../solver/model/problem";
import { namedParts } from "../../solver/report/named-parts";
import { cbf, MIXED_CBF, TWO_BLOCKS_SDPA } from "./conic-samples";

function problemOf(text: string, read = readCbf) {
  const { problem, diagnostics } = read(text, { file: "m" });
  expect(diagnostics).toEqual([]);
  return problem!;
}

/** Σ parts − lower. */
function rowsAt({ variables }: Problem, { parts, lower }: Constraint, x: number[]) {
  const rows = Array.from(lower, (end) => (Number.isFinite(end) ? 0 - end : 0));
  for (const { variable, scale, map } of parts)
    forEachEntry(map, (i, j, value) => (rows[i] += scale * value * x[variables[variable].offset + j]));
  return rows;
}

function isInside(cone: Cone, v: number[]) {
  const [x, y, z] = v;
  if (cone.kind === "second-order") return Math.hypot(...v.slice(1)) <= x;
  if (cone.kind === "exponential") return y > 0 && y * Math.exp(x / y) <= z;
  if (cone.kind === "power") return x >= 0 && y >= 0 && x ** cone.exponent * y ** (1 - cone.exponent) >= Math.abs(z);
  return new EigenvalueDecomposition(Matrix.from1DArray(cone.order, cone.order, v)).realEigenvalues.every(
    (value) => value >= 0,
  );
}

function isFeasible(problem: Problem, x: number[]) {
  const isWithin = (values: number[], lower: ArrayLike<number>, upper: ArrayLike<number>) =>
    values.every((value, i) => value >= lower[i] && value <= upper[i]);
  const holds = (constraint: Constraint) => {
    const { cone, lower, upper } = constraint;
    if (!cone) return isWithin(rowsAt(problem, { ...constraint, lower: lower.map(() => 0) }, x), lower, upper);
    const [rows, size] = [rowsAt(problem, constraint, x), coneSize(cone)];
    return rows.every((_, at) => at % size > 0 || isInside(cone, rows.slice(at, at + size)));
  };
  return isWithin(x, problem.variables[0].lower, problem.variables[0].upper) && problem.constraints.every(holds);
}

describe("each cone of CBF holds the points that the format's manual gives it", () => {
  const norm = (u: number[]) => Math.hypot(...u);
  const CONES: [string, number, (v: number[]) => boolean][] = [
    ["L+", 2, (v) => v.every((entry) => entry >= 0)],
    ["L-", 2, (v) => v.every((entry) => entry <= 0)],
    ["Q", 1, ([t]) => t >= 0],
    ["Q", 3, ([t, ...u]) => t >= norm(u)],
    ["QR", 2, ([p, q]) => p >= 0 && q >= 0],
    ["QR", 4, ([p, q, ...u]) => p >= 0 && q >= 0 && 2 * p * q >= norm(u) ** 2],
    ["EXP", 3, ([t, s, r]) => s > 0 && t >= s * Math.exp(r / s)],
    ["EXP*", 3, ([t, s, r]) => r < 0 && Math.E * t >= -r * Math.exp(s / r)],
    ["@0:POW", 3, ([p, q, u]) => p >= 0 && q >= 0 && p ** 0.25 * q ** 0.75 >= Math.abs(u)],
    ["@1:POW", 3, ([t, ...u]) => t >= norm(u)],
    ["@0:POW*", 3, ([p, q, u]) => p >= 0 && q >= 0 && (p / 0.8) ** 0.8 * (q / 0.2) ** 0.2 >= Math.abs(u)],
  ];
  const HEAD = "VER; 3; POWCONES; 2 3; 2; 1; 3; 1; 7; POW*CONES; 1 2; 2; 8; 2; OBJSENSE; MIN";

  test.each(CONES)("%s %i", (cone, size, holds) => {
    const asVariables = problemOf(cbf(`${HEAD}; VAR; ${size} 1; ${cone} ${size}`));
    // Two such cones, which share a constraint. The second has 2x + 1 for its entries.
    const entries = Array.from({ length: size }, (_, k) => `${k} ${k} 1; ${size + k} ${k} 2`).join("; ");
    const shifts = Array.from({ length: size }, (_, k) => `${size + k} 1`).join("; ");
    const rows = `CON; ${2 * size} 2; ${cone} ${size}; ${cone} ${size}; ACOORD; ${2 * size}; ${entries}; BCOORD; ${size}; ${shifts}`;
    const asRows = problemOf(cbf(`${HEAD}; VAR; ${size} 1; F ${size}; ${rows}`));
    const coordinate = fc.noBias(fc.integer({ min: -3e6, max: 3e6 })).map((whole) => whole / 1e6);
    const points = fc.sample(fc.array(coordinate, { minLength: size, maxLength: size }), { seed: 1, numRuns: 600 });
    expect(new Set(points.map(holds)).size).toBe(2);
    expect(points.map((x) => isFeasible(asVariables, x))).toEqual(points.map(holds));
    expect(points.map((x) => isFeasible(asRows, x))).toEqual(
      points.map((x) => holds(x) && holds(x.map((v) => 2 * v + 1))),
    );
  });
});

describe("CBF", () => {
  test("matrices count both triangles, and everything has the name that results use", () => {
    const problem = problemOf(MIXED_CBF);
    const { variables, constraints, objective } = problem;
    expect(variables.map(({ name, shape, symmetric }) => [name, shape, symmetric])).toEqual([
      ["X{1}", [2, 2], true],
      ["x", [2], false],
    ]);
    expect(constraints.flatMap(namedParts).map(({ name, shape }) => [name, shape])).toEqual([
      ["psd{1}", [2, 2]],
      ["cone{1}", [1]],
      ["cone{2}", [1]],
    ]);
    expect([objective.sense, [...objective.linear], objective.constant]).toEqual([
      "maximize",
      [0, -1, -1, 0, 1, 1],
      -10,
    ]);
    const x = [1, 2, 2, 3, 5, 7];
    expect(constraints.map((constraint) => rowsAt(problem, constraint, x))).toEqual([
      [5, 1, 1, 7],
      [3, 5],
    ]);
    expect(MIXED_CBF.split("\n")[constraints[1].members![1].range.line - 1]).toBe("L- 1");
  });

  test("line ends, comments and letter case do not matter", () => {
    const untidy = `# about\n${MIXED_CBF.toLowerCase().replaceAll("\n", "\t # note\r\n")}`;
    expect(problemOf(untidy).objective.linear).toEqual(problemOf(MIXED_CBF).objective.linear);
  });

  const START = "VER; 3; OBJSENSE; MIN; VAR; 2 1; F 2";
  test.each([
    ["", 1, /ends where VER/],
    ["OBJSENSE; MIN", 1, /starts with VER/],
    ["VER; 4", 2, /Versions 1 to 3/],
    ["VER; 3; VAR; 1 1; F 1", 5, /without an OBJSENSE/],
    ["VER; 3; OBJSENSE; MIN", 3, /no variables/],
    ["VER; 3; OBJSENSE; UP", 4, /MIN or MAX/],
    ["VER; 3; OBJSENSE; MIN; VAR; 3 1; F 2", 6, /do not add up/],
    ["VER; 3; OBJSENSE; MIN; VAR; 2 1; EXP 2", 7, /3 entries/],
    ["VER; 3; OBJSENSE; MIN; VAR; 2 1; SOC 2", 7, /not a cone/],
    ["VER; 3; OBJSENSE; MIN; VAR; 3 1; @0:POW 3", 7, /No POWCONES/],
    ["VER; 3; POWCONES; 1 2; 2; 1; 0", 7, /above zero/],
    ["VER; 3; OBJSENSE; MIN; PSDVAR; 1; 50000", 7, /limit/],
    ["VER; 3; OBJSENSE; MIN; VAR; 99999999999 1; F 1", 6, /20,000,000/],
    [`${START}; OBJACOORD; 1; 2 1`, 10, /from 0 to 1/],
    [`${START}; OBJACOORD; 1; 0 nan`, 10, /finite number/],
    [`${START}; OBJACOORD; 1; 0 1 1`, 10, /end of the line/],
    [`${START}; OBJACOORD; 1; 0; 1`, 10, /Expected the coefficient/],
    [`${START}; OBJACOORD; 2; 0 1`, 10, /cut short/],
    [`${START}; OBJACOORD; 100000000; 0 1`, 9, /too short/],
    [`${START}; OBJACOORD; 1; 0 1; 1 1`, 11, /more lines than its count/],
    [`${START}; OBJACOORD; 2; 0 1; 0 2`, 11, /Line 10 already gives/],
    [`${START}; PSDCON; 1; 2; DCOORD; 2; 0 1 0 1; 0 0 1 1`, 14, /Line 13 .* mirror/],
    [`${START}; ACOORD; 1; 0 0 1`, 10, /declares none/],
    [`${START}; VAR; 1 1; F 1`, 8, /already a VAR/],
    [`${START}; CHANGE`, 8, /sequence of problems/],
    [`${START}; INT; 2; 1; 0`, 8, /"x\[2\]" and 1 other variable are integer/],
  ])("%j is refused", (text, line, reason) => {
    expect(readCbf(cbf(text), { file: "m" })).toEqual({
      diagnostics: [expect.objectContaining({ line, message: expect.stringMatching(reason) })],
    });
  });

  test("integers can be relaxed", () => {
    const { problem, diagnostics } = readCbf(cbf(`${START}; INT; 1; 0`), { file: "m", relaxIntegers: true });
    expect([problem?.variables.length, diagnostics[0].code]).toEqual([1, "integers-relaxed"]);
  });

  test("many small cones share one constraint, and many different ones are refused", () => {
    const withCones = (sizes: number[], columns: number) => {
      let row = 0;
      const entries = sizes.map((size) => `${(row += size) - 1} 0 1`);
      const cones = sizes.map((size) => `Q ${size}`);
      return cbf(
        `VER; 1; OBJSENSE; MIN; VAR; ${columns} 1; F ${columns}; CON; ${row} ${sizes.length}; ${cones.join("; ")}; ACOORD; ${sizes.length}; ${entries.join("; ")}`,
      );
    };
    expect(problemOf(withCones(Array(5000).fill(3), 100_000)).constraints.length).toBe(1);
    const sizes = Array.from({ length: 300 }, (_, k) => k + 2);
    expect(readCbf(withCones(sizes, 1_000_000), { file: "m" }).diagnostics[0].code).toBe("file-too-large");
  });
});

describe("SDPA", () => {
  test.each([
    ["plain", TWO_BLOCKS_SDPA],
    [
      "with remarks and punctuation",
      '"title"\n* more\n2 = mDIM\n2 =nBLOCK\n(2, -2) = bLOCKsTRUCT\n{+1.0,\n4e0}\n0 1 2 1 -1 * lower\n1 1 1 1 1\n2 1 2 2 1\n1 2 1 1 1\n0 2 1 1 3\n2 2 2 2 1\n',
    ],
  ])("%s", (_, text) => {
    const problem = problemOf(text, readSdpa);
    expect([...problem.objective.linear]).toEqual([1, 4]);
    expect(problem.constraints.map((each) => [each.name, each.shape, rowsAt(problem, each, [5, 7])])).toEqual([
      ["block{1}", [2, 2], [5, 1, 1, 7]],
      ["block{2}", [2], [2, 7]],
    ]);
  });

  test.each([
    ["", 1, /ends where/],
    ["1; 1; 0; 1", 3, /cannot be empty/],
    ["1; 1; 2 2; 1", 3, /more numbers/],
    ["1; 1; 2; 1 1", 4, /more numbers/],
    ["1; 1; 90000; 1", 3, /limit/],
    ["1; 1; 2; 1; 2 1 1 1 1", 5, /from 0 to 1/],
    ["1; 1; 2; 1; 1 1 3 1 1", 5, /from 1 to 2/],
    ["1; 1; -2; 1; 1 1 1 2 1", 5, /only a diagonal/],
    ["1; 1; 2; 1; 1 1 1 2", 5, /Expected the entry/],
    ["1; 1; 2; 1; 1 1 1 2 1,5", 5, /end of the line/],
    ["1; 1; 2; 1; 1 1 1 2 1; 1 1 2 1 1", 6, /Line 5/],
    ["1; 1; 2; 1; 1 1 1 1 1; *INTEGER; *1", 6, /"x\[1\]" is integer/],
  ])("%j is refused", (text, line, reason) => {
    expect(readSdpa(cbf(text), { file: "m" })).toEqual({
      diagnostics: [expect.objectContaining({ line, message: expect.stringMatching(reason) })],
    });
  });
});
