import { describe, expect, it } from "vitest";
import { compile, errorsOf, matrixOfRows, memorySource, problemOf, seeded, textAt } from "./helpers";
import { parseModel } from "../../solver/language/document";
import { complete } from "../../solver/language/service/completion";
import { dataQueryAt } from "../../solver/language/service/data-completion";
import { foldingRanges } from "../../solver/language/service/folding";
import { hover } from "../../solver/language/service/hover";
import { outline } from "../../solver/language/service/outline";
import { rename } from "../../solver/language/service/rename";
import { settingEdits } from "../../solver/language/service/setting-edits";
import { signatureHelp } from "../../solver/language/service/signature-help";

const data = memorySource({
  "a-b.csv": matrixOfRows([
    [1, 2],
    [3, 5],
    [0, 1],
  ]),
});
const CLEAN = `# A model with a little of everything.
param λ = 1e-2
data A = load("a-b.csv", columns = 1:2)
data P = cov(standardize(A)) + diag([1, 2]) * eye(2)
var x{k in 1:2}[cols(A)] in [-inf, 3 * k] start -1
var S[2, 2] psd
minimize sum{k in 1:2}(
    sum_squares(A * x{k} - rand(3, seed = k)) + λ * group_norm(x{k}, size = 2)
  ) + quad_form(x{1}, P) -
  log_det(S) + sum(huber(diff(x{2}), 2)) + (S[1, 2] - 1)^2
subject to
  tie{k in 1:2}: x{k}' * [1, -2] <= trace(S) / 2
  -1 <= S[:, 1] .* [2, 3] <= 4
  floor: dot(P, S) >= 0.5
options
  method = gauss_seidel
  rho = 2 * λ
`;

function withoutPlaces(text: string): unknown {
  const replacer = (key: string, value: unknown) =>
    /range/i.test(key) ? undefined : typeof value === "number" ? String(value) : value;
  return JSON.parse(JSON.stringify(problemOf(text, { data }), replacer));
}

describe("a model as people save and paste it", () => {
  const outsideStrings = (from: string, to: string) =>
    CLEAN.replace(/"[^"]*"|[^"]+/g, (run) => (run[0] === '"' ? run : run.replaceAll(from, to)));

  it.each([
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["a byte-order mark, and a stray one", `\uFEFF${CLEAN.replace("var S", "\uFEFFvar S")}`],
    ["no last line end", CLEAN.trimEnd()],
    ["tabs", outsideStrings(" ", "\t")],
    ["no-break spaces", outsideStrings(" ", "\u00A0")],
    ["thin and zero-width spaces", outsideStrings(" ", "\u2009\u200B")],
    ["a Unicode minus", outsideStrings("-", "−")],
    ["en dashes", outsideStrings("-", "–")],
    ["full-width punctuation", CLEAN.replaceAll(",", "，").replaceAll("(", "（").replaceAll(":", "：")],
    ["≤ and ≥", CLEAN.replaceAll("<=", "≤").replaceAll(">=", "⩾")],
    ["× and ·", CLEAN.replaceAll(" * ", " × ").replace("×", "·")],
    ["∈ and ∞", CLEAN.replaceAll(" in ", " ∈ ").replace("inf", "∞")],
    ["curly quotes", CLEAN.replace('"a-b.csv"', "“a-b.csv”").replace("'", "’")],
    ["single curly quotes", CLEAN.replace('"a-b.csv"', "‘a-b.csv’")],
    ["colons after headers", CLEAN.replace("subject to", "subject to:").replace("options", "options:")],
  ])("is the same with %s", (_, text) => {
    expect(withoutPlaces(text)).toEqual(withoutPlaces(CLEAN));
  });

  it("takes an accent as the same whether or not it is composed", () => {
    expect([...problemOf("var caf\u00E9\nminimize 2 * cafe\u0301").objective.linear]).toEqual([2]);
  });

  it("keeps a typographic apostrophe or quote that is part of a file's name", () => {
    const files = memorySource({ "Anna’s “best”.csv": matrixOfRows([[4]]) });
    expect(problemOf('var x >= load("Anna’s “best”.csv")', { data: files }).variables[0].lower[0]).toBe(4);
  });

  it.each(["\n", "\r\n", "\r"])("counts lines that end in %j, and columns in UTF-16 units", (lineEnd) => {
    const text = ["var 𝑥", "", "minimize 𝑥 − nope"].join(lineEnd);
    expect(compile(text).diagnostics).toMatchObject([{ line: 3, column: 15, endLine: 3, endColumn: 19 }]);
    expect(errorsOf(text)).toEqual(["unknown-name: nope"]);
  });
});

describe("a mutated model", () => {
  const pieces = CLEAN.match(/[\p{L}\w.]+|\s+|./gu)!;
  const extras = [
    "1e308",
    "0",
    "-1",
    "1e12",
    "inf",
    "1:0",
    "''",
    '"',
    "\0",
    "\uD800",
    "true",
    "__proto__",
    "zeros(0)",
    "zeros(2, 0)",
    "x",
    "\r",
  ];

  function mutate(random: () => number): string {
    const pick = <Item>(items: Item[]) => items[Math.floor(random() * items.length)];
    const tokens = [...pieces];
    for (let edits = pick([1, 1, 2, 5]); edits > 0; edits--) {
      const at = Math.floor(random() * tokens.length);
      const isOperand = (token: string) => /^[\p{L}\d]/u.test(token);
      const alike = pick(
        random() < 0.4 ? extras : pieces.filter((piece) => isOperand(piece) === isOperand(tokens[at])),
      );
      tokens.splice(at, pick([0, 1, 1, 1, 3]), ...(random() < 0.8 ? [alike] : []));
    }
    const text = tokens.join("");
    return random() < 0.1 ? text.slice(0, random() * text.length) : text;
  }

  it("gives a problem or located errors", () => {
    let valid = 0;
    for (let seed = 1; seed <= 600; seed++) {
      const text = mutate(seeded(seed));
      const { problem, diagnostics } = compile(text, { data });
      expect(problem === undefined, text).toBe(diagnostics.some(({ severity }) => severity === "error"));
      for (const diagnostic of diagnostics) {
        expect(diagnostic.message, text).not.toMatch(/undefined|\[object|\p{Cc}/u);
        if (diagnostic.code !== "no-variables") expect(textAt(text, diagnostic), text).not.toBe("");
      }
      if (problem) valid++;
    }
    expect(valid).toBeGreaterThan(20);
  });

  it("still has its editor features, on ranges inside the text", () => {
    for (let seed = 1; seed <= 200; seed++) {
      const random = seeded(seed);
      const text = mutate(random);
      const document = parseModel(text);
      const position = { line: 1 + Math.floor(random() * 19), column: 1 + Math.floor(random() * 50) };
      const renamed = rename(document, position, "fresh");
      const found = [
        hover(document, position),
        dataQueryAt(document, position),
        complete(document, position).at(0),
        ...outline(document),
        ...settingEdits(text, { rho: 1, alpha: 2 }),
        ...("edits" in renamed ? renamed.edits : []),
      ];
      const lineCount = text.split(/\r\n?|\n/).length;
      for (const item of found) expect(item?.range.endLine ?? 1, text).toBeLessThanOrEqual(lineCount);
      for (const fold of foldingRanges(document)) expect(fold.endLine, text).toBeLessThanOrEqual(lineCount);
      expect(signatureHelp(document, position)?.activeParameter ?? 0, text).toBeGreaterThanOrEqual(0);
    }
  });
});
