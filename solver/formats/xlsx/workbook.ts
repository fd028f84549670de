import { posix } from "node:path";
import { DataError } from "../../model/data-source";
import { chooseName, type DataFile } from "../data-file";
import { attempt } from "../files/attempt";
import type { ZipArchive } from "../files/zip";
import { headerOf, readTable } from "../table/read-table";
import { sampleOf } from "../table/sample";
import type { Table } from "../table/table";
import { listOf, quote } from "../wording";
import { readSheet, type SharedParts } from "./sheet";
import { RichText, visitXml } from "./xml";

interface Sheet {
  name: string;
  part: string;
  isHidden: boolean;
}

/** An `.xlsx` workbook. Only saved values are read: no formula is ever evaluated. */
export function workbookFile(archive: ZipArchive): DataFile {
  const { sheets, partOfType } = readContents(archive);
  const names = sheets.map((sheet) => sheet.name);

  /** The named sheet, or the first visible one with anything on it. */
  function open(name: string | undefined, warn?: (code: string, message: string) => void): Table {
    const wanted = name === undefined ? undefined : chooseName(names, name, "sheet");
    const candidates = sheets.filter((sheet) => (wanted === undefined ? !sheet.isHidden : sheet.name === wanted));
    const shared: SharedParts = {
      strings: readStrings(archive, partOfType.get("sharedStrings")),
      isDateStyle: readDateStyles(archive, partOfType.get("styles")),
    };
    for (const [at, sheet] of candidates.entries()) {
      const table = readSheet(archive, sheet.part, shared);
      if (!table) continue;
      const others = candidates.slice(at + 1).map((other) => other.name);
      if (others.length > 0)
        warn?.("guessed-reading", `The sheet ${quote(sheet.name)} is read, not ${listOf(others)}. Choose with name.`);
      return table;
    }
    throw new DataError(
      "no-data",
      wanted === undefined ? "The workbook is empty." : `The sheet ${quote(wanted)} is empty.`,
    );
  }

  return {
    names: () => names,
    columnNames: () => attempt(() => headerOf(...withSample(open(undefined)))) ?? [],
    read({ name, columns }, context) {
      try {
        return readTable(...withSample(open(name, context.warn)), columns, context);
      } catch (error) {
        // A row of a sheet is no place that an editor could open.
        throw error instanceof DataError ? new DataError(error.code, error.message, error.argument) : error;
      }
    },
  };
}

function withSample(table: Table): Parameters<typeof headerOf> {
  return [table, sampleOf(table.rows())];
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
      if (element === "si") strings.push(richText.take());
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
