import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { risingOrder } from "../../../extension/panel/solution/order";
import { Solution } from "../../../extension/panel/solution/solution";
import { toGrey } from "../../../extension/results/grey-levels";
import { BINDING } from "../../../solver/model/entries";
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
      { about: "entries", variable: "X", page: page() },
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
      { about: "entries", variable: "x", page: page() },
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
    expect(names(ask({ variables }, { about: "entries", variable: "x{…}", page: page({ start: 9999 }) }))).toEqual([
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
    const entries = (fields) => solution.answer({ about: "entries", variable: "x", page: page(fields) });
    expect(entries({ sort: "value" })).toMatchObject({
      total: 100_000,
      rows: { length: 200, 0: { value: -99_999 }, 1: { value: 99_998 } },
    });
    expect(names(entries({ filter: " X[7777]" }))).toEqual(["x[7777]"]);
    expect(names(entries({ filter: "x[7777", sort: "value" }))[0]).toBe("x[77779]");
    expect(entries({ start: 200_000 }).rows).toEqual([]);
  });

  it("draws the first variable in place of one that is gone", () => {
    const variables = [variable("x", [1]), variable("y", [2])];
    const pictured = (name) => ask({ variables }, { about: "picture", among: "variables", variable: name }).row.name;
    expect([pictured("y"), pictured("gone")]).toEqual(["y", "x"]);
    expect(ask({ variables: [] }, { about: "picture", among: "variables", variable: "x" })).toBeNull();
  });
});

describe("pictures", () => {
  const values = new Float64Array(100_000).fill(1);
  [values[54_320], values[54_321]] = [900, -700];

  it("thins a long vector without losing a spike", () => {
    const stems = ask({ variables: [variable("x", values)] }, { about: "picture", among: "variables", variable: "" });
    expect(stems.thinned).toBe(true);
    expect(stems.values.length).toBeLessThanOrEqual(2000);
    expect(stems.values[stems.positions.indexOf(54_321)]).toBe(900);
    expect(stems.values[stems.positions.indexOf(54_322)]).toBe(-700);
  });

  it("gives every entry of a short span", () => {
    const stems = ask(
      { variables: [variable("x", values)] },
      { about: "picture", among: "variables", variable: "", span: [54_320, 54_323] },
    );
    expect(stems).toMatchObject({ thinned: false, values: [1, 900, -700, 1], names: { 1: "x[54321]" } });
  });

  it("keeps a lone outlier of a large matrix, in its place", () => {
    const entries = new Float64Array(1000 * 300).fill(0.5);
    entries[299 * 1000 + 41] = -9;
    const map = ask(
      { variables: [variable("S", entries, [1000, 300])] },
      { about: "picture", among: "variables", variable: "" },
    );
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
      { name: "fit[2]", slack: -3, dual: -8, violation: 3, state: "violated" },
      { name: "fit[1]", state: "holds" },
      { name: "tight" },
      { name: "loose" },
      { name: "free", slack: null },
    ]);
  });

  it("sorts by the dual's magnitude", () => {
    expect(names(sorted("dual")).slice(0, 3)).toEqual(["fit[2]", "fit[1]", "tight"]);
  });

  it("marks the rows that bind, lists them before equations, and gives a row with room no dual", () => {
    const binding = Uint8Array.of(BINDING.equation, BINDING.none, BINDING.upper);
    const rows = [
      [0, 1, 0],
      [4, 1e-17, 0],
      [1e-9, -2, 0],
    ];
    expect(sorted("violation", { constraints: [constraint("c", rows, { binding })] }).rows).toMatchObject([
      { name: "c[3]", state: "binding", dual: -2 },
      { name: "c[2]", state: "holds", dual: 0 },
      { name: "c[1]", state: "equation", dual: 1 },
    ]);
  });
});

describe("what a solve knows of its values", () => {
  it("counts no noise as a nonzero", () => {
    const variables = [variable("x", [1e-18, 2, 0], [3], { noise: 1e-9 })];
    expect(ask({ variables }, { about: "variables", page: page() }).rows[0].nonzeros).toBe(1);
  });

  it("gives the bound that an entry rests on, and sorts by reduced cost", () => {
    const binding = Uint8Array.of(BINDING.none, BINDING.lower, BINDING.upper);
    const variables = [variable("x", [1, 0, 5], [3], { binding, reducedCosts: Float64Array.of(0, 2, -3) })];
    expect(ask({ variables }, { about: "entries", variable: "x", page: page({ sort: "dual" }) }).rows).toMatchObject([
      { name: "x[3]", bound: "upper", reducedCost: -3 },
      { name: "x[2]", bound: "lower", reducedCost: 2 },
      { name: "x[1]", bound: undefined, reducedCost: undefined },
    ]);
  });

  it("lists outputs apart, and passes over an entry that has no value", () => {
    const fields = { variables: [variable("x", [1])], outputs: [variable("logs", [NaN, -1, 3])] };
    expect(ask(fields, { about: "outputs", page: page() }).rows).toMatchObject([
      { name: "logs", least: -1, greatest: 3 },
    ]);
    expect(ask(fields, { about: "picture", among: "outputs", variable: "" }).values).toEqual([null, -1, 3]);
  });
});

describe("labels", () => {
  const drawn = (variables, span) => ask({ variables }, { about: "picture", among: "variables", variable: "", span });

  it("make bars of a short vector, and of a family over labels", () => {
    expect(drawn([variable("w", [1, 2], [2], { labels: [["OAK", "ELM"]] })])).toMatchObject({
      kind: "bars",
      labels: ["OAK", "ELM"],
    });
    expect(drawn([variable("t{a{b}", [1], []), variable("t{c, 2}", [2], [])]).labels).toEqual(["a{b", "c, 2"]);
    expect(drawn([variable("t{1}", [1], []), variable("t{2}", [2], [])]).kind).toBe("stems");
  });

  it("name the stems of a long vector once it is zoomed into", () => {
    const labels = [Array.from({ length: 500 }, (_, k) => `n${k + 1}`)];
    const variables = [variable("w", new Float64Array(500), [500], { labels })];
    expect([drawn(variables).labels, drawn(variables, [7, 8]).labels]).toEqual([undefined, ["n7", "n8"]]);
  });

  it("stay on a heat map's axis unless it is cut into tiles", () => {
    const labels = [Array.from({ length: 300 }, String), ["a", "b"]];
    expect(drawn([variable("X", new Float64Array(600), [300, 2], { labels })]).labels).toEqual([null, ["a", "b"]]);
  });
});

describe("a matrix as a picture", () => {
  it("comes row by row, after the loaded pictures of its shape", () => {
    const loaded = [toGrey("tall.png", [3, 2], new Float64Array(6)), toGrey("wide.png", [2, 3], new Float64Array(6))];
    const variables = [variable("U", [0, 1, 0.2, 1.1, -0.1, 0.6], [2, 3])];
    const images = new Solution(report({ variables }), loaded).answer({ about: "images", variable: "U" });
    expect(images.map(({ name }) => name)).toEqual(["wide.png", "U"]);
    expect([...Buffer.from(images[1].levels, "base64")]).toEqual([0, 51, 0, 255, 255, 153]);
  });

  it("is stretched if its values are no grey levels", () => {
    expect(toGrey("U", [1, 3], Float64Array.of(-10, 10, 90))).toMatchObject({
      range: [-10, 90],
      levels: Uint8Array.of(0, 51, 255),
    });
  });
});
