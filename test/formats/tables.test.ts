import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { CellNumber } from "../../solver/formats/table/cell-number";
import { load, refusalOf, scratchFolder } from "./scratch";

const { write } = scratchFolder();
const read = (content: string | Uint8Array, columns?: (string | number)[]) =>
  load(write("t.csv", content), { columns });
const matrix = (text: string) => text.split(";").map((row) => row.trim().split(" ").map(Number));

const CLEAN = "width,load\n1.5,-2\n1250.75,0.5\n3,4e-3\n";
const NUMBERS = matrix("1.5 -2; 1250.75 0.5; 3 0.004");
const german = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const utf32 = (text: string) => Buffer.from(Uint32Array.from(text, (letter) => letter.charCodeAt(0)).buffer);

describe("a table as people save it gives the numbers of the clean one", () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      "no last line end": CLEAN.trim(),
      "byte-order mark": `\ufeff${CLEAN}`,
      "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
      "UTF-16, big-endian and unmarked": Buffer.from(CLEAN, "utf16le").swap16(),
      "UTF-32": utf32(`\ufeff${CLEAN}`),
      "Windows-1252": Buffer.from(`Ma\xdfe \x80\n${CLEAN.replace("-2", "\x962")}`, "latin1"),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      CR: CLEAN.replaceAll("\n", "\r"),
      "doubled CR": CLEAN.replaceAll("\n", "\r\r\n"),
      "DOS end of file": `${CLEAN}\x1a`,
      tabs: CLEAN.replaceAll(",", "\t"),
      bars: CLEAN.replaceAll(",", "|"),
      spaces: CLEAN.replaceAll(",", "   ").replaceAll("\n", " \n  "),
      "tabs for alignment": "width\t\tload\n1.5\t\t-2\n1250.75\t0.5\n3\t\t4e-3\n",
      "spaces after commas": CLEAN.replaceAll(",", ", "),
      "tabs after commas": CLEAN.replaceAll(",", ",\t"),
      semicolons: CLEAN.replaceAll(",", ";"),
      "decimal commas": german,
      "decimal commas and tabs": german.replaceAll(";", "\t"),
      "decimal commas and spaces": german.replaceAll(";", " "),
      "decimal commas in quotes": german.replace(/[^;\n]+/g, '"$&"').replaceAll(";", ","),
      "points for thousands": german.replace("1250", "1.250"),
      "spaces for thousands": german.replace("1250", "1\u202f250"),
      "commas for thousands": CLEAN.replace("1250.75", '"1,250.75"'),
      "apostrophes for thousands": CLEAN.replace("1250", "1'250"),
      "declared separator": `sep=;\n${german}`,
      quotes: CLEAN.replace(/[^,\n]+/g, '"$&"'),
      "Unicode minus": CLEAN.replaceAll("-", "−"),
      "non-breaking spaces": CLEAN.replaceAll(",", "\u00a0,\u00a0"),
      "Fortran exponent": CLEAN.replace("e-", "D-"),
      title: `Beam tests 2024\n\n${CLEAN}`,
      "title with commas": `Beams, slabs, and 3 more\n${CLEAN}`,
      "padded title": `Beam tests,\n,\n${CLEAN}`,
      "title with a year": `Beam tests;\n2024;\n${german}`,
      "blank lines, and empty rows around the table": `\n,\n${CLEAN.replaceAll("\n", "\n\n  \n")},\n,\n`,
      "trailing separators": CLEAN.replaceAll("\n", ",,\n"),
      "trailing separators on the data only": CLEAN.replace(/(\d)\n/g, "$1,\n"),
      "empty first column": CLEAN.replace(/^(?=.)/gm, ","),
      comments: `# from the rig\n${CLEAN.replace("3,4", "# redone\n3,4")}`,
      "header in a comment": `# ${CLEAN}`,
      "header in another case": CLEAN.replace("width,load", " Width , LOAD\u200b"),
    }),
  )("%s", (_, content) => {
    expect(read(content)).toMatchObject({ rows: NUMBERS, warnings: [] });
    expect(read(content, ["load", "width"]).rows).toEqual(NUMBERS.map((row) => row.toReversed()));
  });

  test.each([
    ["1,2,3\n4,5,6", undefined, "1 2 3; 4 5 6"],
    ["7", undefined, "7"],
    ["1 2 3", undefined, "1 2 3"],
    ["Body mass\n1.5\n\n2\n", undefined, "1.5; 2"],
    ["y\n1,5\n2\n", undefined, "1.5; 2"],
    ["y\n1,5\n-0,25\n", undefined, "1.5; -0.25"],
    ["y\n1,5\n2,5\n", ["y"], "1.5; 2.5"],
    ["Mass, kg\n1,5\n2,5\n", ["mass, kg"], "1.5; 2.5"],
    ["a,b\n1,5\n2,5\n", undefined, "1 5; 2 5"],
    ["Mass, kg;Height, m\n1,5;2,5\n3,5;4,5", undefined, "1.5 2.5; 3.5 4.5"],
    ["Run 5\n1 2 3\n4 5 6", undefined, "1 2 3; 4 5 6"],
    ["Item 1\t5\t6\nItem 2\t7\t8", [2, 3], "5 6; 7 8"],
    ['id,x,note\n#1,2,"a,\n""b"""\n#2,3,5" nail\nc,4,\n', ["x"], "2; 3; 4"],
    ['x,note\n1,"open\n2,"also open\n3,fine', ["x"], "1; 2; 3"],
    ["id,x\n#1,2\n#2,3", [2], "2; 3"],
    ["id,x\na,1\n# b,2\n#,3", [2], "1; 2; 3"],
    ["Title,,\n#,a,b\n1,2,3", undefined, "1 2 3"],
    ["1 2 3\n# more data\n4 5 6", undefined, "1 2 3; 4 5 6"],
    ["name,x,y\np,1,2,\nq,3,4,", ["x"], "1; 3"],
    ["name\tx\ty\np\t1\t2\t\nq\t3\t4\t", ["x"], "1; 3"],
    ["x,list\n1,2;3;4\n5,6;7;8", [1], "1; 5"],
    ["name,2020,2021\np,1,2\nq,3,4", ["2021"], "2; 4"],
    [",0,1\n0,1.5,2\n1,3,4", [2, 3], "1.5 2; 3 4"],
    ['"a" "b"\n"first" 1 2\n"second" 3 4', ["b"], "2; 4"],
    ["a,A\n1,2", ["A"], "2"],
    ["__proto__,constructor\n1,2", ["__proto__"], "1"],
    ["a;b\n1.250;1\n2,5;2", ["a"], "1250; 2.5"],
    ['a,b\n"1,250",1\n"1,000,000",2', ["a"], "1250; 1000000"],
    ["x,a,b\n1.5,True,FALSE\n2,false,WAHR", undefined, "1.5 1 0; 2 0 1"],
    ["True,False\nFalse,True", undefined, "1 0; 0 1"],
    ["# rooms,price\n2,1.5\n3,2.5", ["# rooms"], "2; 3"],
    ["% share,price\n2,1.5\n3,2.5", ["% share", "price"], "2 1.5; 3 2.5"],
    ["2019\n2020\n2021", undefined, "2019; 2020; 2021"],
    ["0.0\n1.5", undefined, "0; 1.5"],
    ["1 12:30\n2 14:45", [1], "1; 2"],
    ["PAR1,PAR2\n1,2", undefined, "1 2"],
    ["a,b\n1.250,2.125", undefined, "1.25 2.125"],
  ])("%j", (content, columns, rows) => {
    expect(read(content, columns)).toMatchObject({ rows: matrix(rows), warnings: [] });
  });

  test.each([
    ["вес", [0xe2, 0xe5, 0xf1]],
    ["Größe", [0x47, 0x72, 0x94, 0xe1, 0x65]],
    ["Größe", [0x47, 0x72, 0x9a, 0xa7, 0x65]],
    ["体重", [0x91, 0xcc, 0x8f, 0x64]],
  ])("the header %s in a legacy code page", (name, bytes) => {
    expect(read(Buffer.concat([Buffer.from("a,"), Buffer.from(bytes), Buffer.from("\n1,2\n")]), [name]).rows).toEqual([
      [2],
    ]);
  });

  test("the last row can decide what the first one means", () => {
    const { rows } = read(`a;b\n${"1.250;1\n".repeat(500)}2,5;1\n`, ["a"]);
    expect([rows[0], rows[500]]).toEqual([[1250], [2.5]]);
  });
});

describe("a guess is reported", () => {
  test.each([
    ["1,5\n2,5\n", undefined, "1 5; 2 5", /one number or several/],
    ["# edges\n1,2\n3,4\n", undefined, "1 2; 3 4", /one number or several/],
    ["Mass, kg\n1,5\n-0,25\n", undefined, "1.5; -0.25", /one column/],
    [`0,1,2\n${"1.0,2.5,3.0\n".repeat(3)}`, [2], "2.5; 2.5; 2.5", /taken for a header/],
    [",1.5,2\n,3,4", [2], "2; 4", /after 1 empty one/],
    ["1,05\n2,5\n", undefined, "1.05; 2.5", /one column with decimal commas/],
    ["a;b\n1,250;2\n", undefined, "1.25 2", /decimal fraction/],
    ["a;b\n1.250;2,5\n", undefined, "1250 2.5", /thousands/],
    ["0,1,2\n1.5,2,3\n", undefined, "0 1 2; 1.5 2 3", /may be a header/],
    ["name,2020,2021\np,1,2", [2, 3], "2020 2021; 1 2", /may be a header/],
    ["0,1,2\n10,11,12", undefined, "0 1 2; 10 11 12", /Row 1 .* may be a header/],
    ["0\n1.5\n2.5", undefined, "0; 1.5; 2.5", /Row 1 .* may be a header/],
    ["plant,1,2\na,7,8\nb,9,3", [2, 3], "1 2; 7 8; 9 3", /Row 1 .* may be a header/],
    ["10,20\n1.5,2\n3.5,4", undefined, "10 20; 1.5 2; 3.5 4", /Row 1 .* may be a header/],
    ["2024\n1.5\n2.5", undefined, "2024; 1.5; 2.5", /Row 1 .* may be a header/],
    ["False,True\n3,4", undefined, "0 1; 3 4", /Row 1 .* may be a header/],
    ["O.5\n1.5\n2.5", undefined, "1.5; 2.5", /Row 1 .* mistyped/],
    ["12a\n13\n14", undefined, "13; 14", /Row 1 .* mistyped/],
    ['""\n1.5\n2.5', undefined, "1.5; 2.5", /Row 1 is empty/],
    ["a,b\n1,2\n,\n3,4", undefined, "1 2; 3 4", /row 3 is left out/],
    ["a\tb\n\t\n1\t2\n\t\n3\t4", undefined, "1 2; 3 4", /row 2 and 1 more are left out/],
    [",\n1.5,2\n3,4", undefined, "1.5 2; 3 4", /row 1 is left out/],
    [",a\n0,1.5\n1,2.5\n", undefined, "0 1.5; 1 2.5", /numbers the rows/],
    ["Beam tests, spring\na,b\n1,2\n", undefined, "1 2", /Row 1.*left out/],
    ["a,b,c\n1,2,x\n3,4\n5,6,y\n", [1, 2], "1 2; 3 4; 5 6", /Row 3 has 2 cells/],
    ["id,x\np,1\nq,2\nTotal,3\n", ["x"], "1; 2; 3", /Row 4 is labelled "Total"/],
  ])("%j", (content, columns, rows, warning) => {
    expect(read(content, columns)).toMatchObject({ rows: matrix(rows), warnings: [expect.stringMatching(warning)] });
  });
});

describe("header settles a first row", () => {
  test.each([
    ["0,1,2\n10,11,12", true, "10 11 12"],
    ["0,1,2\n10,11,12", false, "0 1 2; 10 11 12"],
    [`0,1,2\n${"1.0,2.5,3.0\n".repeat(3)}`, true, "1 2.5 3; 1 2.5 3; 1 2.5 3"],
    [`0,1,2\n${"1.0,2.5,3.0\n".repeat(3)}`, false, "0 1 2; 1 2.5 3; 1 2.5 3; 1 2.5 3"],
    ["Sales\n\n2020;2021\n1.5;2", true, "1.5 2"],
    ["7.5\n8.5", true, "8.5"],
    ['""\n1.5\n2.5', true, "1.5; 2.5"],
    ["12a\n13\n14", true, "13; 14"],
    ["a,b\n1,2", true, "1 2"],
  ])("%j with %s", (content, header, rows) => {
    expect(load(write("t.csv", content), { header })).toMatchObject({ rows: matrix(rows), warnings: [] });
  });

  test("names are no data", () => {
    const { message } = refusalOf(() => load(write("t.csv", "a,b\n1,2"), { header: false }));
    expect(message).toMatch(/Row 1, column 1 holds "a"/);
  });
});

describe("a fault or a true ambiguity is an error with its place", () => {
  test.each([
    ["a,b\n1,\n3,4", undefined, /Row 2, column 2 \("b"\) is empty/],
    ["1,\n3,4\n5,6", undefined, /Row 1, column 2 is empty/],
    ["1,abc,3\n4,5,6\n7,8,9", undefined, /Row 1, column 2 holds "abc"/],
    ["NA,NA\n3,4\n5,6", undefined, /Row 1, column 1 holds "NA"/],
    ["1.2.3\n4\n5", undefined, /Row 1, column 1/],
    ["y\nabout 1.5\n2\n3", undefined, /Row 2, column 1/],
    ["a,b\nkg,m\n1,2", undefined, /Row 2, column 1/],
    ["y\nabc\n2\n3", ["y"], /Row 2, column 1/],
    ["y\n1\nabc\n3", undefined, /Row 3, column 1/],
    ['y\n1\n""\n3', undefined, /Row 3, column 1 .* is empty/],
    ["y\n1\n#N/A\n3", undefined, /Row 3, column 1/],
    ["a,b\n1,2\n#DIV/0!,4\n5,6", undefined, /Row 3, column 1/],
    ["a,b\n1,2\na,b\n3,4", undefined, /Row 3, column 1/],
    ["a,b\n1,2\na,b\n3,4", ["a"], /Row 3, column 1/],
    ["a,b\n1,inf", undefined, /Row 2, column 2 .* finite/],
    ["a,b\n1,1e999", undefined, /Row 2, column 2 .* finite/],
    ...["0x10", "5%", "$5", "1e", "10²", "yes", "1 2", "2024-01-05", "--1"].map((cell) => [
      `a,b\n1,2\n3,${cell}`,
      undefined,
      /Row 3, column 2/,
    ]),
    ["1,2\n3,4,5\n6,7,8", undefined, /Row 1, column 3 is empty/],
    ["1,2\n3\n5,6", undefined, /Row 2, column 2 is empty/],
    ["a,b\n1,2\n3,4,5\n6,7", ["a"], /Row 3, column 3 holds "5", outside/],
    ["1 2 3\n4 6\n7 8 9", [1, 2], /Row 2 has 2 cells/],
    ["a\tb\tc\n1\t\t3\n4\t5\t6", undefined, /Row 2, column 2 .* is empty/],
    ["a,b\n1,5,2,5\n3,5,4,5", undefined, /decimal commas/],
    ["a,b\n1,5,2,5\n3,5,4,5", ["a"], /decimal commas/],
    ["name,x\np,1,5\nq,2,5", ["x"], /decimal commas/],
    ["x,note\n1,5,p\n2,5,q", ["x"], /decimal commas/],
    [`${",1.5,2\n".repeat(100)}late,3,4`, [2], /Row 101, before column 1/],
    ["y\n1,5\n2,5", undefined, /Row 2, column 1: "1,5" may be one number or several/],
    ['a,b\n"1,250",2', undefined, /Row 2, column 1 .* thousands/],
    ["a\tb\n1,250\t2", undefined, /Row 2, column 1 .* thousands/],
    ["a;b\n1.5;1\n2,5;1", undefined, /Row 3, column 1 .* decimal comma/],
    ['n,x\n"two\nlines",1\nb,oops', ["x"], /Row 4, column 2/],
    ["a,b\nx,y\n", undefined, /Row 2, column 1/],
    ["a,a\n1,2", ["a"], /both named/],
    ["weight,b\n1,2", ["wieght"], /Did you mean "weight"/],
    ["1,2,3", ["a"], /no header/],
    ["1,2,3", [4], /3 columns/],
    ["a,b\n", undefined, /no row of numbers/],
    ["\n \n", undefined, /empty/],
    ["\0\x01\x02\x03 binary", undefined, /binary/],
  ])("%j %j", (content, columns, reason) => {
    const { message } = refusalOf(() => read(content, columns));
    expect(message).toMatch(reason);
    expect(message).toContain("t.csv");
  });

  test("the place is where an editor would put the cursor", () => {
    expect(refusalOf(() => read("n,x\r\nä,1\r\n\r\nöö, oops\r\n", ["x"])).place).toEqual({
      file: write("t.csv", ""),
      line: 4,
      column: 5,
    });
  });
});

describe("properties", () => {
  test("numbers are rounded exactly as the engine rounds them", () => {
    const digits = fc.stringMatching(/^[0-9]{1,32}$/);
    const spelt = fc
      .tuple(digits, fc.nat(32), fc.integer({ min: -330, max: 300 }))
      .map(([all, at, power]) => `${all.slice(0, at)}.${all.slice(at)}e${power}`);
    const printed = fc
      .tuple(fc.double({ min: -1e6, max: 1e6, noNaN: true }), fc.nat(20))
      .map(([value, places]) => value.toExponential(places));
    const halfway = fc.bigInt(2n ** 52n, 2n ** 53n - 1n).map((whole) => `${whole}.5`);
    const number = new CellNumber();
    let withoutString = 0;
    const agrees = (text: string) => {
      if (number.readBytes(Buffer.from(text), 0, text.length)) withoutString++;
      else number.readText(text);
      return Object.is(number.value, Number(text));
    };
    fc.assert(fc.property(fc.oneof(spelt, printed, halfway), agrees), { seed: 1, numRuns: 8000 });
    expect(withoutString).toBeGreaterThan(2000);
  });

  test("what Papa Parse writes is read back, whatever the other columns hold", () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab1 ,;"\t\n\r|é.') });
    const rows = fc.array(fc.tuple(text, fc.double({ noNaN: true, noDefaultInfinity: true }), text, fc.integer()), {
      minLength: 1,
    });
    const dialect = fc.record({
      delimiter: fc.constantFrom(",", ";", "\t"),
      newline: fc.constantFrom("\n", "\r\n"),
      quotes: fc.boolean(),
    });
    const property = fc.property(rows, dialect, (data, options) => {
      const content = Papa.unparse({ fields: ["id", "x", "note", "k"], data }, options);
      expect(read(content, ["x", "k"]).rows).toEqual(data.map((row) => [row[1] + 0, row[3]]));
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });

  test("rows that straddle the read buffer are whole", () => {
    const data = Array.from({ length: 12_000 }, (_, i) => [i / 7, `${"x".repeat(i % 23)}\r\n"`, -i]);
    expect(read(Papa.unparse({ fields: ["a", "note", "b"], data }), [1, 3]).rows).toEqual(
      data.map((row) => [row[0], 0 + row[2]]),
    );
    const wide = Array.from({ length: 3 }, (_, i) => Array.from({ length: 12_000 }, (_, j) => (i + j) / 7));
    expect(read(Papa.unparse(wide)).rows).toEqual(wide);
  });
});
