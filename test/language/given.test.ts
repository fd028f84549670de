import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { CompileMemo } from "../../solver/language/memo";
import { onFiles } from "./on-files";

const { valueOf, byLabel, errorsOf, messageOf, problemOf } = onFiles({
  "A-1.csv": "1\n2\n",
  "A-2.csv": "3\n4\n",
  "B-1.csv": "5\n6\n",
  "B-2.csv": "7\n8\n",
  "A-{k}.csv": "9\n9\n",
  "plants.csv": "plant,size\nPorto,1\nLyon,2\n",
});

const ROWS = [
  [1, 0, 3],
  [4, 5, 0],
];
const COLUMNS = { rows: 2, cols: 3, columnStart: [0, 2, 3, 4], rowIndex: [1, 0, 1, 0], values: [4, 1, 5, 3] };

describe.each(["data", "param"])("%s takes", (kind) => {
  const given = (value) => ({
    before: `${kind} A = load("missing.csv")`,
    [kind === "data" ? "given" : "params"]: { A: value },
  });

  it.each([
    ["rows", ROWS],
    ["typed rows", ROWS.map((row) => Float32Array.from(row))],
    ["an ml-matrix", new Matrix(ROWS)],
    ["an ml-matrix from another thread", structuredClone(new Matrix(ROWS))],
    ["a view of an ml-matrix", new Matrix(ROWS).transpose().transpose()],
    ["compressed columns", COLUMNS],
    [
      "SciPy's names",
      {
        shape: [2, 3],
        indptr: COLUMNS.columnStart,
        indices: BigInt64Array.from([1n, 0n, 1n, 0n]),
        data: COLUMNS.values,
      },
    ],
  ])("%s", (_, value) =>
    expect(valueOf("A", given(value))).toMatchObject({ shape: [2, 3], entries: [1, 4, 0, 5, 3, 0] }),
  );

  it.each([
    [2, [], [2]],
    [[1, 2], [2], [1, 2]],
    [Int32Array.of(1, 2), [2], [1, 2]],
    [[[1, 2]], [1, 2], [1, 2]],
  ])("%j", (value, shape, entries) => expect(valueOf("A", given(value))).toMatchObject({ shape, entries }));

  it.each([
    [[1, NaN], /entry \[2\] is NaN/],
    [[1, "2"], /entry \[2\] is the text "2"/],
    [[[1, 2], [3]], /row 2 has 1 entry and the first has 2/],
    [
      [
        [1, 2],
        [3, null],
      ],
      /entry \[2, 2\] is null/,
    ],
    [[], /has no entries/],
    ["1", /not the text "1"/],
    [null, /not null/],
    [{ ...COLUMNS, rowIndex: [2, 0, 1, 0] }, /from 0 to 1 as a row index/],
    [{ ...COLUMNS, columnStart: [0, 3, 2, 4] }, /starts that fall/],
    [{ ...COLUMNS, columnStart: [1, 3, 4, 5] }, /the first of them 0/],
    [{ ...COLUMNS, values: [1] }, /last column start/],
    [{ ...COLUMNS, rows: 1e12 }, /the limit is/],
  ])("and refuses %j", (value, message) => {
    const { before, ...options } = given(value);
    expect(messageOf(before as string, options)).toMatch(message);
  });
});

it("takes vectors and matrices as params, and lists only the scalars as ones to sweep", () => {
  const { parameters, variables } = problemOf("param lo = [1, 2]\nparam t = 3\nvar x[2] >= lo");
  expect([parameters.map(({ name }) => name), [...variables[0].lower]]).toEqual([["t"], [1, 2]]);
});

it("needs a value for a bare name, and refuses one for a name that is not there", () => {
  expect(errorsOf("data A\nparam p\nlet z = A + p")).toEqual(["missing-data: A", "missing-data: p"]);
  expect(messageOf("data costs = 1", { given: { cost: 1 } })).toBe("The model has no data cost. Did you mean costs?");
  expect(errorsOf("data A 3")).toEqual(["syntax-error: 3"]);
});

describe("a table from the caller", () => {
  const records = [
    { plant: "Oslo", size: 3, open: true },
    { plant: "Gent", size: null, open: false, note: "new" },
  ];

  it("keeps the key of the declaration that it replaces, or gets one from table", () => {
    const given = { T: records };
    expect(
      byLabel("fill(T, 0).size + T.open", { before: 'data T = table("missing.csv", key = "plant")', given }),
    ).toEqual({ Oslo: 4, Gent: 0 });
    expect(byLabel('table(T, key = "plant").note == "new"', { before: "data T", given })).toEqual({ Oslo: 0, Gent: 1 });
  });

  it("names the record of a bad cell", () => {
    expect(messageOf("data T\nlet z = T.size", { given: { T: records } })).toMatch(/Record 2, column "size" is empty/);
    expect(messageOf("data T", { given: { T: [{ a: [1] }] } })).toMatch(/Record 1, column "a" is an array/);
    expect(messageOf("data T", { given: { T: [{ a: 1 }, 2] } })).toMatch(/records only/);
  });

  it("is read from a file if the model uses it as one", () => {
    const given = { T: { path: "plants.csv" } };
    expect(byLabel("T.size", { before: 'data T = table("missing.csv", key = "plant")', given })).toEqual({
      Porto: 1,
      Lyon: 2,
    });
    expect(valueOf("T.size", { before: "data T", given }).entries).toEqual([1, 2]);
    expect(valueOf("T", { before: "data T", given: { T: { path: "A-2.csv" } } })).toEqual({
      shape: [2],
      labels: undefined,
      entries: [3, 4],
    });
  });
});

describe("a family of data", () => {
  const before = 'data A{k in 1:2} = k * load("A-{k}.csv")';
  const both = (options) => valueOf("[A{1}; A{2}]", { before, ...options }).entries;

  it("puts its indices into a path, where nothing else does", () => {
    expect(both({})).toEqual([1, 2, 6, 8]);
    expect(both({ memo: new CompileMemo() })).toEqual([1, 2, 6, 8]);
    expect(valueOf('C{"B", 2}', { before: 'data C{s in ["A", "B"], k in 1:2} = load("{s}-{k}.csv")' }).entries).toEqual(
      [7, 8],
    );
    expect(valueOf('sum{k in 1:2}(load("A-{k}.csv"))').entries).toEqual([18, 18]);
    expect(messageOf('data A{k in 1:3} = load("A-{k}.csv")')).toMatch(/A-3.csv.*k = 3/);
  });

  it("takes members from the caller", () => {
    expect(both({ given: { "A{2}": [0, 0] } })).toEqual([1, 2, 0, 0]);
    expect(both({ given: { A: [[1], [2, 3]] } })).toEqual([1, 2, 3]);
    expect(both({ given: { A: { path: "B-{k}.csv" } } })).toEqual([5, 6, 7, 8]);
    expect(messageOf(before, { given: { A: [1] } })).toMatch(/nothing is given for A\{2\}/);
    expect(messageOf(before, { given: { A: [1, 2, 3] } })).toMatch(/has 2 members, but 3/);
    expect(messageOf(before, { given: { "A{3}": 1 } })).toMatch(/no data A\{3\}/);
  });
});

it("works out again only what a changed param touches, even where its array was changed in place", () => {
  const [memo, given, x0, gain] = [new CompileMemo(), { A: ROWS }, [1, 2], [2, 2]];
  const text = "data A\nparam x0\nparam gain\ndata B = gain .* A\nvar u[3]\nsubject to\nB * u == x0";
  const read = () => problemOf(text, { memo, given, params: { x0, gain: [...gain] } }).constraints[0];
  const first = read();
  x0[0] = 7;
  const second = read();
  expect([[...first.lower], [...second.lower]]).toEqual([
    [1, 2],
    [7, 2],
  ]);
  expect(second.parts[0].map).toBe(first.parts[0].map);
});
