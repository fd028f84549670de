import type { SettingValue } from "../../model/settings";
import { type ModelDocument, parseModel } from "../document";
import type { Span } from "../syntax/tree";
import { blocksOf, intentOf } from "./blocks";
import type { TextEdit } from "./text-edit";

const INDENT = "  ";

function edit({ lines }: ModelDocument, span: Span, text: string): TextEdit {
  return { range: lines.rangeOf(span), text };
}

/** New entries go after the last one of the last `options` section, indented like it, or else into a new section. */
function insertion(document: ModelDocument, entries: string[]): TextEdit {
  const { text, lines } = document;
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const section = blocksOf(document).findLast((block) => block.kind === "block" && block.header.section === "options");
  if (section?.kind !== "block") {
    const trailingLines = text.slice(text.trimEnd().length).match(/\r\n?|\n/g)?.length ?? 0;
    const gap = text.trim() === "" ? "" : lineEnd.repeat(Math.max(0, 2 - trailingLines));
    const added = ["options", ...entries.map((entry) => INDENT + entry), ""].join(lineEnd);
    return edit(document, { start: text.length, end: text.length }, gap + added);
  }
  const last = section.entries.at(-1);
  const lead = last && text.slice(lines.lineSpan(lines.lineAt(last.start)).start, last.start);
  const indent = lead?.trim() === "" ? lead : INDENT;
  const { end } = lines.lineSpan(lines.lineAt(section.end));
  return edit(document, { start: end, end }, entries.map((entry) => lineEnd + indent + entry).join(""));
}

/** The edits that make the model's `options` hold these values. They do not overlap, and leave comments alone. */
export function settingEdits(text: string, settings: Record<string, SettingValue | string>): TextEdit[] {
  const document = parseModel(text);
  const edits: TextEdit[] = [];
  const missing: string[] = [];
  for (const [key, value] of Object.entries(settings)) {
    const entries = document.statements.filter(
      (each) => intentOf(each) === "option" && "name" in each && each.name?.text === key,
    );
    if (entries.length === 0) missing.push(`${key} = ${value}`);
    for (const entry of entries) {
      edits.push(
        entry.kind === "option"
          ? edit(document, entry.value, String(value))
          : edit(document, entry, `${key} = ${value}`),
      );
    }
  }
  return missing.length > 0 ? [...edits, insertion(document, missing)] : edits;
}
