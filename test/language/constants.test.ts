import { describe, expect, it } from "vitest";
import { DataError, type LoadRequest } from "../../solver/model/data-source";
import { compile, constantOf, errorsOf, matrixOfRows, memorySource, textAt } from "./helpers";

describe("constants", () => {
  it.each<[string, number[], number[]]>([
    ["1 + 2 * 3 - 4 / 8", [], [6.5]],
    ["-2^2", [], [-4]],
    ["2^-1", [], [0.5]],
    ["2^3^2", [], [512]],
    ["12 / 3 / 2", [], [2]],
    ["1 - 2 - 3", [], [-4]],
    ["- - 3 + +1", [], [4]],
    [".5 + 1. + 1e-1 + 2E+1", [], [21.6]],
    ["2 * 2 - 3 : 2 * 2", [4], [1, 2, 3, 4]],
    ["[1, 2, 3]", [3], [1, 2, 3]],
    ["[1, 2, 3]'", [1, 3], [1, 2, 3]],
    ["[1; 2]", [2], [1, 2]],
    ["[1, 2; 3, 4]", [2, 2], [1, 3, 2, 4]],
    ["[1, 2;\n 3, 4;\n]", [2, 2], [1, 3, 2, 4]],
    ["[1 - 2, 3-1, (4 -1)]", [3], [-1, 2, 3]],
    ["[1:2, 7]", [3], [1, 2, 7]],
    ["[ones(2), eye(2)]", [2, 3], [1, 1, 1, 0, 0, 1]],
    ["[1, 2]' * [3, 4]", [], [11]],
    ["[1, 2] * [3, 4]'", [2, 2], [3, 6, 4, 8]],
    ["2./[1, 4]", [2], [2, 0.5]],
    ["2.*[1, 4].^2", [2], [2, 32]],
    ["[1, 2; 3, 4][2, :]", [1, 2], [3, 4]],
    ["[1, 2; 3, 4][:, 2]", [2], [2, 4]],
    ["[5, 6, 7][[3, 1]]", [2], [7, 5]],
    ["[5, 6, 7][0.1 * 30]", [], [7]],
    ["dot([1, 2; 3, 4][2, :], [1, 10])", [], [43]],
    ["sum{i in 1:3, j in i:3}(i * j)", [], [25]],
    ["sum{i in 1:3}(sum{j in 1:i - 1}(j))", [], [4]],
    ["sum{k in [2, 5]}(k)", [], [7]],
    ["rows(ones(2, 3)) + 10 * cols(zeros(2, 3)) + 100 * cols(ones(4))", [], [132]],
    ["sqrt([4, 9]) + exp(0) + log(1)", [2], [3, 4]],
    ["[max([1, 5, 2]), min([1, 5, 2]), max(-eye(2)), min(eye(2)), max(3, 4)]", [5], [5, 1, 0, 0, 4]],
    ["max([1, -5], 0)", [2], [1, 0]],
    ["diff([1, 4, 9])", [2], [3, 5]],
    ["diff([1, 4, 9]')", [1, 2], [3, 5]],
    ["center([1, 10; 3, 30])", [2, 2], [-1, 1, -10, 10]],
    ["standardize([1, 1, 4, 4] + 1e15)", [4], [-1, -1, 1, 1]],
    ["standardize([1e200, 3e200])", [2], [-1, 1]],
    ["cov([1, 10; 3, 30])", [2, 2], [1, 10, 10, 100]],
    ["[sum_squares([3, -4]), norm1([3, -4]), norm2([3, -4]), norm_inf([3, -4])]", [4], [25, 7, 5, 4]],
    ["norm1(eye(100000)) + norm2(zeros(100000, 100000))", [], [100000]],
    ["norm2([1, 2; 2, 4])", [], [5]],
    ["quad_form([1, 2], [2, 1; 1, 3])", [], [18]],
    ["group_norm([3, 4, 0, 2], size = 2, weights = [1, 10])", [], [25]],
    ["group_norm([3, 2, 4], groups = [7, -1, 7], weights = [10, 1])", [], [25]],
    ["nuclear_norm([0, 2; -3, 0])", [], [5]],
    ["log_det([2, 1; 1, 2])", [], [Math.log(3)]],
    ["abs([-1, 2]) + pos([-1, 2])", [2], [1, 4]],
    ["logistic([0, 800])", [2], [Math.LN2, 800]],
    ["huber([1, -3], 2)", [2], [1, 8]],
  ])("%s", (expression, shape, entries) => {
    expect(constantOf(expression)).toEqual({ shape, entries: entries.map((entry) => expect.closeTo(entry, 12)) });
  });

  it("draws the same numbers for one seed, and unrelated ones for the next", () => {
    const draw = (seed: number) => constantOf(`randn(20000, seed = ${seed})`).entries;
    const [first, next] = [draw(1), draw(2)];
    expect(draw(1)).toEqual(first);
    expect(Math.abs(first.reduce((sum, value, k) => sum + value * next[k], 0) / 20000)).toBeLessThan(0.03);
  });

  it.each([
    ["rand", [1 / 2, 1 / 3, 1 / 5], 0.01],
    ["randn", [0, 1, 3], 0.15],
  ])("gives %s the moments of its distribution", (name, moments, slack) => {
    const { entries } = constantOf(`${name}(200, 250, seed = 7)`);
    [1, 2, 4].forEach((power, k) => {
      expect(Math.abs(entries.reduce((sum, value) => sum + value ** power, 0) / 50000 - moments[k])).toBeLessThan(
        slack,
      );
    });
  });

  it.each([
    ["1 / 0", "1 / 0"],
    ["[1, 2] ./ [1, 0]", "[1, 2] ./ [1, 0]"],
    ["1 + sqrt(-1)", "sqrt(-1)"],
    ["log([1, 0])", "log([1, 0])"],
    ["exp(1000)", "exp(1000)"],
    ["(-8)^0.5", "(-8)^0.5"],
    ["inf - inf", "inf - inf"],
    ["0 * inf", "0 * inf"],
    ["1 / inf", "1 / inf"],
    ["1e200 * 1e200", "1e200 * 1e200"],
    ["1e308 + 1e308", "1e308 + 1e308"],
    ["[1e200, 1]' * [1e200, 1]", "[1e200, 1]' * [1e200, 1]"],
    ["sum([1, inf])", "[1, inf]"],
    ["standardize([1, 0.1; 2, 0.1; 3, 0.1])", "[1, 0.1; 2, 0.1; 3, 0.1]"],
    ["log_det([1, 2; 2, 1])", "log_det([1, 2; 2, 1])"],
  ])("refuses %s as not finite", (expression, blamed) => {
    expect(errorsOf(`data a = ${expression}\nvar x`)).toEqual([`not-finite: ${blamed}`]);
  });
});

describe("load", () => {
  it("hands on the path as written, and the columns and name", () => {
    const requests: LoadRequest[] = [];
    const load = (request: LoadRequest) => (requests.push(request), { matrix: matrixOfRows([[1]]), warnings: [] });
    const text = String.raw`data a = load("my data\new–2 #1.csv", columns = ["age", 2:3, 7], name = 'Sheet 1')`;
    compile(`${text}\ndata b = sum{k in 1:50}(k * load("once.csv"))`, { data: { ...memorySource(), load } });
    expect(requests).toEqual([
      { path: String.raw`my data\new–2 #1.csv`, columns: ["age", 2, 3, 7], name: "Sheet 1" },
      { path: "once.csv" },
    ]);
  });

  it("puts a fault on the argument to blame, with the place in the data file", () => {
    const load = () => {
      throw new DataError("bad-cell", "Not a number.", "columns", { file: "t.csv", line: 4, column: 2 });
    };
    const text = 'data A = load("t.csv", columns = 1:2)\nvar x[cols(A)]\nminimize norm1(A * x)';
    const { diagnostics } = compile(text, { data: { ...memorySource(), load } });
    expect(diagnostics).toMatchObject([{ code: "bad-cell", related: [{ file: "t.csv", line: 4, column: 2 }] }]);
    expect(textAt(text, diagnostics[0])).toBe("1:2");
  });

  it("shows a reader's warning on the call, and still gives a problem", () => {
    const load = () => ({ matrix: matrixOfRows([[1]]), warnings: [{ code: "odd-table", message: "Odd." }] });
    const { problem, diagnostics } = compile('var x >= load("t.csv")', { data: { ...memorySource(), load } });
    expect(problem?.variables[0].lower[0]).toBe(1);
    expect(diagnostics).toMatchObject([{ severity: "warning", code: "odd-table", column: 10, endColumn: 23 }]);
  });
});
