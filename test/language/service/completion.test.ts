import { describe, expect, it } from "vitest";
import { complete, type Completion } from "../../../solver/language/service/completion";
import { completeData, dataQueryAt } from "../../../solver/language/service/data-completion";
import { signatureHelp } from "../../../solver/language/service/signature-help";
import { applyEdits, memorySource } from "../helpers";
import { marked } from "./marked-text";

const HEAD = "param p = 1\nvar x[3]\n";
const NAMES: Completion["kind"][] = ["param", "data", "var", "index"];

function labelsAt(source: string, kinds?: Completion["kind"][]): string[] {
  const { document, position } = marked(HEAD + source);
  return complete(document, position).flatMap(({ label, kind }) => (!kinds || kinds.includes(kind) ? label : []));
}

describe("completion", () => {
  it.each([
    ["minimize |\ndata later = 1", ["p", "x"]],
    ["data A = 2 * |", ["p"]],
    ["data A = ones(|)", ["p"]],
    ["var y start |", ["p"]],
    ["minimize sum{k in 1:3}(x[|", ["p", "x", "k"]],
    ["minimize sum{k in 1:3}(x[k|])", ["p", "x", "k"]],
    ["minimize sum{k in 1:3}(x[k]) + |p", ["p", "x"]],
    ["minimize sum{k in 1:3}(x[k]) + |", ["p", "x"]],
    ["minimize sum{k in 1:3}(\n  x[k] +\n  |\n)", ["p", "x", "k"]],
    ["subject to\nc{k in 1:3}: x[k] <= |", ["p", "x", "k"]],
    ["subject to\nc{k in 1:3}: x[k] <= 1\n|", ["p", "x"]],
    ["data broken = (\ndata B = |", ["p", "broken"]],
  ])("offers the names in scope at %j", (source, names) => {
    expect(labelsAt(source, NAMES)).toEqual(names);
    expect(labelsAt(source, ["function"])).toContain("sum_squares");
  });

  it.each([
    ["mini|", ["param", "data", "var", "let", "minimize", "maximize", "subject to", "options"]],
    ["subject |", ["to"]],
    ["var S[2, 2] psd |", ["in", "symmetric", "start"]],
    ["var y >= 0 sym|", ["in", "symmetric", "psd", "start"]],
    ["options\nmethod = |", ["auto", "gauss_seidel", "proximal", "jacobi", "back_substitution", "random_order"]],
    ["options\nfinish = t|", ["true", "false"]],
    ["options\nrho = |", ["auto", "p"]],
    ["var na|", []],
    ["minimize x[1] |", []],
    ["minimize 1|", []],
    ["minimize 1 + # a|", []],
    ['data A = load("|")', []],
  ])("offers exactly what fits at %j", (source, labels) => {
    expect(labelsAt(source)).toEqual(labels);
  });

  it("offers the settings that are not set yet, and the named arguments that are not given yet", () => {
    expect(labelsAt("options\n  method = auto\n  |", ["setting"]).slice(0, 2)).toEqual(["rho", "alpha"]);
    expect(labelsAt("minimize group_norm(x, size = 3, |)", ["argument"])).toEqual(["groups", "weights"]);
  });

  it("replaces the whole word, and tells a name's shape", () => {
    const { text, document, position } = marked("param lambda = 1\nminimize la|mda * 2");
    const [first] = complete(document, position, [{ name: "lambda", shape: [], value: 1 }]);
    expect([first.detail, applyEdits(text, [first])]).toEqual([
      "param: a scalar, 1",
      "param lambda = 1\nminimize lambda * 2",
    ]);
  });
});

describe("completion inside load", () => {
  const data = {
    ...memorySource(),
    list: (folder: string) =>
      folder === "." ? [{ name: "my data", isFolder: true }] : [{ name: `in ${folder.length}.csv`, isFolder: false }],
    describe: (path: string) => ({ columns: [`age of ${path}`], names: ["Sheet 1"] }),
  };

  it.each([
    ['load("|")', 'load("my data/")'],
    ["load(|)", 'load("my data/")'],
    ['load("my data/o|ld.csv")', 'load("my data/in 8.csv")'],
    ['load("sub\\|', 'load("sub\\in 4.csv"'],
    ['load("t", columns = "a|b")', 'load("t", columns = "age of t")'],
    ['load("t", columns = ["x", |])', 'load("t", columns = ["x", "age of t"])'],
    ['center(load("t", name = |', 'center(load("t", name = "Sheet 1"'],
  ])("%s", (source, completed) => {
    const { text, document, position } = marked(`data A = ${source}`);
    const query = structuredClone(dataQueryAt(document, position)!);
    expect(applyEdits(text, completeData(query, data))).toBe(`data A = ${completed}`);
  });

  it.each(['load("t"|)', 'load("t", |)', 'load("t", columns = 1:|)', 'ones("|")'])(
    "asks for nothing at %s",
    (source) => {
      const { document, position } = marked(`data A = ${source}`);
      expect(dataQueryAt(document, position)).toBeUndefined();
    },
  );
});

describe("signature help", () => {
  it.each([
    ["huber(|", "huber(e, M)", "e"],
    ["huber(x[1, 2] - [1, |2], 3)", "huber(e, M)", "e"],
    ["sum(huber(norm1(x), |))", "huber(e, M)", "M"],
    ["sum(huber(x, 1)|)", "sum(e, dims? = …, by? = …)", "e"],
    ["huber(x,\n  |", "huber(e, M)", "M"],
    ["huber(x, 1, |", "huber(e, M)", undefined],
    ["randn(3, seed = |)", "randn(m, n?, seed = …)", "seed = …"],
    ["group_norm(x, size = 2, |", "group_norm(e, size? = …, groups? = …, weights? = …)", "groups? = …"],
    ["norm1(x) + |", undefined, undefined],
    ["constructor(|", undefined, undefined],
  ])("%j", (source, label, active) => {
    const { document, position } = marked(`minimize ${source}`);
    const help = signatureHelp(document, position);
    const parameter = help?.parameters[help.activeParameter ?? -1];
    expect([help?.label, parameter && help.label.slice(parameter.start, parameter.end)]).toEqual([label, active]);
  });
});
