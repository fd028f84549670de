import { describe, expect, it } from "vitest";
import { onFiles } from "./on-files";

const MANY = Array.from({ length: 3000 }, (_, k) => `shop ${k % 500},${k}`).join("\n");

const { byLabel, valueOf, errorsOf, messageOf, compile, problemOf } = onFiles(
  {
    "houses.csv":
      "id,district,age,garden,data\nh1,North,10,true,1\nh2,Hills,,false,2\nh3,,30,true,3\nh4,North,50,false,4\n",
    "twice.csv": "a,b,v\nx,y,1\nx,z,2\nx,y,3\n",
    "alike.csv": 'a,b,v\n"x, y",z,1\nx,"y, z",2\n',
    "slip.csv": "size,v\n1,1\n2,2\n3 kg,3\n4,4\n",
    "pandas.csv": ",v,v\n0,1,2\n1,3,4\n",
    "codes.csv": "code,v\n007,1\n08,2\n",
    "plain.csv": "1\t2\n3\t4\n",
    "shops.csv": `shop,sales\n${MANY}\n`,
  },
  'data T = table("houses.csv", key = "id")',
);

describe("a table", () => {
  it("is a matrix without its key, with booleans as 0 and 1, and a column may have a reserved name", () => {
    expect(valueOf('[rows(T), cols(T), T["h3", "garden"], T.data["h2"], sum(T.garden == true)]').entries).toEqual([
      4, 4, 1, 2, 2,
    ]);
    expect(byLabel('T.data[T.id >= "h3"]')).toEqual({ h3: 3, h4: 4 });
  });

  it("keeps the spelling of keys that are numbers", () => {
    expect(valueOf('table("codes.csv", key = "code").v').labels).toEqual([["007", "08"]]);
  });

  it("gives every column a name of its own, and warns of an unnamed first one", () => {
    expect(valueOf('table("pandas.csv", key = 1)').labels).toEqual([
      ["0", "1"],
      ["v", "v (2)"],
    ]);
    expect(errorsOf('data P = table("pandas.csv")')).toEqual(['unnamed-column: table("pandas.csv")']);
    problemOf('data P = drop(table("pandas.csv"), 1)');
  });

  it("has no labels without a header or a key", () => {
    expect(valueOf('table("plain.csv")')).toEqual({ shape: [2, 2], labels: undefined, entries: [1, 3, 2, 4] });
    expect(valueOf('table("plain.csv", header = true)').labels).toEqual([null, ["1", "2"]]);
    expect(valueOf('load("plain.csv", header = true)').entries).toEqual([3, 4]);
  });

  it("tells pairs apart among many distinct parts", () => {
    const before = 'data S = table("shops.csv")\ndata T2 = table(S, key = ["shop", "sales"])';
    expect(valueOf("ones(rows(T2))", { before }).labels![0]!.slice(-2)).toEqual(["shop 498, 2998", "shop 499, 2999"]);
    expect(valueOf("sum(1, by = [S.shop, S.shop])", { before }).entries).toEqual(new Array(500).fill(6));
  });

  it("can be given another key", () => {
    expect(byLabel('table(T, key = ["data", "id"]).garden')).toEqual({
      "1, h1": 1,
      "2, h2": 0,
      "3, h3": 1,
      "4, h4": 0,
    });
  });

  it.each([
    ['data R = table("twice.csv", key = ["a", "b"])', /twice.csv: Row 4.*repeats the key "x, y"/],
    ['data R = table("alike.csv", key = ["a", "b"])', /Row 3.*repeats the key "x, y, z"/],
    [
      'data R = table("houses.csv", key = "district")',
      /Row 4, column 2 \("district"\) is empty, so it cannot be a key/,
    ],
    ["let z = 2 * T.age", /houses.csv: Row 3, column 3 \("age"\) is empty.*fill/],
    ['let z = T[["h4", "h2"], :].age + 1', /Row 3, column 3/],
    ["let z = T.age > 20", /is empty.*fill/],
    ["let z = sum(T)", /Row 2, column 2 \("district"\) holds the text "North".*dummies/],
    ['let z = sum(table("slip.csv").size)', /Row 4, column 1.*"3 kg".*Correct the cell/],
    ['data R = dummies(table("slip.csv"))', /Row 4.*"3 kg".*category/],
    ["let z = sum(T.data, by = T.district)", /Row 4.*is empty, so it cannot name a group/],
    ["data R = drop(T, 1:4)", /drops every column/],
    ["data R = drop(T, 5)", /no column 5/],
    ["data R = dummies(T, drop_first = 1)", /true or false/],
    ['data R = fill(T[T.age == "", :])', /no mean to fill in/],
  ])("%s is explained", (text, message) => expect(messageOf(text)).toMatch(message));

  it("links an error to its cell", () => {
    expect(compile("let z = 2 * T.age").diagnostics[0].related).toMatchObject([
      { file: expect.stringMatching(/houses.csv$/), line: 3, column: 10 },
    ]);
  });
});

describe("cleaning", () => {
  it.each([
    ["fill(T).age", { h1: 10, h2: 30, h3: 30, h4: 50 }],
    ["fill(T.age, -1)", { h1: 10, h2: -1, h3: 30, h4: 50 }],
    ["complete(T).age", { h1: 10, h4: 50 }],
    ['complete(drop(T, ["district", "id"])).age', { h1: 10, h3: 30, h4: 50 }],
    ['sum(T.data, by = fill(T, "none").district)', { North: 5, Hills: 2, none: 3 }],
    ["sum(dummies(fill(T)), dims = 1)", { "district=Hills": 1, "district=North": 2, age: 120, garden: 2, data: 10 }],
    ["sum(fill(dummies(drop(T, 3:4), drop_first = true), 0), dims = 1)", { "district=North": 2, age: 90 }],
    ['dummies(T.district)[:, "district=North"]', { h1: 1, h2: 0, h3: 0, h4: 1 }],
  ])("%s", (expression, expected) => expect(Object.entries(byLabel(expression))).toEqual(Object.entries(expected)));

  it("stores the dummies of many categories sparsely", () => {
    const before = 'data X = dummies(table("shops.csv"))';
    const { parts } = problemOf(`${before}\nvar w[cols(X)]\nsubject to\nX * w == 1`).constraints[0];
    expect(parts[0].map).toMatchObject({ kind: "sparse", rows: 3000, cols: 501 });
    expect(valueOf(`X[:, ["shop=shop 7", "shop=shop 499"]]' * X.sales`, { before }).entries).toEqual([
      6 * 7 + 7500,
      6 * 499 + 7500,
    ]);
  });
});

it("shares folds out evenly, by the seed", () => {
  const draw = (seed) => valueOf(`folds(103, 5, seed = ${seed})`).entries;
  expect([1, 2, 3, 4, 5].map((fold) => draw(1).filter((each) => each === fold).length)).toEqual([21, 21, 21, 20, 20]);
  expect(draw(1)).toEqual(draw(1));
  expect(draw(2)).not.toEqual(draw(1));
  expect(valueOf("folds(rows(T), 2, seed = 1)").labels).toEqual([["h1", "h2", "h3", "h4"]]);
  expect(errorsOf("data f = folds(3, 4, seed = 1)")).toEqual(["bad-argument: 4"]);
});

it("runs families over labels", () => {
  const { variables, outputs, constraints } = problemOf(`var x{h in labels(T), k in 1:1} <= T[h, "data"]
    let twice{c in labels(drop(T, 1:2), dims = 2)} = 2 * T["h1", c]
    subject to
      c{h in labels(complete(T))}: x{h, 1} >= 0`);
  expect(variables.slice(0, 2).map(({ name, upper }) => [name, upper[0]])).toEqual([
    ["x{h1,1}", 1],
    ["x{h2,1}", 2],
  ]);
  expect([...outputs!, ...constraints].map(({ name }) => name)).toEqual([
    "twice{garden}",
    "twice{data}",
    "c{h1}",
    "c{h4}",
  ]);
  expect(messageOf("let z{h in labels(T)} = T.age[h]")).toContain('(for h = "h2")');
});
