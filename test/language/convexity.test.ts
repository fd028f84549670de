import { describe, expect, it } from "vitest";
import { solve } from "../../solver";
import { evaluateAtom } from "../../solver/atoms/results";
import { dense } from "../../solver/model/matrix";
import { flatSize, type Problem, sizeOf } from "../../solver/model/problem";
import { applyParts, seeded } from "./helpers";
import { expectClose, onFiles } from "./on-files";

const HEAD = "data S = [2, 1; 1, 2]\nvar x[2]\nvar p[2] >= 0\nvar t\nvar u <= 0\nvar X[2, 2] symmetric\nvar Y[2, 2]";
const { compile, errorsOf, messageOf, mended, problemOf } = onFiles({}, HEAD);

function traitsOf(expression: string) {
  const { expressions, diagnostics } = compile(`let z = ${expression}`, { describesExpressions: true });
  expect(diagnostics).toEqual([]);
  const { curvature, sign } = expressions!.at(-1)!;
  return `${curvature} ${sign}`;
}

/** The declared entries, followed by those that the definitions give. */
function completed(problem: Problem, declared: (k: number) => number): number[] {
  const { variables } = problem;
  const x = Array.from({ length: flatSize(variables) }, (_, k) => declared(k));
  for (const { definition, offset } of variables) {
    const values = definition?.arguments.map(({ parts, shape, constant }) =>
      dense(
        shape[0] ?? 1,
        shape[1] ?? 1,
        Float64Array.from(applyParts(problem, parts, sizeOf(shape), x), (v, i) => v + constant[i]),
      ),
    );
    if (values) evaluateAtom(definition!.function, values).forEach((value, i) => (x[offset + i] = value));
  }
  return x;
}

it.each([
  ["S * [1, 1]", "constant nonnegative"],
  ["S * p - u + 1", "affine nonnegative"],
  ["p - 1", "affine unknown"],
  ["[p; x][1:2]", "affine nonnegative"],
  ["-2 * abs(x)", "concave nonpositive"],
  ["S * abs(x) - sqrt(p)", "convex unknown"],
  ["[1, -1]' * abs(x)", "unknown unknown"],
  ["square(norm2(x) + 1)", "convex nonnegative"],
  ["square(norm2(x) - 1)", "unknown nonnegative"],
  ["square(u - norm2(x))", "convex nonnegative"],
  ["square(min(t, 0))", "convex nonnegative"],
  ["square(sqrt(t))", "unknown nonnegative"],
  ["inv_pos(sqrt(t))", "convex nonnegative"],
  ["log(min(x, 1))", "concave unknown"],
  ["neg(log(t))", "convex nonnegative"],
  ["max(abs(x), t)", "convex nonnegative"],
  ["quad_over_lin(abs(x), sqrt(t))", "convex nonnegative"],
  ["lambda_max(X + abs(t))", "unknown unknown"],
  ["t^0.3", "concave nonnegative"],
  ["quad_form(x, -S)", "concave nonpositive"],
  ["quad_form(x, [1, 2; 2, 1])", "unknown unknown"],
  ["quad_form(abs(x), S)", "convex nonnegative"],
  ["quad_form(abs(x), [2, -1; -1, 2])", "unknown nonnegative"],
  ["quad_form([1, 2], X)", "affine unknown"],
  ["x' * [1, 4; -4, 1] * x", "convex nonnegative"],
  ["-(x - 1)' * S * (x - 1) / 2", "concave nonpositive"],
  ["x' * S * p", "unknown unknown"],
  ["t * (1 - t)", "concave unknown"],
  ["x .* x", "convex nonnegative"],
  ["tv(Y)", "convex nonnegative"],
])("%s is %s", (expression, expected) => expect(traitsOf(expression)).toBe(expected));

describe("a textbook spelling is the term that an expert would write", () => {
  it.each([
    ["x' * S * x", "quad_form(x, S)"],
    ["0.5 * x' * S * x", "0.5 * quad_form(x, S)"],
    ["x' * (S * x)", "quad_form(x, S)"],
    ["dot(x, S * x)", "quad_form(x, S)"],
    ["(x - 1e9)' * S * (x - 1e9)", "quad_form(x - 1e9, S)"],
    ["x' * S' * S * x", "quad_form(x, S' * S)"],
    ["-x' * -S * x", "quad_form(x, S)"],
    ["-quad_form(x, -S)", "quad_form(x, S)"],
    ["(S * x - p)' * (S * x - p)", "sum_squares(S * x - p)"],
    ["norm2(S * x - p)^2", "sum_squares(S * x - p)"],
    ["square(3 * norm(x))", "9 * sum_squares(x)"],
    ["sum(x .^ 2)", "sum_squares(x)"],
    ["t * t", "t^2"],
    ["norm(x, 1)", "norm1(x)"],
    ["sum(max(x, 0))", "sum(pos(x))"],
  ])("%s", (written, expert) => {
    const [found, wanted] = [written, expert].map((each) => problemOf(`minimize ${each}`));
    const withoutRanges = ({ objective }) => objective.terms.map((term) => ({ ...term, range: undefined }));
    expect(withoutRanges(found)).toEqual(withoutRanges(wanted));
    expect(found.variables).toHaveLength(wanted.variables.length);
  });
});

describe("an error marks the smallest part at fault", () => {
  it.each([
    [
      "minimize t + exp(1 + sqrt(t))",
      "not-convex: sqrt(t)",
      /sqrt\(t\) is concave, but the argument of exp must be convex\. So the objective is not convex/,
    ],
    ["maximize log(t) + abs(t)", "not-convex: abs(t)", /is convex, but what is maximized must be concave/],
    ["minimize exp(abs(t) - 3 * abs(u))", "not-convex: abs(u)", /negative weight -3/],
    [
      "minimize square(norm2(x) - 1)",
      "not-convex: norm2(x) - 1",
      /no fixed sign.*convex and nonnegative.*is not convex.*pos/,
    ],
    ["minimize abs(t * u * t) + 1", "not-convex: t * u", /Both factors/],
    ["minimize x' * [1, 2; 2, 1] * x", "not-convex: x' * [1, 2; 2, 1] * x", /both signs.*is not convex/],
    ["minimize sum(min(square(x), 1))", "not-convex: square(x)", /is not convex.*huber/],
    ["minimize std(x)", "not-constant: std(x)", /cannot show.*norm2\(e - mean\(e\)\)/],
    [
      "subject to\nnorm2(x) + 1 >= 2",
      "not-convex: norm2(x)",
      /greater side of >= must be concave\. So the constraint is not convex/,
    ],
    ["subject to\n1 <= abs(t) <= 2", "not-convex: abs(t)", /greater side of <=/],
    ["subject to\nsum_squares(x) == 1", "not-affine: sum_squares(x)", /is not convex.*one direction/],
    ["subject to\nX + abs(t) * eye(2) >> 0", "not-affine: abs(t)", /each side of >> must be affine/],
    ["subject to\nc{k in 1:2}: (3 - 2 * k) * abs(t) <= 1", "not-convex: abs(t)", /for k = 2/],
    ["minimize sum{k in 1:2}(-abs(x[k]))", "not-convex: abs(x[k])", /negative weight/],
    ["subject to\nsum(x > 0) <= 1", "not-convex: x > 0", /condition/],
  ])("%s", (text, marked, message) => {
    expect(errorsOf(text)).toEqual([marked]);
    expect(messageOf(text)).toMatch(message);
  });

  it.each([
    "minimize sqrt(1 + t^2)",
    "minimize log(1 + exp(t))",
    "minimize 2 * abs(t) - abs(t)",
    "minimize (t + 1e6)^2 - t^2",
    "minimize t^2 + t * u + u^2",
    "minimize 1 / p[1]",
    "minimize p[1] * log(p[1])",
    "maximize sqrt(p[1] * p[2])",
    "subject to\nexp(t) >= 2",
    "subject to\nexp(t) == 2",
    "subject to\n1 / t == 2",
    "subject to\np[1] * p[2] >= 1",
    "subject to\n0 <= abs(t) <= 1",
  ])("and does not say of %j, which is convex, that it is not", (text) => {
    expect(messageOf(text)).toMatch(/the rules cannot show/);
    expect(messageOf(text)).not.toMatch(/not (convex|concave)/);
  });

  it.each([
    ["sqrt(sum_squares(x - p))", "norm2(x - p)"],
    ["sqrt(quad_form(x - p, S))", "norm2(sqrtm(S) * (x - p))"],
    ["sqrt(x' * S * x)", "norm2(sqrtm(S) * x)"],
    ["sqrt(x' * x)", "norm2(x)"],
    ["sqrt(sum(x .^ 2))", "norm2(x)"],
    ["sqrt(4 + sum_squares(x))", "norm2([2; x])"],
    ["sum(log(1 + exp(-x)))", "sum(logistic(-x))"],
    ["log(sum(exp(S * x)))", "log_sum_exp(S * x)"],
    ["sum(log(sum(exp(Y), dims = 2)))", "sum(log_sum_exp(Y, dims = 2))"],
    ["sum(p .* log(p))", "sum(-entr(p))"],
    ["sum(p .* log(p ./ x))", "sum(rel_entr(p, x))"],
    ["sum([1, 2] ./ p)", "sum([1, 2] .* inv_pos(p))"],
    ["sum_squares(x) / t", "quad_over_lin(x, t)"],
    ["-sqrt(p[1] * p[2])", "-geo_mean([p[1]; p[2]])"],
    ["trace(inv(X))", "tr_inv(X)"],
  ])("and rewrites %s", (written, usual) => expect(mended(`minimize ${written}`)).toEqual([`minimize ${usual}`]));
});

describe("a let", () => {
  it("need not be convex until it is used", () => {
    problemOf("let ratio = sum(x) / norm2(x)\nminimize t^2");
    const { diagnostics } = compile("let ratio = sum(x) / norm2(x)\nsubject to\nratio <= 1");
    expect(diagnostics).toMatchObject([{ line: 8, column: 13, related: [{ line: 10 }] }]);
  });

  it("that is sound in itself is marked where it is misused", () => {
    expect(compile("let risk = norm2(x)\nsubject to\nrisk >= 1").diagnostics).toMatchObject([
      { line: 10, related: [{ line: 8 }] },
    ]);
  });

  it("defines one variable for all its uses, and none if it is only reported", () => {
    const { variables } = problemOf("let risk = norm2(x)\nlet idle = exp(x)\nsubject to\nrisk <= 1\nrisk <= t");
    expect(variables.filter(({ definition }) => definition).map(({ name }) => name)).toEqual(["norm2(x)"]);
  });
});

describe("defined variables", () => {
  it("come last, inner before outer, and give the value that is written", () => {
    const problem = problemOf("subject to\nc: 2 * log_sum_exp(abs(x) - sqrt(p)) + 1 <= min(t, 3)");
    expect(problem.variables.slice(7).map(({ definition }) => definition!.function.atom)).toEqual([
      "abs",
      "sqrt",
      "log_sum_exp",
      "minimum",
    ]);
    const [{ parts, upper }] = problem.constraints;
    const point = completed(problem, (k) => [-3, 1, 4, 9, 5][k] ?? 0);
    expectClose(applyParts(problem, parts, 1, point), [2 * Math.log(Math.exp(3 - 2) + Math.exp(1 - 3)) - 3]);
    expect([...upper]).toEqual([-1]);
  });

  it("of a long family over slices are stacked, so they cost in proportion to their number", () => {
    const problem = problemOf("var v[20000]\nsubject to\nc{k in 1:10000}: exp(norm2(v[2 * k - 1 : 2 * k])) <= k");
    expect(problem.variables.filter(({ definition }) => definition).map(({ shape }) => shape)).toEqual([
      [10000],
      [10000],
    ]);
    const { offset } = problem.variables[6];
    const point = completed(problem, (k) => (k - offset) / 1e4);
    expectClose(applyParts(problem, problem.constraints[0].parts, 10000, point).slice(-1), [
      Math.exp(Math.hypot(1.9998, 1.9999)),
    ]);
  });
});

describe("a matrix inequality", () => {
  it("has as its dual the slope in the side that is written on the right", () => {
    const dualOf = (sense, constraint) => {
      const result = solve("m.admm", {
        text: `data S = [2, 1; 1, 2]\nvar t\n${sense} t\nsubject to\nc: ${constraint}`,
      });
      return [result.objective!, ...(result.duals.c as number[][]).flat()];
    };
    // The eigenvalues of S are 3 and 1, along (1, 1) and (1, −1).
    expectClose(dualOf("minimize", "t * eye(2) >> S"), [3, 0.5, 0.5, 0.5, 0.5], 4);
    expectClose(dualOf("minimize", "S << t * eye(2)"), [3, -0.5, -0.5, -0.5, -0.5], 4);
    expectClose(dualOf("maximize", "t * eye(2) - S << 0"), [1, 0.5, -0.5, -0.5, 0.5], 4);
  });

  it("may be a range, and between scalars is a plain inequality", () => {
    const { constraints } = problemOf("subject to\nc: 0 ⪯ X ⪯ S\nd: t >> 1\ne: Y + X >> Y");
    expect(constraints.map(({ name, cone, lower }) => [name, cone?.kind, lower[0]])).toEqual([
      ["c (lower)", "semidefinite", 0],
      ["c (upper)", "semidefinite", -2],
      ["d", undefined, 1],
      ["e", "semidefinite", 0],
    ]);
  });

  it.each([
    ["Y >> 0", "not-symmetric: Y >> 0"],
    ["X >> [1, 2; 0, 1]", "not-symmetric: X >> [1, 2; 0, 1]"],
    ["X >> 1", "shape-mismatch: 1"],
    ["X >> t", "shape-mismatch: t"],
    ["X >> x", "shape-mismatch: x"],
    ["x >> 0", "shape-mismatch: x"],
    ["X >> inf * ones(2, 2)", "not-finite: inf * ones(2, 2)"],
  ])("%s is an error", (constraint, expected) => expect(errorsOf(`subject to\n${constraint}`)).toEqual([expected]));

  it("is offered for <= between symmetric matrices, and only there", () => {
    expect(mended("subject to\nc{k in 1:3}: S' * X * S <= k * S")).toEqual([
      "subject to\nc{k in 1:3}: S' * X * S << k * S",
    ]);
    problemOf("subject to\nX <= 1\nY <= S\nX - S <= 0\nX >= [1, 2; 0, 1]");
  });
});

it("calls convex or concave only what passes the midpoint test, and gives only true signs", () => {
  const random = seeded(3);
  const oneOf = (choices) => choices[Math.floor(random() * choices.length)];
  const outside = (holds, value) => (holds ? value : NaN);
  const UNARY = [
    ["abs(#)", Math.abs],
    ["pos(#)", (a) => Math.max(a, 0)],
    ["neg(#)", (a) => Math.max(-a, 0)],
    ["square(#)", (a) => a * a],
    ["exp(#)", Math.exp],
    ["log(#)", Math.log],
    ["sqrt(#)", Math.sqrt],
    ["inv_pos(#)", (a) => outside(a > 0, 1 / a)],
    ["entr(#)", (a) => -a * Math.log(a)],
    ["(#)^3", (a) => outside(a >= 0, a ** 3)],
    ["(#)^4", (a) => a ** 4],
    ["(#)^-0.5", (a) => a ** -0.5],
    ["(-2 * #)", (a) => -2 * a],
    ["(# - 1)", (a) => a - 1],
    ["(# + 1)", (a) => a + 1],
    ["min(#, 0)", (a) => Math.min(a, 0)],
  ];
  const BINARY = [
    ["(# + #)", (a, b) => a + b],
    ["(# - #)", (a, b) => a - b],
    ["(# * #)", (a, b) => a * b],
    ["max(#, #)", Math.max],
    ["min(#, #)", Math.min],
    ["norm2([#; #])", Math.hypot],
    ["geo_mean([#; #])", (a, b) => Math.sqrt(a) * Math.sqrt(b)],
    ["quad_over_lin(#, #)", (a, b) => outside(b > 0, (a * a) / b)],
    ["log_sum_exp([#; #])", (a, b) => Math.log(Math.exp(a) + Math.exp(b))],
  ];
  const build = (depth) => {
    if (depth === 0) return oneOf(["t", "p[1]", "u"].map((text, k) => ({ text, at: (point) => point[k] })));
    const [form, apply] = oneOf(random() < 0.6 ? UNARY : BINARY);
    const parts = form.match(/#/g).map(() => build(Math.floor(random() * depth)));
    let next = 0;
    return {
      text: form.replace(/#/g, () => parts[next++].text),
      at: (point) => apply(...parts.map((part) => part.at(point))),
    };
  };
  const draw = () => [6 * random() - 3, 3 * random(), -3 * random()];
  let curved = 0;
  for (let trial = 0; trial < 1500; trial++) {
    const { text, at } = build(4);
    const [curvature, sign] = traitsOf(text).split(" ");
    const bend = { convex: 1, concave: -1 }[curvature] ?? 0;
    curved += Math.abs(bend);
    for (let pair = 0; pair < 30; pair++) {
      const [a, b] = [draw(), draw()];
      const [left, middle, right] = [a, a.map((entry, k) => (entry + b[k]) / 2), b].map(at);
      if (![left, middle, right].every(Number.isFinite)) continue;
      const slack = 1e-9 * (1 + Math.abs(left) + Math.abs(right));
      if (bend * (middle - (left + right) / 2) > slack) expect.fail(`${text} is not ${curvature}`);
      if (({ nonnegative: -1, nonpositive: 1 }[sign] ?? 0) * left > slack) expect.fail(`${text} is not ${sign}`);
    }
  }
  expect(curved).toBeGreaterThan(600);
});
