import { describe, expect, it } from "vitest";
import { parseModel } from "../../../solver/language/document";
import { findDefinition } from "../../../solver/language/service/definition";
import { foldingRanges } from "../../../solver/language/service/folding";
import { outline, type OutlineItem } from "../../../solver/language/service/outline";
import { findReferences } from "../../../solver/language/service/references";
import { prepareRename, rename } from "../../../solver/language/service/rename";
import { applyEdits, textAt } from "../helpers";
import { marked } from "./marked-text";

function renamed(source: string, newName: string): string {
  const { text, document, position } = marked(source);
  const outcome = rename(document, position, newName);
  return "edits" in outcome ? applyEdits(text, outcome.edits) : outcome.refusal;
}

describe("definition and references", () => {
  it("find the declaration and each use, in a broken statement too", () => {
    const { document, position } = marked("data cov = 1\nvar x[cov]\nminimize cov(|cov) + (");
    expect(findDefinition(document, position)).toEqual({ line: 1, column: 6, endLine: 1, endColumn: 9 });
    expect(
      findReferences(document, position).map(({ range, isDeclaration }) => [range.line, range.column, isDeclaration]),
    ).toEqual([
      [1, 6, true],
      [2, 7, false],
      [3, 14, false],
    ]);
  });

  it("find nothing for a function or an unknown name", () => {
    for (const { document, position } of ["minimize no|rm1(1)", "minimize no|pe"].map(marked)) {
      expect([findDefinition(document, position), findReferences(document, position)]).toEqual([undefined, []]);
      expect(prepareRename(document, position)).toHaveProperty("refusal");
    }
  });
});

describe("rename", () => {
  it.each([
    [
      'data |size = 2 # size\ndata g = group_norm(load("size"), size = size)',
      'data n = 2 # size\ndata g = group_norm(load("size"), size = n)',
    ],
    ["param |k = 2\ndata a = sum{k in 1:k}(k) + k", "param n = 2\ndata a = sum{k in 1:n}(k) + n"],
    ["data a = sum{k in 1:2}(|k) + sum{k in 1:2}(k)", "data a = sum{n in 1:2}(n) + sum{k in 1:2}(k)"],
    ["data a = sum{k in 1:2}(|k) + sum{k in 1:2}(k) +", "data a = sum{n in 1:2}(n) + sum{k in 1:2}(k) +"],
    ["param |k = 2\ndata a = sum{k in 1:k}(k) + k +", "param n = 2\ndata a = sum{k in 1:n}(k) + n +"],
    ["var x{k| in 1:2}[k] start k\nvar y{k in 1:2}", "var x{n in 1:2}[n] start n\nvar y{k in 1:2}"],
    ["var |x{k in 1:2}\nsubject to\nx: x{1} <= (x{2}", "var n{k in 1:2}\nsubject to\nx: n{1} <= (n{2}"],
    ["param |rho = 1\noptions\nrho = rho", "param n = 1\noptions\nrho = n"],
    ["var n\nsubject to\n|c: n >= 0", "var n\nsubject to\nn: n >= 0"],
  ])("%j", (source, expected) => {
    expect(renamed(source, "n")).toBe(expected);
  });

  it.each([
    ["var |x", "minimize", /reserved/],
    ["var |x", "2x", /letters/],
    ["var |x", "a b", /letters/],
    ["var |x", "", /letters/],
    ["var |x\nvar y", "y", /already/],
    ["var |x\nminimize sum{k in 1:2}(k * x)", "k", /already/],
    ["var x\nminimize sum{|k in 1:2}(k * x)", "x", /already/],
    ["param |p = 1\noptions\nrho = p", "auto", /already/],
    ["subject to\n|a: 1 == 1\nb: 1 == 1", "b", /already/],
  ])("refuses %j to %j", (source, newName, reason) => {
    expect(renamed(source, newName)).toMatch(reason);
  });
});

describe("outline and folding", () => {
  const text = `# One
# Two
data A = [1, 2;
  3, 4] # not a run
var x[2] >= (
maximize sum(x)
subject to
  cap: A * x <= 1
  x >= 0

options
  rho = 1`;

  it("list each statement under its section, a broken one too", () => {
    const lines = (item: OutlineItem, indent = ""): string[] => [
      `${indent}${item.kind} ${item.name} (${textAt(text, item.nameRange)}) ${item.detail}`.trimEnd(),
      ...item.children.flatMap((child) => lines(child, "  ")),
    ];
    expect(outline(parseModel(text)).flatMap((item) => lines(item))).toEqual([
      "data A (A) [1, 2; 3, 4]",
      "var x (x) [2] >= (",
      "objective maximize (maximize) sum(x)",
      "section subject to (subject to)",
      "  constraint cap (cap) A * x <= 1",
      "  constraint line 9 (x >= 0) x >= 0",
      "section options (options)",
      "  option rho (rho) 1",
    ]);
  });

  it("fold comments, long statements and sections", () => {
    const folds = foldingRanges(parseModel(text)).map(({ line, endLine, kind }) => `${line}-${endLine} ${kind}`);
    expect(folds).toEqual(["1-2 comment", "3-4 code", "7-9 code", "11-12 code"]);
  });
});
