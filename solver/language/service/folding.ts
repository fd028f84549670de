import type { ModelDocument } from "../document";
import { blocksOf } from "./blocks";

export interface Fold {
  /** Both start at 1, and the last is included. */
  line: number;
  endLine: number;
  kind: "code" | "comment";
}

function commentRuns({ comments, lines, text }: ModelDocument): Fold[] {
  const runs: Fold[] = [];
  for (const { start } of comments) {
    const line = lines.lineAt(start);
    if (text.slice(lines.lineSpan(line).start, start).trim() !== "") continue;
    const last = runs.at(-1);
    if (last?.endLine === line - 1) last.endLine = line;
    else runs.push({ line, endLine: line, kind: "comment" });
  }
  return runs;
}

/** Sections, statements over several lines, and runs of comment lines. */
export function foldingRanges(document: ModelDocument): Fold[] {
  const code = blocksOf(document)
    .flatMap((block) => (block.kind === "block" ? [block, ...block.entries] : block))
    .map(({ start, end }): Fold => ({
      line: document.lines.lineAt(start),
      endLine: document.lines.lineAt(end),
      kind: "code",
    }));
  return [...code, ...commentRuns(document)]
    .filter(({ line, endLine }) => endLine > line)
    .sort((a, b) => a.line - b.line);
}
