import { posix } from "node:path";
import { DataError } from "../../model/data-source";
import { LIMITS } from "../../model/limits";
import { chooseName, type DataFile } from "../data-file";
import { attempt } from "../files/attempt";
import type { ZipArchive } from "../files/zip";
import { hasNames, wantedNames } from "../select-columns";
import { headerOf, readTable } from "../table/read-table";
import { holdsNumbers, sampleOf, type SampleRow } from "../table/sample";
import type { Table } from "../table/table";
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

/** An `.xlsx` workbook. Only saved values are read: no formula is ever evaluated. */
export function workbookFile(archive: ZipArchive): DataFile {
  const { sheets, partOfType } = readContents(archive);
  const names = sheets.map((sheet) => sheet.name);
  const visible = sheets.filter((sheet) => !sheet.isHidden);

  /** The first of these sheets that has numbers and the wanted columns, so that a cover sheet is passed over. */
  function open(candidates: Sheet[], wanted: string[]): OpenSheet {
    const shared: SharedParts = {
      strings: readStrings(archive, partOfType.get("sharedStrings")),
      isDateStyle: readDateStyles(archive, partOfType.get("styles")),
    };
    let fallback: OpenSheet | undefined;
    for (const { name, part } of candidates) {
      const table = readSheet(archive, part, shared);
      if (!table) continue;
      const sample = sampleOf(table.rows());
      const isNamed = wanted.length === 0 || sample.some((row) => hasNames(row.cells, wanted));
      if (isNamed && sample.some(holdsNumbers)) return { name, table, sample };
      if (!fallback?.sample.some(holdsNumbers)) fallback = { name, table, sample };
    }
    if (fallback) return fallback;
    throw new DataError(
      "no-data",
      candidates.length === 1 ? `The sheet ${quote(candidates[0].name)} is empty.` : "The workbook is empty.",
    );
  }

  return {
    names: () => names,
    columnNames() {
      const sheet = attempt(() => open(visible, []));
      return (sheet && attempt(() => headerOf(sheet.table, sheet.sample))) ?? [];
    },
    read(selection, context) {
      const chosen = selection.name === undefined ? undefined : chooseName(names, selection.name, "sheet");
      const candidates = chosen === undefined ? visible : sheets.filter((sheet) => sheet.name === chosen).slice(0, 1);
      const { name, table, sample } = open(candidates, wantedNames(selection.columns));
      const others = candidates.map((sheet) => sheet.name).filter((other) => other !== name);
      if (others.length > 0)
        context.warn("guessed-reading", `The sheet ${quote(name)} is read, not ${listOf(others)}. Choose with name.`);
      try {
        return readTable(table, sample, selection.columns, context);
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
        // The place is dropped, since a row of a sheet is nothing that an editor could open.
        throw new DataError(error.code, `Sheet ${quote(name)}: ${error.message}`, error.argument);
      }
    },
  };
}

function readContents(archive: ZipArchive): { sheets: Sheet[]; partOfType: Map<string, string> } {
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
  visitXml(archive, "xl/workbook.xml", {
    open(element, attributes) {
      if (element !== "sheet") return;
      const { name = "", state = "visible" } = attributes;
      const part = worksheets.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1]);
      if (part) sheets.push({ name, part, isHidden: state !== "visible" });
    },
  });
  return { sheets, partOfType };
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
