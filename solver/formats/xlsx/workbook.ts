import { posix } from "node:path";
import { DataError } from "../../model/data-source";
import { LIMITS } from "../../model/limits";
import type { TableContent } from "../columns/table-content";
import { chooseName, type DataFile, type ReadContext, type Selection } from "../data-file";
import { attempt } from "../files/attempt";
import type { ZipArchive } from "../files/zip";
import { hasNames, wantedNames } from "../select-columns";
import { readColumns } from "../table/read-columns";
import { readMatrix } from "../table/read-matrix";
import { holdsNumbers, sampleOf, type SampleRow } from "../table/sample";
import type { Table } from "../table/table";
import { headerOf } from "../table/whole-layout";
import { listOf, quote } from "../wording";
import { readSheet, type SharedParts } from "./sheet";
import { RichText, visitXml } from "./xml";

interface Sheet {
  name: string;
  part: string;
  isHidden: boolean;
}

interface OpenSheet {
  name: string;
  table: Table;
  sample: SampleRow[];
}

/** What the right sheet has. */
interface Wanted {
  names: string[];
  numbers: boolean;
}

/** An `.xlsx` workbook. Only saved values are read: no formula is ever evaluated. */
export function workbookFile(archive: ZipArchive): DataFile {
  const { sheets, partOfType, isFrom1904 } = readContents(archive);
  const names = sheets.map((sheet) => sheet.name);
  const visible = sheets.filter((sheet) => !sheet.isHidden);

  /** The first of these sheets that has what is wanted, so that a cover sheet is passed over. */
  function open(candidates: Sheet[], wanted: Wanted): OpenSheet {
    const shared: SharedParts = {
      strings: readStrings(archive, partOfType.get("sharedStrings")),
      isDateStyle: readDateStyles(archive, partOfType.get("styles")),
      isFrom1904,
    };
    let fallback: OpenSheet | undefined;
    for (const { name, part } of candidates) {
      const table = readSheet(archive, part, shared);
      if (!table) continue;
      const sample = sampleOf(table.rows());
      const isNamed = wanted.names.length === 0 || sample.some((row) => hasNames(row.cells, wanted.names));
      if (isNamed && (!wanted.numbers || sample.some(holdsNumbers))) return { name, table, sample };
      if (!fallback?.sample.some(holdsNumbers)) fallback = { name, table, sample };
    }
    if (fallback) return fallback;
    throw new DataError(
      "no-data",
      candidates.length === 1 ? `The sheet ${quote(candidates[0].name)} is empty.` : "The workbook is empty.",
    );
  }

  /** Reads the sheet that the selection names or suggests, and names that sheet in every error. */
  function withSheet<Result>(
    { name: asked }: Selection,
    wanted: Wanted,
    context: ReadContext,
    read: (sheet: OpenSheet) => Result,
  ): Result {
    const chosen = asked === undefined ? undefined : chooseName(names, asked, "sheet");
    const candidates = chosen === undefined ? visible : sheets.filter((sheet) => sheet.name === chosen).slice(0, 1);
    const sheet = open(candidates, wanted);
    const others = candidates.map(({ name }) => name).filter((other) => other !== sheet.name);
    if (others.length > 0)
      context.warn(
        "guessed-reading",
        `The sheet ${quote(sheet.name)} is read, not ${listOf(others)}. Choose with name.`,
      );
    try {
      return read(sheet);
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      // The place is dropped, since a row of a sheet is nothing that an editor could open.
      throw new DataError(error.code, `Sheet ${quote(sheet.name)}: ${error.message}`, error.argument);
    }
  }

  return {
    header: "maybe",
    names: () => names,
    columnNames: () => attempt(() => headerOf(open(visible, { names: [], numbers: true }).sample, undefined)) ?? [],
    read: (selection, context) =>
      withSheet(selection, { names: wantedNames(selection.columns), numbers: true }, context, ({ table, sample }) =>
        readMatrix(table, sample, selection, context),
      ),
    readTable(selection, context) {
      const { keys = [] } = selection;
      return withSheet(selection, { names: keys, numbers: keys.length === 0 }, context, ({ name, table, sample }) =>
        inSheet(name, readColumns(table, sample, selection, context)),
      );
    },
  };
}

function inSheet(name: string, content: TableContent): TableContent {
  return { ...content, describe: (row, column) => `Sheet ${quote(name)}: ${content.describe(row, column)}` };
}

function readContents(archive: ZipArchive): { sheets: Sheet[]; partOfType: Map<string, string>; isFrom1904: boolean } {
  const worksheets = new Map<string | undefined, string>();
  const partOfType = new Map<string, string>();
  visitXml(archive, "xl/_rels/workbook.xml.rels", {
    open(element, { Id: id, Type: typeAddress = "", Target: target }) {
      if (element !== "Relationship" || target === undefined) return;
      const [type, part] = [posix.basename(typeAddress), posix.resolve("/xl", target).slice(1)];
      if (type === "worksheet") worksheets.set(id, part);
      else if (archive.has(part)) partOfType.set(type, part);
    },
  });
  const sheets: Sheet[] = [];
  let isFrom1904 = false;
  visitXml(archive, "xl/workbook.xml", {
    open(element, attributes) {
      if (element === "workbookPr") isFrom1904 = /^(1|true)$/.test(attributes.date1904 ?? "");
      if (element !== "sheet") return;
      const { name = "", state = "visible" } = attributes;
      const part = worksheets.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1]);
      if (part) sheets.push({ name, part, isHidden: state !== "visible" });
    },
  });
  return { sheets, partOfType, isFrom1904 };
}

function readStrings(archive: ZipArchive, part: string | undefined): string[] {
  const strings: string[] = [];
  if (!part) return strings;
  const richText = new RichText();
  visitXml(archive, part, {
    open: (element) => richText.open(element),
    close(element, text) {
      richText.close(element, text);
      if (element === "si" && strings.push(richText.take()) > LIMITS.sheetCells) {
        throw new DataError("data-too-large", "The workbook holds too much text. Save the sheet as CSV.");
      }
    },
  });
  return strings;
}

function readDateStyles(archive: ZipArchive, part: string | undefined): boolean[] {
  const isDateStyle: boolean[] = [];
  if (!part) return isDateStyle;
  const codes = new Map<string, string>();
  let inCellStyles = false;
  visitXml(archive, part, {
    open(element, { numFmtId: id = "0", formatCode = "" }) {
      if (element === "numFmt") codes.set(id, formatCode);
      else if (element === "cellXfs") inCellStyles = true;
      else if (element === "xf" && inCellStyles) isDateStyle.push(isDateFormat(Number(id), codes.get(id)));
    },
    close: (element) => (inCellStyles &&= element !== "cellXfs"),
  });
  return isDateStyle;
}

/** Built-in formats go by their number. In a custom one, letters in quotes or brackets, or after an escape, are only text. */
function isDateFormat(id: number, code: string | undefined): boolean {
  if (code !== undefined)
    return /[dmyhs]/i.test(code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|Standard/g, ""));
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
}
