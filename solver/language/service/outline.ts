import type { SourceRange } from "../../model/diagnostic";
import type { ModelDocument } from "../document";
import type { Span, Statement } from "../syntax/tree";
import { excerpt } from "../wording";
import { blocksOf, intentOf, type SectionBlock } from "./blocks";

export interface OutlineItem {
  name: string;
  kind: "param" | "data" | "var" | "let" | "objective" | "constraint" | "option" | "section";
  /** The rest of the statement, shortened. */
  detail: string;
  range: SourceRange;
  /** The part of the range to select: the name. */
  nameRange: SourceRange;
  children: OutlineItem[];
}

function statementItem(statement: Statement, { text, lines }: ModelDocument): OutlineItem[] {
  const kind = intentOf(statement);
  const range = lines.rangeOf(statement);
  let named: Span | undefined = "name" in statement ? statement.name : undefined;
  if (kind === "objective")
    named = { start: statement.start, end: Math.min(statement.end, statement.start + "minimize".length) };
  if (kind === undefined || (!named && kind !== "constraint")) return [];
  const detail = excerpt(text, { start: named?.end ?? statement.start, end: statement.end }).replace(
    /^\s*[:=]?\s*/,
    "",
  );
  const name = named ? text.slice(named.start, named.end) : `line ${range.line}`;
  return [{ name, kind, detail, range, nameRange: named ? lines.rangeOf(named) : range, children: [] }];
}

function sectionItem(block: SectionBlock, document: ModelDocument): OutlineItem {
  return {
    name: block.header.section === "options" ? "options" : "subject to",
    kind: "section",
    detail: "",
    range: document.lines.rangeOf(block),
    nameRange: document.lines.rangeOf(block.header),
    children: block.entries.flatMap((entry) => statementItem(entry, document)),
  };
}

export function outline(document: ModelDocument): OutlineItem[] {
  return blocksOf(document).flatMap((block) =>
    block.kind === "block" ? sectionItem(block, document) : statementItem(block, document),
  );
}
