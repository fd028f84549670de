import type { ModelDocument } from "../document";
import type { SectionHeader, Span, Statement } from "../syntax/tree";

/** `subject to` or `options`, with the entries that follow it. */
export interface SectionBlock extends Span {
  kind: "block";
  header: SectionHeader;
  entries: Statement[];
}

/** What the statement is, or was meant to be if it is broken. */
export function intentOf(statement: Statement): Exclude<Statement["kind"], "broken"> | undefined {
  return statement.kind === "broken" ? statement.intended : statement.kind;
}

/** The statements in order, with each section's entries gathered under its header up to the next declaration. */
export function blocksOf({ statements }: ModelDocument): (SectionBlock | Statement)[] {
  const blocks: (SectionBlock | Statement)[] = [];
  for (const statement of statements) {
    const [last, intent] = [blocks.at(-1), intentOf(statement)];
    if (statement.kind === "section") {
      blocks.push({ kind: "block", header: statement, entries: [], start: statement.start, end: statement.end });
    } else if (last?.kind === "block" && (intent === "constraint" || intent === "option")) {
      last.entries.push(statement);
      last.end = statement.end;
    } else {
      blocks.push(statement);
    }
  }
  return blocks;
}
