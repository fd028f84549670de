import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { createDataSource } from "../../solver/formats/data-source";
import { FIXTURES, load, refusalOf, scratchFolder, table } from "./scratch";

const { folder, write } = scratchFolder();
const read = (content: string | Uint8Array, selection = {}) => table(write("t.csv", content), selection);

const PLANTS = {
  plant: ["Porto", "Malmö", "Le Havre, quai 2"],
  capacity: [120, 80, 45],
  cost: [1.5, null, -0.25],
  open: [1, 0, 1],
  region: ["South", null, "South"],
  since: ["2020-01-31", "2021-06-01", "1999-12-24"],
};
const CSV = readFileSync(join(FIXTURES, "plants.csv"), "utf8");

describe("one data frame gives one table", () => {
  const codecs = ["none", "snappy", "gzip", "brotli", "zstd", "lz4", "filtered"];
  test.each(["plants.csv", "plants.xlsx", ...codecs.map((codec) => `plants-${codec}.parquet`)])("%s", (file) => {
    const { named, warnings, loaded } = table(file);
    expect({ named, warnings }).toEqual({ named: PLANTS, warnings: [] });
    expect(loaded.locate(1, 2).description).toMatch(/^plants.*: Row [23], column 3 \("cost"\)$/);
    expect(load(file, { columns: ["open", "Capacity"] }).rows).toEqual([
      [1, 120],
      [0, 80],
      [1, 45],
    ]);
    expect(refusalOf(() => load(file, { columns: ["cost"] })).message).toMatch(/column 3 \("cost"\) is empty/);
  });

  const records = [0, 1, 2].map((row) =>
    Object.fromEntries(Object.entries(PLANTS).map(([name, cells]) => [name, cells[row]])),
  );
  test.each([
    ["records", records],
    [
      "records that leave out empty cells",
      records.map((record) => Object.fromEntries(Object.entries(record).filter(([, cell]) => cell !== null))),
    ],
    ["columns", PLANTS],
    ["rows", [Object.keys(PLANTS), ...records.map(Object.values)]],
  ])("JSON %s", (_, value) => {
    expect(table(write("t.json", JSON.stringify(value))).named).toEqual(PLANTS);
  });

  const german = Papa.unparse(Papa.parse(CSV.trim()).data, { delimiter: ";" }).replace(/(\d)\.(\d)/g, "$1,$2");
  test.each(
    Object.entries({
      "decimal commas": german,
      "Windows-1252": Buffer.from(german, "latin1"),
      "UTF-16": Buffer.from(`\ufeff${CSV}`, "utf16le"),
      "accents apart from their letters": CSV.normalize("NFD"),
      gzip: gzipSync(CSV),
      "every cell quoted": Papa.unparse(Papa.parse(CSV.trim()).data, { quotes: true }),
      "a title and padding": `Plants 2024\n\n${CSV.replaceAll("Porto", " Porto\u00a0")}\n,,,,,\n`,
      "a no-break space in a label": CSV.replace("Le Havre", "Le\u00a0Havre"),
      "NA for a missing number": CSV.replace("80,", "80,NA"),
    }),
  )("%s", (_, content) => {
    expect(read(content)).toMatchObject({ named: PLANTS, warnings: [] });
  });
});

describe("a table needs no numbers", () => {
  const REGIONS = { plant: ["Plant 1", "Plant 2"], region: ["Zone 7", "NA"] };
  test.each([
    "plant,region\nPlant 1,Zone 7\nPlant 2,NA",
    "plant;region\nPlant 1;Zone 7\nPlant 2;NA",
    "plant\tregion\nPlant 1\tZone 7\nPlant 2\tNA",
    "Our plants\n\nplant,region\nPlant 1,Zone 7\nPlant 2,NA",
    "Our plants,\n,\nplant,region\nPlant 1,Zone 7\nPlant 2,NA",
  ])("%j", (content) => {
    expect(read(content)).toMatchObject({ named: REGIONS, warnings: [] });
    expect(read(content, { keys: ["plant"] })).toMatchObject({ named: REGIONS, warnings: [] });
  });

  test.each([
    ["plant\nPlant 1\nPlant 2", { plant: ["Plant 1", "Plant 2"] }],
    ["plant\nLe Havre\nOslo", { plant: ["Le Havre", "Oslo"] }],
    ["plant,zone\nPorto,Zone 1\nOslo,Zone 2", { plant: ["Porto", "Oslo"], zone: ["Zone 1", "Zone 2"] }],
    ["plant;town\na;Oslo, NO\nb;Lyon, FR", { plant: ["a", "b"], town: ["Oslo, NO", "Lyon, FR"] }],
    ["plant,x\na,\nb,\nc,\nd,2", { plant: ["a", "b", "c", "d"], x: [null, null, null, 2] }],
    ["plant x\na 1\nb 2", { plant: ["a", "b"], x: [1, 2] }],
    ["# rooms,price\n2,1.5\n3,2.5", { "# rooms": [2, 3], price: [1.5, 2.5] }],
    [",x\nPorto,1\nOslo,2", { "": ["Porto", "Oslo"], x: [1, 2] }],
    ['a,b\n"1,250",x\n"1,000,000",y', { a: [1250, 1e6], b: ["x", "y"] }],
  ])("%j", (content, named) => {
    expect(read(content)).toMatchObject({ named, warnings: [] });
  });

  test("one column with commas in it is told by its key", () => {
    expect(read("name\nDoe, J\nRoe, R", { keys: ["name"] }).named).toEqual({ name: ["Doe, J", "Roe, R"] });
    expect(read("name\nDoe, J\nRoe, R").warnings).toEqual([expect.stringMatching(/Row 1.*title/)]);
  });
});

describe("the header", () => {
  const PIVOT = "plant,2020,2021\na,1,2\nb,3,4";
  test("of years is settled by the key or by header, and is otherwise a guess", () => {
    const named = { plant: ["a", "b"], 2020: [1, 3], 2021: [2, 4] };
    expect(read(PIVOT, { keys: ["plant"] })).toMatchObject({ named, warnings: [] });
    expect(read(PIVOT, { header: true })).toMatchObject({ named, warnings: [] });
    expect(read(PIVOT)).toMatchObject({ named, warnings: [expect.stringMatching(/Row 1 is taken for the header/)] });
    expect(read(PIVOT, { header: false })).toMatchObject({ loaded: { rows: 3, hasHeader: false }, warnings: [] });
  });

  test("may be absent", () => {
    expect(read("a,1.5\nb,2.5")).toMatchObject({
      cells: [
        ["a", "b"],
        [1.5, 2.5],
      ],
      loaded: { hasHeader: false },
    });
    expect(read("a,p\nb,q", { header: false }).cells).toEqual([
      ["a", "b"],
      ["p", "q"],
    ]);
    expect(table("csr.npz").cells[0]).toEqual([1.5, 0, -7, 0]);
  });

  test("is refused where the format leaves no choice", () => {
    expect(refusalOf(() => load("rows.npy", { header: true })).argument).toBe("header");
    expect(refusalOf(() => table("plants-none.parquet", { header: false })).argument).toBe("header");
  });
});

describe("cells", () => {
  test("a slip in the last row makes its column text, and can be found", () => {
    const { loaded, cells } = read(`id,x\n${"ä,1.50\n".repeat(3000)}\nöö, 12 kg\n`);
    expect([cells[1][0], cells[1][3000]]).toEqual(["1.50", "12 kg"]);
    const firstText = { row: 3000, reason: 'holds "12 kg", which is not a number' };
    expect(loaded.columns[1]).toMatchObject({ isMostlyNumbers: true, firstText });
    expect(loaded.columns[0]).toMatchObject({ isMostlyNumbers: false, texts: ["ä", "öö"] });
    const file = join(folder, "t.csv");
    expect(loaded.locate(3000, 1)).toEqual({
      description: `${file}: Row 3003, column 2 ("x")`,
      place: { file, line: 3003, column: 5 },
    });
  });

  test("amounts with a currency sign are not taken for categories", () => {
    expect(read("id,x,y\np,$5.50,1\nq,$7,2").loaded.columns[1]).toMatchObject({ kind: "text", isMostlyNumbers: true });
  });

  test("an ambiguous column does not stop the others", () => {
    const { loaded, named } = read('a,b\n"1,250",2');
    expect(named.b).toEqual([2]);
    expect(loaded.columns[0]).toMatchObject({ firstText: { row: 0, reason: expect.stringMatching(/thousands/) } });
  });

  test("numbers as labels keep the digits that tell them apart", () => {
    const { labels, named } = read(
      "zip,id,n,flag\n99999,1152921504606846977,1.0,True\n01234,1152921504606846978,2,False",
    );
    expect([0, 1, 2, 3].map(labels)).toEqual([
      ["99999", "01234"],
      ["1152921504606846977", "1152921504606846978"],
      ["1", "2"],
      ["True", "False"],
    ]);
    expect(named.zip).toEqual([99999, 1234]);
  });

  test("Parquet's other types", () => {
    const { named, labels } = table("kinds.parquet");
    expect(named).toMatchObject({
      price: [0.3, -12.05],
      at: ["2024-01-05 12:30:00", null],
      day: ["2024-02-29", null],
      list: ["(a list)", "(a list)"],
      single: [0.5, null],
    });
    expect([labels(0), labels(2)]).toEqual([
      ["1152921504606846977", "1152921504606846978"],
      ["01234", "99999"],
    ]);
  });

  test.each([
    ["a,b\np,1\n,\nq,2", /row 3 is left out/],
    ["id,x,y\n,-,kg\np,1,2\nq,3,4", /Row 2 has no number/],
    ["a,b\np,1\nTotal,1", /Row 3 is labelled "Total"/],
    ["a,b,c\np,1,x\nq,2\nr,3,y", /Row 3 has 2 cells/],
  ])("%j gets a warning", (content, warning) => {
    expect(read(content).warnings).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    ["a,b\np,1\nq,r,2\ns,3", /Row 3, column 3/],
    ["a,b\np,x\nq,r,y\ns,z", /Row 3, column 3/],
    ["a,b\n", /no row/],
    ["", /empty/],
  ])("%j is refused", (content, reason) => {
    expect(refusalOf(() => read(content)).message).toMatch(reason);
  });

  test("a file's unsaved text is read, and located, in its place", () => {
    const file = write("t.csv", "a,b\np,1");
    const loaded = createDataSource({ modelFile: file, unsaved: { [file]: "a,b\nlonger,2" } }).table({ path: file });
    expect([loaded.textOf(0).texts, loaded.locate(0, 1).place?.column]).toEqual([["longer"], 8]);
  });

  test("what Papa Parse writes is read back", () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab1 ,;"\t\n|é.') }).map((cell) => `k${cell}`.trim());
    const number = fc.option(fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0));
    const dialect = fc.record({ delimiter: fc.constantFrom(",", ";", "\t"), quotes: fc.boolean() });
    const property = fc.property(
      fc.array(fc.tuple(text, number, text), { minLength: 1, maxLength: 200 }),
      dialect,
      (data, options) => {
        const { cells, loaded } = read(Papa.unparse({ fields: ["id", "x", "note"], data }, options));
        expect(cells).toEqual([0, 1, 2].map((column) => data.map((row) => row[column])));
        expect(loaded.textOf(0).texts).toEqual([...new Set(data.map(([id]) => id))]);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 300 });
  });

  test("many distinct texts keep their codes", () => {
    const ids = Array.from({ length: 60_000 }, (_, row) => `${row % 3 ? "id" : "é"}${(row * 7919) % 30_000}`);
    const { cells, loaded } = read(`id,x\n${ids.map((id) => `${id},1`).join("\n")}`);
    expect(cells[0]).toEqual(ids);
    expect(loaded.textOf(0).texts.length).toBe(new Set(ids).size);
  });
});

describe("a workbook that a script wrote", () => {
  test("formulas with no saved result are not a header", () => {
    expect(refusalOf(() => load("scripted.xlsx", { name: "Formulas" })).message).toMatch(/Row 1, column 1 .*formula/);
    expect(table("scripted.xlsx", { name: "Formulas" }).warnings).toEqual(
      Array(2).fill(expect.stringMatching(/Row 1.*formula/)),
    );
  });

  test("pandas' header and a row of missing values get a warning", () => {
    expect(load("scripted.xlsx", { name: "Counted" }).warnings).toEqual([expect.stringMatching(/may be a header/)]);
    expect(load("scripted.xlsx", { name: "Counted", header: true })).toMatchObject({
      rows: [
        [5, 6],
        [7, 8],
      ],
      warnings: [],
    });
    expect(load("scripted.xlsx", { name: "Gap" }).warnings).toEqual([expect.stringMatching(/row 3 is left out/)]);
  });
});
