import { describe, expect, it } from "vitest";
import { complete } from "../../../solver/language/service/completion";
import { dataQueryAt } from "../../../solver/language/service/data-completion";
import { hover } from "../../../solver/language/service/hover";
import { completeLabels } from "../../../solver/language/service/label-completion";
import { rename } from "../../../solver/language/service/rename";
import { applyEdits, textAt } from "../helpers";
import { onFiles } from "../on-files";
import { marked } from "./marked-text";

const HEAD = `data T = table("plants.csv", key = "plant")
data X = dummies(fill(T))
var y[rows(T)] >= 0
var z{p in labels(T)}
var t
`;
const { compile } = onFiles({ "plants.csv": 'plant,kind,unit cost\nPorto,old,1.5\n"Le ""Havre""",new,\n' });
const PLANTS = ['"Porto"', `'Le "Havre"'`];

function at(source: string) {
  const { text, document, position } = marked(`\n${HEAD}${source}`);
  return { text, document, position, ...compile(text.slice(1), { describesExpressions: true }) };
}

describe("completion of names from data", () => {
  it.each([
    ["let a = T.|", ["plant", "kind", '"unit cost"']],
    ["let a = 2 * T.ki| + 1", ["plant", "kind", '"unit cost"']],
    ['let a = T."un|"', ["plant", "kind", "unit cost"]],
    ["let a = X.|", ["plant", '"kind=new"', '"kind=old"', '"unit cost"']],
    ["let a = y[|]", PLANTS],
    ['let a = y["|"]', ["Porto"]],
    ['let a = y["Po|', ['Porto"']],
    ['let a = y[["Porto", |]]', PLANTS],
    ["let a = T.kind[|", PLANTS],
    ["let a = T[|, 1]", PLANTS],
    ['let a = T[y[1, 1], "|"]', ["plant", "kind", "unit cost"]],
    ['let a = T[:, ["kind", "|"]]', ["plant", "kind", "unit cost"]],
    ["let a = z{|}", PLANTS],
    ['let a = y[T.kind == "|"]', ["old", "new"]],
    ['data D = drop(T, ["|"])', ["kind", "unit cost"]],
    ["let a = t.|", []],
    ["let a = y .|", []],
    ["let a = 2 * [|]", []],
    ["let a = 1.|", []],
    ["let a = y # T.|", []],
    ["var y2[|]", []],
  ])("%s", (source, expected) => {
    const { document, position, symbols } = at(source);
    expect(completeLabels(document, position, symbols).map(({ text }) => text)).toEqual(expected);
  });

  it("replaces the word that is being typed, and after a dot offers nothing else", () => {
    const { text, document, position, symbols } = at("let a = T.un|it + 1");
    const offers = complete(document, position, symbols);
    expect(offers).toHaveLength(3);
    expect(applyEdits(text, [offers[2]])).toContain('let a = T."unit cost" + 1');
  });

  it("asks the file for the key of a table", () => {
    const { document, position } = marked('data T = table("a.csv", key = ["x", "|"])');
    expect(dataQueryAt(document, position)).toMatchObject({ wants: "columns", path: "a.csv" });
  });
});

describe("hover", () => {
  const shown = (source: string) => {
    const { text, document, position, symbols, expressions } = at(source);
    const found = hover(document, position, { symbols, expressions });
    return found && { ...found, on: textAt(text, found.range) };
  };

  it("previews a table", () => {
    expect(shown("let a = rows(|T)")).toMatchObject({
      paragraphs: ["T is a table of 2 rows and 2 columns."],
      table: [
        ["plant", "kind", "unit cost"],
        ["Porto", "old", "1.5"],
        ['Le "Havre"', "new", ""],
      ],
    });
  });

  it.each([
    ["minimize sum(|y)", "y", ["y is a vector of 2, affine and nonnegative.", 'Labels: "Porto" and "Le "Havre"".']],
    ["minimize sum(y |- 1)", "y - 1", ["This is a vector of 2, affine and of unknown sign."]],
    ["minimize t - 2 |* sqrt(t)", "2 * sqrt(t)", ["This is a scalar, concave and nonnegative."]],
    ["minimize abs(t) |+ exp(t)", "abs(t) + exp(t)", ["This is a scalar, convex and nonnegative."]],
    ["maximize -abs(t) |- 1", "-abs(t) - 1", ["This is a scalar, concave and nonpositive."]],
    ["minimize 2 * |(abs(t) + 1)", "(abs(t) + 1)", ["This is a scalar, convex and nonnegative."]],
    ["minimize t|^2", "t^2", ["This is a scalar, convex and nonnegative."]],
    ["let |r = sqrt(sum_squares(y))", "r", ["r is a scalar, of unknown curvature and nonnegative."]],
    ["minimize sum{k in 1:2}(k |* t)", "k * t", ["This is a scalar, affine and of unknown sign (for k = 1)."]],
    ['let a = 2 * X."unit |cost"', 'X."unit cost"', ["This is a vector of 2, constant and nonnegative."]],
    [
      "minimize no|rm2(y)",
      "norm2",
      ["This is a scalar, convex and nonnegative.", expect.any(String), expect.stringContaining("It is convex.")],
    ],
    ["|let a = t", "let", [expect.stringContaining("reports it")]],
  ])("%s", (source, on, paragraphs) => expect(shown(source)).toMatchObject({ on, paragraphs }));
});

it("renames an index in a path too, and never a column", () => {
  const { text, document, position } = marked('data A{|k in 1:2} = load("A-{k}-{j}.csv") + B.k * k');
  const { edits } = rename(document, position, "day") as { edits: [] };
  expect(applyEdits(text, edits)).toBe('data A{day in 1:2} = load("A-{day}-{j}.csv") + B.k * day');
});
