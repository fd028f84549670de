import { describe, expect, it } from "vitest";
import { solve } from "../../solver";
import { CompileMemo } from "../../solver/language/memo";
import { expectClose, onFiles } from "./on-files";

const HEAD = `data plants = table("plants.csv", key = "plant")
data lanes = table("lanes.csv", key = ["plant", "customer"])
data wages = table("wages.csv", key = "plant")
var flow[rows(lanes)]
var y[rows(plants)]
let made = sum(flow, by = lanes.plant)`;

// At the point of the helpers, flow is 1 to 4, and y is 5 to 7.
const { byLabel, valueOf, errorsOf, messageOf, mended, problemOf, compile, file } = onFiles(
  {
    "plants.csv": "plant,capacity,unit cost\nPorto,10,1\nŁódź,20,2\nKöln,30,3\n",
    "wages.csv": "plant,wage\nKöln,300\nPorto,100\nŁódź,200\n",
    "lanes.csv": "plant,customer,mode,cost\nŁódź,Oslo,rail,5\nPorto,Oslo,road,6\nŁódź,Gent,road,7\nPorto,Gent,rail,8\n",
    "one.csv": "plant,most\nPorto,1\n",
    "accents.csv": `plant,size\n${"Köln".normalize("NFD")},3\nPorto,1\n${"Łódź".normalize("NFD")},2\n`,
    "links.csv": "plant,Köln,Porto,Łódź\nŁódź,1,0,4\nKöln,9,2,1\nPorto,2,3,0\n",
    "parts.csv": "part,price\n3,30\n1,10\n2,20\n",
    "orders.csv": "part,year\n1,2021\n1,2020\n3,2021\n",
  },
  HEAD,
);
const LINKS = { before: 'data S = table("links.csv", key = "plant")' };

describe("labelled axes meet by label", () => {
  it.each([
    ["y + wages.wage", { Porto: 105, Łódź: 206, Köln: 307 }],
    ["wages.wage - y", { Porto: 95, Łódź: 194, Köln: 293 }],
    ["wages.wage .* y", { Porto: 500, Łódź: 1200, Köln: 2100 }],
    ["wages.wage ./ plants.capacity", { Porto: 10, Łódź: 10, Köln: 10 }],
    ["max(wages.wage / 40, y)", { Porto: 5, Łódź: 6, Köln: 7.5 }],
    ["(wages.wage / 100) .^ plants[:, 2]", { Porto: 1, Łódź: 4, Köln: 27 }],
    ["-square(y)", { Porto: -25, Łódź: -36, Köln: -49 }],
    ["y + [100, 200, 300]", { Porto: 105, Łódź: 206, Köln: 307 }],
    ["sum{k in 1:2}(k * wages.wage + y)", { Porto: 310, Łódź: 612, Köln: 914 }],
    ["sum([y, wages.wage], dims = 2)", { Porto: 105, Łódź: 206, Köln: 307 }],
    ["diag(wages.wage) * y", { Porto: 500, Łódź: 1200, Köln: 2100 }],
    ["S * y", { Porto: 29, Łódź: 31, Köln: 79 }],
    ["(y' * S)'", { Porto: 29, Łódź: 31, Köln: 79 }],
    ["diag(S)", { Porto: 3, Łódź: 4, Köln: 9 }],
    ["sum(S .* y', dims = 2)", { Porto: 29, Łódź: 31, Köln: 79 }],
    ["mean(plants, dims = 1)", { capacity: 20, "unit cost": 2 }],
    ["max(plants, dims = 1)", { capacity: 30, "unit cost": 3 }],
    ["diag(cov(plants)) * 3", { capacity: 200, "unit cost": 2 }],
    ["cumsum(y)", { Porto: 5, Łódź: 11, Köln: 18 }],
    ["ones(rows(wages)) + y", { Porto: 6, Łódź: 7, Köln: 8 }],
    ['y - table("accents.csv", key = "plant").size', { Porto: 4, Łódź: 4, Köln: 4 }],
  ])("%s", (expression, expected) => {
    const found = byLabel(expression, LINKS);
    expect(Object.keys(found).sort()).toEqual(Object.keys(expected).sort());
    expectClose(
      Object.keys(expected).map((label) => found[label]),
      Object.values(expected),
    );
  });

  it.each([
    ["wages.wage' * y", 3800],
    ["dot(y, wages.wage')", 3800],
    ["trace(S)", 16],
    ["quad_form(y, S)", 5 * 29 + 6 * 31 + 7 * 79],
    ["y' * S * y", 5 * 29 + 6 * 31 + 7 * 79],
    ["group_norm(flow, groups = lanes.mode)", Math.hypot(1, 4) + Math.hypot(2, 3)],
    [
      "group_norm(flow, groups = lanes.plant, weights = wages.wage[wages.wage < 300])",
      200 * Math.hypot(1, 3) + 100 * Math.hypot(2, 4),
    ],
  ])("%s", (expression, expected) => expectClose(valueOf(expression, LINKS).entries, [expected]));

  it("moves the data and not the variable, so the solver sees the same maps as without labels", () => {
    const { objective, constraints } = problemOf(
      "minimize sum_squares(wages.wage - y)\nsubject to\nc: wages.wage >= y",
    );
    expect(objective.terms[0].argument).toMatchObject({
      parts: [{ map: { kind: "identity" } }],
      constant: Float64Array.of(100, 200, 300),
    });
    expect(constraints[0]).toMatchObject({
      labels: [["Porto", "Łódź", "Köln"]],
      parts: [{ map: { kind: "identity" } }],
    });
  });

  it("matches bounds and starts", () => {
    const z = problemOf("var z[rows(plants)] <= wages.wage start wages.wage / 100").variables[2];
    expect(z).toMatchObject({
      labels: [["Porto", "Łódź", "Köln"]],
      upper: Float64Array.of(100, 200, 300),
      start: Float64Array.of(1, 2, 3),
    });
  });

  it("gives a symmetric variable mirrored labels", () => {
    const { labels } = problemOf(`${LINKS.before}\nvar X[rows(S), cols(S)] psd`).variables[2];
    expect(labels![1]).toEqual(labels![0]);
  });

  it("names a label that only one side has, even where that side has one entry", () => {
    const text = 'subject to\nc: y <= table("one.csv", key = "plant").most';
    expect(messageOf(text)).toMatch(/"Łódź" is in the rows of plants.csv, but not in the rows of one.csv.*1 more/);
    expect(errorsOf("let z = lanes.cost' * y")).toEqual(["label-mismatch: lanes.cost' * y"]);
    expect(messageOf("let z = plants - mean(plants, dims = 1)")).toContain("Transpose the vector");
  });
});

describe("labels are kept or dropped", () => {
  it.each([
    ["y[2:3] - y[1:2]", undefined],
    ["diff(y)", undefined],
    ["diff(plants)", [null, ["capacity", "unit cost"]]],
    ["plants[1:2, :]", [null, ["capacity", "unit cost"]]],
    [
      "plants'",
      [
        ["capacity", "unit cost"],
        ["Porto", "Łódź", "Köln"],
      ],
    ],
    ['plants["Köln", :]', [null, ["capacity", "unit cost"]]],
    ['y["Köln"]', undefined],
    ['y[["Köln"]]', [["Köln"]]],
    ['y[["Köln", "Köln"]]', undefined],
    ["zeros(rows(plants) + 0)", undefined],
    ["zeros(sum(rows(plants)))", undefined],
    ["zeros(n)", [["Porto", "Łódź", "Köln"]]],
    ["[y[plants.capacity > 25]; mean(plants, dims = 1)]", [["Köln", "capacity", "unit cost"]]],
    ["[y; y]", undefined],
    ["vec(plants)", undefined],
  ])("%s", (expression, labels) =>
    expect(valueOf(expression, { before: "data n = rows(plants)" }).labels).toEqual(labels),
  );
});

describe("selection", () => {
  it.each([
    ['y[["Köln", "Porto"]]', { Köln: 7, Porto: 5 }],
    ['plants[:, "unit cost"]', { Porto: 1, Łódź: 2, Köln: 3 }],
    ['plants."unit cost"', { Porto: 1, Łódź: 2, Köln: 3 }],
    ["y[labels(wages)]", { Köln: 7, Porto: 5, Łódź: 6 }],
    ["plants.capacity[lanes.plant]", { "Łódź, Oslo": 20, "Porto, Oslo": 10, "Łódź, Gent": 20, "Porto, Gent": 10 }],
    ['flow[lanes.mode == "rail"]', { "Łódź, Oslo": 1, "Porto, Gent": 4 }],
    ['flow[lanes.mode != "rail" and lanes.cost > 6]', { "Łódź, Gent": 3 }],
    [
      'flow[not lanes.cost <= 7 or lanes[:, "plant"] == "Łódź" and lanes.customer < "H"]',
      { "Łódź, Gent": 3, "Porto, Gent": 4 },
    ],
    ["flow[5 < lanes.cost <= 7]", { "Porto, Oslo": 2, "Łódź, Gent": 3 }],
    ["y[wages.wage >= 200]", { Łódź: 6, Köln: 7 }],
    ["y[(wages.wage >= 200)']", { Łódź: 6, Köln: 7 }],
    ["plants[wages.wage != 200, :].capacity", { Porto: 10, Köln: 30 }],
  ])("%s", (expression, expected) => expect(Object.entries(byLabel(expression))).toEqual(Object.entries(expected)));

  it.each([
    ['plants["Łódź", "capacity"]', [20]],
    ['flow["Porto, Oslo"]', [2]],
    ['flow["Porto", "Gent"]', [4]],
    ['sum{p in ["Porto", "Łódź"]}(lanes.cost[p, "Oslo"])', [11]],
    ["flow[lanes.plant, lanes.customer]", [1, 2, 3, 4]],
    ["y.Porto", [5]],
    ["[1, 2; 3, 4][[1, 0; 1, 1] == 1]", [1, 3, 4]],
    ["sum(flow[lanes.cost > 100])", [0]],
    ['sum(lanes.mode == "rail")', [2]],
    ["y[keep]", [5, 6, 7]],
    ["y[1:2][keep[1:2]]", [5, 6]],
  ])("%s", (expression, entries) => {
    expect(valueOf(expression, { before: "data keep = plants.capacity > 0" }).entries).toEqual(entries);
  });

  it("looks up by label where the keys are numbers, and by position with a plain number", () => {
    const before = 'data parts = table("parts.csv", key = "part")\ndata orders = table("orders.csv")';
    expect(valueOf("parts.price[orders.part]", { before }).entries).toEqual([10, 10, 30]);
    expect(valueOf('[parts.price[1], parts.price["1"]]', { before }).entries).toEqual([30, 10]);
    expect(valueOf("sum(orders.part, by = orders.year)", { before })).toMatchObject({
      labels: [["2020", "2021"]],
      entries: [1, 4],
    });
  });

  it("points at the cell of a look-up that fails", () => {
    const { diagnostics } = compile("let z = plants.capacity[lanes.customer]");
    expect(diagnostics).toMatchObject([{ code: "unknown-label", related: [{ line: 2 }] }]);
    expect(diagnostics[0].message).toMatch(/lanes.csv: Row 2.*"Oslo".*plants.capacity has no entry/);
  });

  it.each([
    ["let z = y[[1, 0, 1]]", "let z = y[[1, 0, 1] == 1]"],
    ["let z = sum{p in plants}(y[p])", "let z = sum{p in labels(plants)}(y[p])"],
    ["let z = plants.capcity", "let z = plants.capacity"],
    ["let z = plants.unit_cost", 'let z = plants."unit cost"'],
    ['let z = plants[:, "Unit Cost"]', 'let z = plants[:, "unit cost"]'],
    ['let z = y[["Köln", "Proto"]]', 'let z = y[["Köln", "Porto"]]'],
    ['let z = made["Proto"]', 'let z = made["Porto"]'],
    ['let z = flow[lanes.mode == "rial"]', 'let z = flow[lanes.mode == "rail"]'],
    ['let z = flow[lanes.mode = "rail"]', 'let z = flow[lanes.mode == "rail"]'],
    ['let z = plants["capacity"]', 'let z = plants[:, "capacity"]'],
    ["let z = plants[wages.wage > 100]", "let z = plants[wages.wage > 100, :]"],
    ['data T = table("plants.csv", key = "plnat")', 'data T = table("plants.csv", key = "plant")'],
    ['data T = drop(plants, ["capasity"])', 'data T = drop(plants, ["capacity"])'],
    ['var z{p in labels(plants)}\nlet w = z{"Proto"}', 'var z{p in labels(plants)}\nlet w = z{"Porto"}'],
  ])("a fix mends %s", (broken, expected) => expect(mended(broken)).toEqual([expected]));

  it.each([
    ["let z = y[y > 0]", "not-constant: y > 0"],
    ["let z = y[[1, 2] > 0]", "shape-mismatch: [1, 2] > 0"],
    ["let z = y[lanes.cost > 0]", "label-mismatch: y[lanes.cost > 0]"],
    ['let z = y[1:3]["Porto"]', 'unknown-label: "Porto"'],
    ["let z = y[plants.capacity and 1]", "bad-argument: plants.capacity"],
    ["let z = y[lanes.mode > 1]", "text-cell: lanes.mode"],
    ["let z = [1, 2; 3, 4].cost", "unknown-label: cost"],
    ["let z = plants.", "syntax-error: ."],
    ["let z = sum(1, by = zeros(2, 0))", "shape-mismatch: zeros(2, 0)"],
    ["let z = labels([1, 2])", "unknown-label: [1, 2]"],
  ])("%s is an error", (text, expected) => expect(errorsOf(text)).toEqual([expected]));
});

describe("a sum by a column", () => {
  it.each([
    ["made", { Łódź: 4, Porto: 6 }],
    ["sum(1, by = lanes.mode)", { rail: 2, road: 2 }],
    ["sum(flow', by = lanes.mode)", { rail: 5, road: 5 }],
    [
      "sum(flow, by = [lanes.mode, lanes.customer])",
      { "rail, Oslo": 1, "road, Oslo": 2, "road, Gent": 3, "rail, Gent": 4 },
    ],
    ["sum(flow[lanes.cost > 6], by = lanes.mode[lanes.cost > 6])", { road: 3, rail: 4 }],
    ["sum(flow[lanes.cost > 5], by = lanes.plant)", { Porto: 6, Łódź: 3 }],
    ["mean(flow[lanes.cost > 5], by = lanes.plant)", { Porto: 3, Łódź: 3 }],
    ["sum(y, by = wages.wage > 100)", { 0: 5, 1: 13 }],
    ["plants.capacity - made", { Porto: 4, Łódź: 16, Köln: 30 }],
    ["2 * made + 1 + 0 * y", { Porto: 13, Łódź: 9, Köln: 1 }],
    ["exp(0 * made) + made + y[1] - y", { Porto: 7, Łódź: 4, Köln: -1 }],
    ["made - sum(flow, by = lanes.customer)", { Łódź: 4, Porto: 6, Oslo: -3, Gent: -7 }],
    ["sum([flow, lanes.cost], by = lanes.plant)[:, 2] + y", { Porto: 19, Łódź: 18, Köln: 7 }],
    ["made[labels(plants)]", { Porto: 6, Łódź: 4, Köln: 0 }],
    ["made[plants.capacity > 10]", { Łódź: 4, Köln: 0 }],
    ['sum(flow[["Porto, Oslo"]], by = lanes.plant[["Porto, Oslo"]]) + y', { Porto: 7, Łódź: 6, Köln: 7 }],
  ])("%s", (expression, expected) => expect(byLabel(expression)).toEqual(expected));

  it("is zero for a label that it lacks in products, families and bounds too", () => {
    expect(valueOf("[wages.wage' * made, made' * wages.wage]").entries).toEqual([1400, 1400]);
    expect(valueOf("sum{p in labels(plants)}(wages.wage[p] * (made[p] + 1))").entries).toEqual([2000]);
    expect(problemOf("var z[rows(plants)] <= sum(lanes.cost, by = lanes.plant)").variables[2].upper).toEqual(
      Float64Array.of(14, 12, 0),
    );
  });

  it("may not have a label that the other side lacks", () => {
    expect(messageOf("subject to\nc: sum(flow, by = lanes.customer) <= plants.capacity")).toContain(
      '"Oslo" is in lanes.customer',
    );
  });
});

it("solves a supply plan, and reports by name", () => {
  const text = `${HEAD.replace("var y[rows(plants)]\n", "").replace("rows(lanes)]", "rows(lanes)] >= 0")}
    minimize lanes.cost' * flow
    subject to
      capacity: made <= plants.capacity
      need{c in ["Oslo", "Gent"]}: sum(flow[lanes.customer == c]) >= 12`;
  const result = solve(file, { text });
  // Łódź is cheaper by 1 for both customers, and can make 20 of the 24.
  expect(result.objective).toBeCloseTo(12 * 5 + 12 * 7 + 4, 3);
  expect(result.labels!.duals.capacity).toEqual([["Porto", "Łódź", "Köln"]]);
  expectClose([...(result.duals.capacity as number[]), result.duals["need{Oslo}"] as number], [0, -1, 0, 6], 3);
  expectClose(result.outputs!.made as number[], [20, 4], 3);
});

it("reads a model again with other params, and keeps its tables and labels", () => {
  const memo = new CompileMemo();
  const text =
    "param least = 0\ndata big = plants[plants.capacity > least, :]\nvar z[rows(big)]\nsubject to\nc: big.capacity' * z == 1\nvar v[cols(plants)]\nd: plants * v == 0";
  const [first, second] = [10, 20].map((least) => problemOf(text, { memo, params: { least } }));
  expect([first, second].map(({ variables }) => variables[2].labels)).toEqual([[["Łódź", "Köln"]], [["Köln"]]]);
  expect(second.constraints[1].parts[0].map).toBe(first.constraints[1].parts[0].map);
});

it("reserves no new word", () => {
  const before =
    "data let = 1\ndata and = 2\ndata or = 3\ndata not = [4, 5]\ndata table = 6\nvar by start and\nsubject to\nand: by >= let\nlet <= by\nor <= by";
  expect(
    valueOf("let + and * or - not[1] + table + sum(not - 1) + (not (and > or) and let)", { before }).entries,
  ).toEqual([17]);
});
