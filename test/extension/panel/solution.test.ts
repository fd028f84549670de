import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { risingOrder } from "../../../extension/panel/solution/order";
import { Solution } from "../../../extension/panel/solution/solution";
import { constraint, onLine, report, variable } from "./support";

const page = (fields = {}) => ({ start: 0, filter: "", sort: "position", ...fields });
const ask = (fields, question) => new Solution(report(fields)).answer(question);
const names = (answer) => answer.rows.map((row) => row.name);

describe("risingOrder", () => {
  it("agrees with a stable sort", () => {
    const keys = fc.array(fc.oneof(fc.float({ noNaN: true }), fc.constantFrom(0, -0, 1)));
    const agrees = (values) => {
      const expected = values
        .map((_, k) => k)
        .sort((a, b) => Number(values[a] > values[b]) - Number(values[a] < values[b]));
      expect([...risingOrder(Float64Array.from(values))]).toEqual(expected);
    };
    fc.assert(fc.property(keys, agrees), { seed: 1 });
  });

  it("puts NaN last, and takes a negative number too small for single precision as zero", () => {
    expect([...risingOrder(Float64Array.of(NaN, 1, -1e-300, -1))]).toEqual([3, 2, 1, 0]);
  });
});

describe("variables", () => {
  it("names a matrix's entries by row and column", () => {
    const { rows } = ask(
      { variables: [variable("X", [1, 2, 3, 4, 5, 6], [2, 3])] },
      { about: "entries", variable: "", page: page() },
    );
    expect(rows[3]).toMatchObject({ name: "X[2, 2]", value: 4 });
    expect(rows[4]).toMatchObject({ name: "X[1, 3]", value: 5 });
  });

  it("uses the names and lines of an MPS file's columns", () => {
    const members = [
      { name: "__proto__", range: onLine(7) },
      { name: "<b>", range: onLine(9) },
    ];
    const { rows } = ask(
      { variables: [variable("x", [1, 2], [2], { members })] },
      { about: "entries", variable: "", page: page() },
    );
    expect(rows).toEqual([
      { ...members[0], value: 1 },
      { ...members[1], value: 2 },
    ]);
  });

  it("shows 10,000 scalar blocks as one family", () => {
    const variables = Array.from({ length: 10_000 }, (_, k) => variable(`x{${k + 1}}`, [k % 2], []));
    expect(ask({ variables }, { about: "variables", page: page() }).rows).toMatchObject([
      { name: "x{…}", shape: [10_000], nonzeros: 5000, least: 0, greatest: 1 },
    ]);
    expect(names(ask({ variables }, { about: "entries", variable: "", page: page({ start: 9999 }) }))).toEqual([
      "x{10000}",
    ]);
  });

  it("joins a family of vectors only when they are equally long", () => {
    const listed = (variables) => ask({ variables }, { about: "variables", page: page() });
    expect(listed([variable("x{1}", [1, 2, 3]), variable("x{2}", [4, 5, 6])]).rows).toMatchObject([
      { name: "x{…}", shape: [3, 2] },
      { name: "x{1}" },
      { name: "x{2}" },
    ]);
    expect(names(listed([variable("x{1}", [1, 2, 3]), variable("x{2}", [4])]))).toEqual(["x{1}", "x{2}"]);
  });

  it("sorts by magnitude, filters by name, and serves a bounded page of 100,000 rows", () => {
    const solution = new Solution(
      report({
        variables: [
          variable(
            "x",
            Array.from({ length: 100_000 }, (_, k) => (k % 2 ? -k : k)),
          ),
        ],
      }),
    );
    const entries = (fields) => solution.answer({ about: "entries", variable: "", page: page(fields) });
    expect(entries({ sort: "value" })).toMatchObject({
      total: 100_000,
      rows: { length: 200, 0: { value: -99_999 }, 1: { value: 99_998 } },
    });
    expect(names(entries({ filter: " X[7777]" }))).toEqual(["x[7777]"]);
    expect(names(entries({ filter: "x[7777", sort: "value" }))[0]).toBe("x[77779]");
    expect(entries({ start: 200_000 }).rows).toEqual([]);
  });

  it("has no answer about a variable that does not exist", () => {
    const variables = [variable("x", [1]), variable("y", [2])];
    const pictured = (name) => ask({ variables }, { about: "picture", variable: name }).row.name;
    expect([pictured("y"), pictured("gone")]).toEqual(["y", "x"]);
    expect(ask({ variables: [] }, { about: "picture", variable: "x" })).toBeNull();
  });
});

describe("pictures", () => {
  const values = new Float64Array(100_000).fill(1);
  [values[54_320], values[54_321]] = [900, -700];

  it("thins a long vector without losing a spike", () => {
    const stems = ask({ variables: [variable("x", values)] }, { about: "picture", variable: "" });
    expect(stems.thinned).toBe(true);
    expect(stems.values.length).toBeLessThanOrEqual(2000);
    expect(stems.values[stems.positions.indexOf(54_321)]).toBe(900);
    expect(stems.values[stems.positions.indexOf(54_322)]).toBe(-700);
  });

  it("gives every entry of a short span", () => {
    const stems = ask(
      { variables: [variable("x", values)] },
      { about: "picture", variable: "", span: [54_320, 54_323] },
    );
    expect(stems).toMatchObject({ thinned: false, values: [1, 900, -700, 1], names: { 1: "x[54321]" } });
  });

  it("keeps a lone outlier of a large matrix, in its place", () => {
    const entries = new Float64Array(1000 * 300).fill(0.5);
    entries[299 * 1000 + 41] = -9;
    const map = ask({ variables: [variable("S", entries, [1000, 300])] }, { about: "picture", variable: "" });
    expect(map).toMatchObject({ kind: "heatMap", tile: [4, 2], cells: { length: 250 * 150 } });
    expect(map.cells.indexOf(-9)).toBe(149 * 250 + 10);
  });
});

describe("constraints", () => {
  const constraints = [
    constraint("loose", [[5, 0, 0]]),
    constraint("fit", [
      [-1e-9, 2, 1e-9],
      [-3, -8, 0.5],
    ]),
    constraint("free", [[Infinity, 0, 0]]),
    constraint("tight", [[0, 1, 0]]),
  ];
  const sorted = (sort, fields = {}) => ask({ constraints, ...fields }, { about: "constraints", page: page({ sort }) });

  it("lists the worst first, and then those with the least room", () => {
    expect(sorted("violation").rows).toMatchObject([
      { name: "fit[2]", slack: -3, dual: -8, violation: 0.5, state: "violated" },
      { name: "fit[1]", state: "holds" },
      { name: "tight" },
      { name: "loose" },
      { name: "free", slack: null },
    ]);
  });

  it("sorts by the dual's magnitude", () => {
    expect(names(sorted("dual")).slice(0, 3)).toEqual(["fit[2]", "fit[1]", "tight"]);
  });

  it("puts a conflict before everything else", () => {
    expect(sorted("violation", { conflict: ["loose"] }).rows[0]).toMatchObject({ name: "loose", state: "conflict" });
  });
});
