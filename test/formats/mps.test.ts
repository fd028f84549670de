import { describe, expect, test } from "vitest";
import { readMps } from "../../solver/formats/mps/read-mps";
import { BAKERY, BAKERY_MPS, errorsOf, programOf } from "./program";

const read = (text: string, relaxIntegers = false) => readMps(text, { file: "m.mps", relaxIntegers });
const edited = (from: string | RegExp, to: string) => {
  const text = BAKERY_MPS.replace(from, to);
  expect(text).not.toBe(BAKERY_MPS);
  return text;
};
const withBounds = (lines: string) => edited(/ UP bnd.*\n.*/, lines);
const WHOLE_MATRIX = edited("QUADOBJ", "QMATRIX\n loaf cake 0.125");

/** A line in the columns of the fixed layout. */
const card = (type: string, ...[a = "", b = "", c = "", d = "", e = ""]: string[]) =>
  ` ${type.padEnd(2)} ${a.padEnd(8)}  ${b.padEnd(8)}  ${c.padStart(12)}   ${d.padEnd(8)}  ${e.padStart(12)}`;

describe("ways to write the same model", () => {
  test.each(
    Object.entries({
      plain: BAKERY_MPS,
      CRLF: edited(/\n/g, "\r\n"),
      CR: edited(/\n/g, "\r"),
      tabs: edited(/ +/g, "\t"),
      "non-breaking spaces": edited(/ /g, "\u00a0"),
      "no indentation": edited(/^ +/gm, ""),
      "everything indented": edited(/^(?!\*)/gm, "  "),
      "blank lines and comments": edited(/\n/g, "\n  \n* note\n"),
      "lower case": BAKERY_MPS.toLowerCase(),
      "sense on one line": edited("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"),
      "no set names": edited(/^ (rhs|rng)| bnd/gm, ""),
      "a set named like a row": edited(/rhs|rng|bnd/g, "oven"),
      "an unindented set named RHS": edited(/ rhs/g, "RHS"),
      "a number after MI": edited("MI bnd cake", "MI bnd cake 0"),
      "FR with a number and no set": edited("MI bnd cake", "FR cake 0"),
      "a huge bound": edited("MI bnd cake", "LO bnd cake -1e20\n UP bnd cake Inf"),
      "Fortran exponents": edited("oven 40", "oven .4D+02"),
      "Unicode minus": edited(/-/g, "−"),
      "a column that comes back": edited(/( loaf order.*\n)(.*\n)/, "$2$1"),
      "a blank for the column above": edited(" cake flour", `${" ".repeat(14)}flour`),
      "a comment after $": edited("cake flour 1.5", "cake flour 1.5 $ sifted"),
      "the other triangle": edited("cake loaf", "loaf cake"),
      QMATRIX: WHOLE_MATRIX,
      QSECTION: WHOLE_MATRIX.replace("QMATRIX", "QSECTION profit"),
    }),
  )("%s", (_, text) => expect(programOf(read(text))).toEqual(BAKERY));

  test("names may be digits, or hold * and $", () => {
    const { rows, columns, A } = programOf(
      read(edited(/loaf/g, "10").replaceAll("cake", "*2").replaceAll("oven", "$$o")),
    );
    expect([Object.keys(columns), Object.keys(rows), A]).toEqual([["10", "*2"], ["$o", "order", "flour"], BAKERY.A]);
  });

  test("fixed layout with spaces in names and no set name", () => {
    const text = [
      ...["NAME          two words", "ROWS", card("N", "the cost"), card("G", "row 1"), "COLUMNS"],
      ...[card("", "x 1", "the cost", "2.", "row 1", "-1"), "RHS", card("", "", "row 1", "-4")],
      ...["BOUNDS", card("FR", "set 1", "x 1"), "ENDATA"],
    ].join("\n");
    const outcome = read(text);
    expect(programOf(outcome)).toMatchObject({
      c: [2],
      A: [[-1]],
      rows: { "row 1": [-4, Infinity] },
      columns: { "x 1": [-Infinity, Infinity] },
    });
    expect(outcome.problem!.constraints[0].members![0].range).toEqual({
      line: 4,
      column: 5,
      endLine: 4,
      endColumn: 10,
    });
    expect(errorsOf(read(text.replace("-4", "-q")))).toEqual([expect.stringMatching(/^8 /)]);
  });

  test("a free line that happens to fit the fixed columns is still free", () => {
    const text = `ROWS\n N c\n G r\nCOLUMNS\n${card("", "x c 2", "r", "3")}\nENDATA`;
    expect(programOf(read(text))).toMatchObject({ c: [2], A: [[3]], columns: { x: [0, Infinity] } });
  });
});

describe("readings", () => {
  test.each([
    ["G", 4, [30, 34]],
    ["G", -4, [30, 34]],
    ["L", 4, [26, 30]],
    ["L", -4, [26, 30]],
    ["E", 4, [30, 34]],
    ["E", -4, [26, 30]],
    ["E", 0, [30, 30]],
    ["E", -1e30, [-Infinity, 30]],
  ])("a %s row with the range %d", (type, width, ends) => {
    expect(
      programOf(read(BAKERY_MPS.replace("E flour", `${type} flour`).replace("flour -10", `flour ${width}`))).rows.flour,
    ).toEqual(ends);
  });

  test.each([
    [" FX b loaf 2", [2, 2], []],
    [" UP b loaf 0", [0, 0], []],
    [" UP b loaf 3\n PL b loaf", [0, Infinity], []],
    [" UP b loaf 3\n MI b loaf", [-Infinity, 3], []],
    [" UP b loaf -3", [-Infinity, -3], ["21 negative-upper-bound"]],
    [" UP b loaf -3\n LO b loaf -5", [-5, -3], []],
    [" LO b loaf 0\n UP b loaf -3", [0, -3], ["22 crossed-bounds"]],
  ])("bounds %j", (lines, ends, warnings) => {
    expect(programOf(read(withBounds(lines)))).toMatchObject({ columns: { loaf: ends }, warnings });
  });

  test("later N rows are ignored with a warning, unless OBJNAME picks one", () => {
    const text = edited(" L oven", " N waste\n L oven").replace("cake flour 1.5", "cake flour 1.5 waste 9");
    expect(programOf(read(text))).toEqual({ ...BAKERY, warnings: ["7 ignored-row"] });
    expect(programOf(read(text.replace("ROWS", "OBJNAME\n waste\nROWS")))).toMatchObject({
      c: [0, 9],
      constant: 0,
      warnings: ["8 ignored-row"],
    });
  });

  const GLPSOL = "* Problem:    p\n* Class:      LP\n* Format:     Free MPS\n";
  test.each([
    ["*SENSE:Maximize\n", "maximize", ["1 sense-in-comment"]],
    ["*SENSE:Minimize\n", "minimize", []],
    ["*SENSE:Maximize\nOBJSENSE MAX\n", "maximize", []],
    ["*SENSE:Maximize\nOBJSENSE MIN\n", "minimize", []],
    [GLPSOL, "minimize", ["3 sense-unknown"]],
    [`${GLPSOL}OBJSENSE MAX\n`, "maximize", []],
  ])("the sense after %j", (start, sense, warnings) => {
    expect(programOf(read(`${start}ROWS\n N c\nCOLUMNS\n x c 1\nENDATA`))).toMatchObject({ sense, warnings });
  });

  test("glpsol's opposite sign for the constant earns a warning", () => {
    expect(programOf(read(GLPSOL + BAKERY_MPS))).toEqual({ ...BAKERY, warnings: ["9 constant-sign"] });
  });

  test("a field that starts with $ after a complete line is a remark", () => {
    for (const remark of ["$", "$why", "$ oven 3", "$5 a day"])
      expect(programOf(read(BAKERY_MPS.replace(/^ \S+ .*/gm, (line) => `${line} ${remark}`)))).toEqual(BAKERY);
    const named = programOf(read(BAKERY_MPS.replace(/oven|cake|flour/g, "$$$&").replace(/^ \S+ .*/gm, "$& $$oven")));
    expect(named).toMatchObject({ A: BAKERY.A, Q: BAKERY.Q, rows: { $oven: [-Infinity, 40], $flour: [20, 30] } });
  });

  test("a fixed layout with spaces in its names may have remarks too", () => {
    const lines = [
      "ROWS",
      " N  all cost  $ in euros, for each of the days",
      "COLUMNS",
      "    my x      all cost            2.   $ a note",
      "ENDATA",
    ];
    expect(programOf(read(lines.join("\n")))).toMatchObject({ c: [2], columns: { "my x": [0, Infinity] } });
  });

  test("entries in any order are all kept, and a repeat among them is found", () => {
    const rows = Array.from({ length: 40 }, (_, i) => ` L r${i}`);
    const places = Array.from({ length: 1600 }, (_, k) => (k * 777) % 1600).map((at) => [at % 40, Math.floor(at / 40)]);
    const entries = places.map(([i, j]) => ` x${j} r${i} ${1 + i + 40 * j}`);
    const file = (lines: string[]) => ["ROWS", " N c", ...rows, "COLUMNS", ...lines, "ENDATA"].join("\n");
    expect(
      programOf(read(file(entries)))
        .A.flat()
        .sort((a, b) => a - b),
    ).toEqual(entries.map((_, k) => k + 1));
    expect(errorsOf(read(file([...entries, entries[700]])))).toEqual([expect.stringMatching(/^1644 duplicate-entry/)]);
  });

  test.each([
    [edited(" cake profit", " m 'MARKER' 'INTORG'\n cake profit"), /^13 integer-variable: "cake" is integer/, [0, 12]],
    [edited(" cake profit", " MARKER MARKER INTORG\n cake profit"), /^13 integer-variable/, [0, 12]],
    [withBounds(" BV b loaf"), /^21 integer-variable: .*integer/, [0, 1]],
    [withBounds(" LI b loaf 2\n UI b loaf 5"), /integer/, [2, 5]],
    [withBounds(" LO b loaf 2\n SC b loaf 5"), /semi-continuous/, [0, 5]],
  ])("discrete content is refused by name, or relaxed on request: %#", (text, error, relaxed) => {
    expect(errorsOf(read(text))).toEqual([expect.stringMatching(error)]);
    expect(programOf(read(text, true))).toMatchObject({
      columns: { loaf: relaxed },
      warnings: [expect.stringContaining("integers-relaxed")],
    });
  });
});

describe("errors", () => {
  test.each([
    [edited("cake flour 1.5", "cake flower 1.5"), /^14 unknown-row/],
    [edited("cake flour 1.5", "cake flour 1,5"), /^14 bad-number: .*decimal point/],
    ...["NaN", "0x10", "1e999", "1.5x"].map((cell) => [edited("flour 1.5", `flour ${cell}`), /^14 bad-number/]),
    [edited("cake flour 1.5", "cake flour"), /^14 mps-syntax/],
    [edited("cake flour 1.5", "cake oven 1"), /^14 duplicate-entry/],
    [edited("cake flour 1.5", "loaf oven 1"), /^14 duplicate-entry/],
    [edited(" G order", " G order\n L order"), /^9 duplicate-name/],
    [edited(" G order", " X order"), /^8 mps-syntax/],
    [edited(" rhs flour 30", " other flour 30"), /^17 several-sets/],
    [edited("rhs flour 30", "rhs oven 30"), /^17 duplicate-entry/],
    [edited("rng flour", "rng profit"), /^19 mps-syntax/],
    [edited("order 2", "order 1e30"), /^8 impossible-bound/],
    [withBounds(" UP b pie 1"), /^21 unknown-column/],
    [withBounds(" UP b loaf"), /^21 mps-syntax/],
    [withBounds(" XX b loaf 1"), /^21 mps-syntax/],
    [withBounds(" LO b loaf 1e20"), /^21 impossible-bound/],
    [edited("RANGES", "RANGERS"), /^18 unknown-section/],
    [edited("    MAX", "    UP"), /^4 mps-syntax/],
    [edited("    MAX\n", ""), /^3 mps-syntax/],
    [edited("ROWS", "OBJNAME oven\nROWS"), /^5 unknown-row/],
    [edited("ENDATA", " loaf cake 0.125\nENDATA"), /^27 duplicate-entry: .*QMATRIX/],
    [edited("QUADOBJ", "QMATRIX"), /^25 asymmetric-matrix/],
    [WHOLE_MATRIX.replace("0.125", "0.25"), /^26 asymmetric-matrix/],
    [edited("loaf loaf -0.5", "loaf loaf 0.5"), /^23 nonconvex-objective: .*"loaf"/],
    [edited("0.125", "0.7072"), /^23 nonconvex-objective/],
    [edited("QUADOBJ", "QCMATRIX oven"), /^25 asymmetric-matrix/],
    [WHOLE_MATRIX.replace("QMATRIX", "QCMATRIX oven"), /^23 nonconvex-constraint/],
    [edited("QUADOBJ", "QCMATRIX profit"), /^23 mps-syntax/],
    [edited("QUADOBJ", "QSECTION oven"), /^23 unsupported-content: .*QCMATRIX/],
    [edited("ENDATA", "SOS\n S1 SOS s 1\n loaf 1\nENDATA"), /^27 unsupported-content: .*SOS/],
    [edited("ENDATA", ""), /^26 missing-end/],
    [`${BAKERY_MPS}QUADOBJ\n`, /^28 mps-syntax/],
    ["", /^1 missing-end/],
    ["ROWS\n N c\nENDATA", /empty-model/],
  ])("case %#", (text, error) => expect(errorsOf(read(text))).toEqual([expect.stringMatching(error)]));

  test("several come at once, each on its own field", () => {
    const { diagnostics } = read(edited("flour 2", "flour two").replace("bnd loaf", "bnd pie"));
    expect(diagnostics.map(({ line, column, endColumn }) => [line, column, endColumn])).toEqual([
      [12, 21, 24],
      [21, 9, 12],
    ]);
  });

  test("their number is bounded", () => {
    const errors = errorsOf(read(edited("RHS", `${" x nowhere 1\n".repeat(500)}RHS`)));
    expect([errors.length, errors.at(-1)]).toEqual([50, expect.stringContaining("Reading stopped here")]);
  });
});
