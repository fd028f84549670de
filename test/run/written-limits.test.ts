import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { readProblem } from "../../solver/run/read-problem";

const allBounds = ({ variables, constraints }) => ({
  bounds: ["lower", "upper"].map((end) => variables.flatMap((item) => [...item[end]])),
  rows: ["lower", "upper"].map((end) => constraints.flatMap((item) => [...item[end]])),
});

/** Edits each number in turn and reads the model again: exactly the limits that it lists must move, as it says. */
function limitsCheckedByEditing(file, text) {
  const { problem } = readProblem({ file, text });
  const limits = problem.written();
  for (const { value, runs, literal } of limits) {
    const { line, column, endColumn } = literal.range;
    const lines = text.split("\n");
    const changed = String(value + 0.25).padEnd(literal.width ?? 0);
    lines[line - 1] = lines[line - 1].slice(0, column - 1) + changed + lines[line - 1].slice(endColumn - 1);
    const expected = allBounds(problem);
    for (const { of, first, count, end, slope } of runs) {
      for (let k = first; k < first + count; k++) {
        if (end !== "upper") expected[of][0][k] += 0.25 * slope;
        if (end !== "lower") expected[of][1][k] += 0.25 * slope;
      }
    }
    expect(allBounds(readProblem({ file, text: lines.join("\n") }).problem), lines[line - 1]).toEqual(expected);
  }
  return limits.map(({ name, value }) => name ?? value);
}

describe("in a model", () => {
  const found = (declarations, ...constraints) =>
    limitsCheckedByEditing("m.admm", `${declarations}\nvar x[2]\nvar t\nsubject to\n${constraints.join("\n")}`);

  it("numbers are found on either side, in sums, ranges, lists and families", () => {
    const constraints = [
      ...["30 <= t", "t + 20 <= x[1] - (4 - x[2])", "-(t - 5) == -6", "7 >= t - 8 >= -9", "x[1] - 10 <= t <= 11"],
      ...["x <= [12, -13]", "c{k in 1:2}: x[k] >= 14", "2 * t <= 3 * 5", "t <= 1e20"],
    ];
    expect(found("var y[2] in [[1, 2], 3]", ...constraints)).toEqual([
      1, 2, 3, 30, 20, 4, 5, -6, 7, 8, -9, 10, 11, 12, -13, 14,
    ]);
  });

  it("a param moves every limit that it is added to", () => {
    expect(found("param p = 2\ndata c = [1, 2; 3, 4]\nvar Y[2, 2] <= c", "t <= p", "x - p >= t")).toEqual([
      ...["c[1, 1]", "c[2, 1]", "c[1, 2]", "c[2, 2]", "p"],
    ]);
  });

  it.each([
    ["a coefficient", "", "p * t >= x"],
    ["a size", "var y[p]", ""],
    ["other data", "data q = p + 1", "t >= q"],
    ["an index", "", "x[p] >= t"],
  ])("a param that is also %s is left alone", (_, declaration, constraint) => {
    expect(found(`param p = 2\n${declaration}`, "t <= p", constraint)).toEqual([]);
  });

  it("a param that only an output or the objective uses besides is found", () => {
    expect(found("param p = 2\nlet twice = 2 * p\nminimize p", "t <= p")).toEqual(["p"]);
    expect(found("param p = 2\nlet twice = 2 * p", "t <= p", "x >= twice")).toEqual([]);
  });

  it("a list is not followed through a match by label", () => {
    const tables = ["prices", "holding-limits"].map(
      (name) => `table("${resolve(`examples/data/${name}.csv`).replaceAll("\\", "/")}", key = 1)`,
    );
    const declarations = `data A = ${tables[0]}\ndata B = ${tables[1]}\nvar w[cols(A)]`;
    expect(found(declarations, "w <= B.most + [1, 2, 3, 4, 5, 6, 7, 8]")).toEqual([]);
  });

  it("a param that the run overrides has that value, and no place to edit", () => {
    const { problem } = readProblem({ file: "m.admm", text: "param p = 2\nvar t <= p", params: { p: 5 } });
    expect(problem.written()).toEqual([{ name: "p", value: 5, runs: [expect.anything()] }]);
  });

  it("the members of a packed family are found", () => {
    expect(limitsCheckedByEditing("m.admm", "var x[3000]\nsubject to\n c{k in 1:3000}: x[k] <= 4\n x[1] >= 2")).toEqual(
      [4, 2],
    );
  });
});

it("in an LP file", () => {
  const text =
    "Minimize\n x\nSubject To\n a: x + y >= - 1\n b: -2 <= x - y <= 3\n c: x + 9 = 4\n 5 >= y\nBounds\n x = 6\n x <= 7\n -inf <= y <= 8\n z <= 1\n z free\nEnd\n";
  expect(limitsCheckedByEditing("m.lp", text)).toEqual([-1, -2, 3, 4, 5, 6, 7, 8]);
});

it("in an MPS file, where a right side carries its range along", () => {
  const text =
    "ROWS\n N c\n L a\n G b\n E e\n E f\nCOLUMNS\n x a 1 b 1\n y e 1 f 1\nRHS\n r a 1 b 2\n r e 3\nRANGES\n s a 4 b -5\n s e -6 f 7\nBOUNDS\n FX u x 8\n MI u y\n UP u y 9\nENDATA\n";
  expect(limitsCheckedByEditing("m.mps", text)).toEqual([1, 4, 2, -5, 3, -6, 7, 8, 9]);
});

it("in an MPS file of fixed columns, which an edit must keep", () => {
  const text = [
    ...["ROWS", " N  cost", " L  row a", " G  row b", "COLUMNS"],
    "    col x     row a                1   row b                1",
    ...["RHS", "    rhs       row a                4   row b     2", "ENDATA"],
  ].join("\n");
  expect(limitsCheckedByEditing("m.mps", text)).toEqual([4, 2]);
});
