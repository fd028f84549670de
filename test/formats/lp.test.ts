import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { looksLikeLpFile } from "../../solver/formats/lp/looks-like-lp";
import { readLp } from "../../solver/formats/lp/read-lp";
import { BAKERY, BAKERY_LP, errorsOf, programOf } from "./program";

const read = (text: string, relaxIntegers = false) => readLp(text, { file: "m.lp", relaxIntegers });
const edited = (from: string | RegExp, to: string) => {
  const text = BAKERY_LP.replace(from, to);
  expect(text).not.toBe(BAKERY_LP);
  return text;
};
const withRow = (row: string) => edited("order: loaf >= 2", row);

describe("ways to write the same model", () => {
  test.each(
    Object.entries({
      plain: BAKERY_LP,
      CRLF: edited(/\n/g, "\r\n"),
      CR: edited(/\n/g, "\r"),
      "no spaces": edited(/(?<![a-zA-Z]) +| +(?![a-zA-Z])/g, ""),
      "a token a line": edited(/(?<=oven:.*) /g, "\n"),
      "non-breaking spaces": edited(/ /g, "\u00a0"),
      "comments at line ends": edited(/\n/g, " \\ End\n"),
      ...Object.fromEntries(
        ["ST", "s.t.", "such that", "subject  to:"].map((word) => [word, edited("Subject To", word)]),
      ),
      "content on the heading's line": edited(/Maximize\n/, "MAX")
        .replace("To\n", "To")
        .replace("Bounds\n", "bound"),
      "pasted from a paper": BAKERY_LP.replaceAll("<=", "≤")
        .replaceAll(">=", "≥")
        .replaceAll("-", "−")
        .replace("^2", "²")
        .replace("*", "×"),
      "other comparisons": edited("<= 40", "=< 40").replace(">= 2", "> 2"),
      "signs in a row": edited("+ 4 cake", "- -4 * cake"),
      "a repeated variable": edited("+ 4 cake", "+ cake + 3e0cake"),
      "the number first": withRow("order: 2 <= loaf"),
      "a range to infinity": withRow("order: +inf >= loaf >= 2"),
      "a huge right side": withRow("order: 2 <= loaf <= 1e30"),
      "two-sided bounds": edited("loaf <= 12", "12 >= loaf >= 0").replace("cake free", "-Infinity <= cake <= INF"),
      "a product for a square": edited("cake ^ 2", "cake * cake"),
      "empty sections": edited("End", "Generals\nBinaries\nSemi-Continuous\nSOS\nEnd"),
    }),
  )("%s", (_, text) => expect(programOf(read(text))).toEqual(BAKERY));
});

describe("readings", () => {
  test("a constant on the left moves to the right, with a warning on its line", () => {
    expect(programOf(read(withRow("order: loaf + 3 >= 5")))).toEqual({ ...BAKERY, warnings: ["7 constant-moved"] });
    expect(programOf(read(withRow("order: 1 <= loaf - 1 <= 4"))).rows.order).toEqual([2, 5]);
  });

  test("section words can be names", () => {
    const text =
      "min\n obj: bin + end\nst\n max: bin >= 1\n end: 2 end - gen <= 3\n bin + gen = 4\nbounds\n bin <= 4\n gen free\nend";
    const { rows, columns, A } = programOf(read(text));
    expect([Object.keys(rows), columns.bin, columns.gen, A]).toEqual([
      ["max", "end", "line 6"],
      [0, 4],
      [-Infinity, Infinity],
      [
        [1, 0, 0],
        [0, 2, -1],
        [1, 0, 1],
      ],
    ]);
  });

  test("names as modelling tools write them", () => {
    const names = ["x[1,-2]", "y(a,b)", "e1", "größe", "__proto__", "p.q#3"];
    expect(Object.keys(programOf(read(`min ${names.join(" + ")} + [ x[1,-2]*x[1,-2]]/2\nend`)).columns)).toEqual(names);
  });

  test("an unnamed row does not run into the one before it", () => {
    const { rows, A } = programOf(
      read("min\nst\n x >= 1\n - y <= -2\n none: 0 >= -3\n - x + y = 0\n blank: <= 1\nend"),
    );
    expect([Object.values(rows), A]).toEqual([
      [
        [1, Infinity],
        [-Infinity, -2],
        [-3, Infinity],
        [0, 0],
        [-Infinity, 1],
      ],
      [
        [1, 0],
        [0, -1],
        [0, 0],
        [-1, 1],
        [0, 0],
      ],
    ]);
  });

  test.each([
    [edited("loaf <= 12", "loaf <= -1"), "10 crossed-bounds"],
    [edited("loaf <= 12", "lof <= 12"), "10 unused-column"],
    [withRow("order: loaf/2 >= 1"), "7 slash-in-name"],
    [edited("End", ""), "11 missing-end"],
    [withRow("order: loaf >= 2 cake <= 4"), "7 shared-line"],
    [edited(" + 7", "\n\\* constant term = 7 *\\"), "4 constant-in-comment"],
  ])("warning %#", (text, warning) => expect(programOf(read(text)).warnings).toEqual([warning]));

  test("line ends separate nothing", () => {
    const words = BAKERY_LP.replace(/^\\.*\n/, "")
      .trim()
      .split(/\s+/);
    const gaps = fc.array(fc.constantFrom(" ", " ", "\n"), { minLength: words.length, maxLength: words.length });
    const isSame = (between: string[]) =>
      void expect(programOf(read(words.map((word, at) => word + between[at]).join("")))).toEqual(BAKERY);
    fc.assert(fc.property(gaps, isSame), { seed: 5, examples: [[words.map(() => " ")]] });
  });

  test.each([
    [
      "min x + 10 st x + y >= 2 x - y <= 1 bounds -1 <= x <= 3 -0.25 <= y end",
      {
        constant: 10,
        rows: { "line 1": [2, Infinity], "line 1:26": [-Infinity, 1] },
        columns: { x: [-1, 3], y: [-0.25, Infinity] },
      },
    ],
    ["Maximize obj: Subject To a: 0 >= -3 b: x <= 1 End", { c: [0], rows: { a: [-3, Infinity], b: [-Infinity, 1] } }],
    [
      "min 3 gen\n + 2 st + bin\nst\n c: gen + 2 bin\n >= 1\nbounds\n 1 <= gen st <= 2\nend",
      { c: [3, 2, 1], columns: { gen: [1, Infinity], st: [0, 2] } },
    ],
    ["min gen\nst\n gen >= 1\nend", { c: [1] }],
  ])("%j", (text, program) => expect(programOf(read(text))).toMatchObject({ ...program, warnings: [] }));

  test("integers are refused, or relaxed on request", () => {
    const text = edited("End", "Binary\n cake\nEnd");
    expect(errorsOf(read(text))).toEqual([expect.stringMatching(/^13 integer-variable/)]);
    expect(read(text).diagnostics[0].fixes).toMatchObject([{ key: "relax_integers", value: true }]);
    expect(programOf(read(text, true)).columns.cake).toEqual([0, 1]);
  });

  test("a row's range covers its lines", () => {
    expect(read(withRow("order: loaf\n  >= 2")).problem!.constraints[0].members![1].range).toEqual({
      line: 7,
      column: 2,
      endLine: 8,
      endColumn: 7,
    });
  });

  test("random programs come back as written, wherever their lines break", () => {
    const number = fc.double({ min: -1e9, max: 1e9, noNaN: true });
    const row = fc.tuple(fc.array(number, { minLength: 3, maxLength: 3 }), number, fc.constantFrom("", " ", "\n"));
    const property = fc.property(fc.array(row, { minLength: 1 }), (rows) => {
      const lines = rows.map(([a, b, gap]) =>
        [...a.map((value, j) => `+${gap}${value}${gap}x${j}`), "<=", b].join(gap),
      );
      const program = programOf(read(`min x0 + x1 + x2\nst\n${lines.join("\n")}\nend`));
      expect(program.A).toEqual(rows.map(([a]) => a.map((value) => value + 0)));
      expect(Object.values(program.rows)).toEqual(rows.map(([, b]) => [-Infinity, b + 0]));
    });
    fc.assert(property, { seed: 3 });
  });
});

describe("errors", () => {
  test.each([
    [withRow("order: loaf >= 2 cake"), /^7 .*Move "cake" to the left/],
    [withRow("order: loaf >= cake"), /^7 .*Move "cake" to the left/],
    [withRow("order: loaf >= 2 - cake"), /^7 .*Move "cake" to the left/],
    [withRow("order: loaf >= 2 + 1"), /^7 lp-syntax/],
    [withRow("order: loaf >= 2,5"), /^7 .*decimal point/],
    [withRow("order: loaf >= 2;"), /^7 .*lp_solve/],
    [withRow("order: loaf cake >= 2"), /^7 lp-syntax/],
    [withRow("order: loaf +"), /^7 .*Expected a variable/],
    [withRow("order: loaf >="), /^7 .*Expected a number/],
    [withRow("order: loaf"), /^7 .*comparison/],
    [withRow("order: loaf * 2 >= 2"), /^7 .*in front/],
    [withRow("order: 1 <= loaf >= 2"), /^7 .*range/],
    [withRow("order: 1e999 loaf >= 2"), /^7 bad-number/],
    [withRow("order: loaf + inf >= 2"), /^7 bad-number/],
    [withRow("order: loaf >= inf"), /^7 impossible-bound/],
    [withRow("oven: loaf >= 2"), /^7 duplicate-name/],
    [withRow("order: [ loaf^2 ] >= 2"), /^7 nonconvex-constraint/],
    [withRow("order: [ loaf^2 ] = 2"), /^7 nonconvex-constraint: .*equation/],
    [withRow("order: [ loaf^2 - cake^2 ] <= 0"), /^7 nonconvex-constraint/],
    [withRow("order: loaf + [ cake^2 - loaf^2 ] <= 0"), /^7 nonconvex-constraint/],
    [withRow("order: [ loaf^2 ] / 3 <= 2"), /^7 .*divided by 2/],
    [withRow("order: loaf >= 2 cake\n - loaf <= 4"), /^7 .*Move "cake" to the left/],
    [withRow("order: l\ufffdaf >= 2"), /^7 .*encoding/],
    [withRow("order: loaf = 1 -> cake >= 2"), /^7 unsupported-content: Indicator/],
    [edited("] / 2", "]"), /^4 .*"\/ 2"/],
    [edited("^ 2", "^ 3"), /^4 .*exponent 2/],
    [edited("5 cake", "5 cake^2"), /^3 .*brackets/],
    [edited("- [", "+ ["), /^4 nonconvex-objective/],
    [edited("Subject To\n", ""), /^5 .*Subject To/],
    [edited("loaf <= 12", "loaf + cake <= 12"), /^10 lp-syntax/],
    [edited("End", "SOS\n s: S1:: loaf:1 cake:2\nEnd"), /^12 unsupported-content: .*SOS/],
    [edited("End", "Lazy Constraints\n loaf >= 1\nEnd"), /^12 unsupported-content/],
    [`${BAKERY_LP}loaf >= 3`, /^13 .*follow End/],
    ["% a program\nedge(1, 2).", /^1 not-lp-file/],
    ["", /^1 not-lp-file/],
  ])("case %#", (text, error) => expect(errorsOf(read(text))).toEqual([expect.stringMatching(error)]));

  test("several come at once", () => {
    const text = withRow("order: loaf >= x").replace("4 cake", "4 4").replace("cake free", "cake fre");
    expect(errorsOf(read(text)).map((error) => parseInt(error))).toEqual([6, 7, 11]);
  });
});

test.each([
  [BAKERY_LP, true],
  ["\ufeff\n  MINIMISE x", true],
  ["max :- not min.", false],
  ["max(3).", false],
  ["#minimize { 1 : a }.", false],
  ["maximal_set.", false],
  ["end", false],
])("looksLikeLpFile %#", (text, expected) => expect(looksLikeLpFile(text)).toBe(expected));
