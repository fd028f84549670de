import { LineIndex } from "../../language/syntax/line-index";
import type { RelaxingEdit } from "../../model/relaxation";

/** The edits must not overlap. */
export function applyEdits(text: string, edits: RelaxingEdit[]): string {
  const lines = new LineIndex(text);
  const spans = edits.map(({ range, text: replacement }) => ({
    start: lines.offsetAt(range),
    end: lines.offsetAt({ line: range.endLine, column: range.endColumn }),
    replacement,
  }));
  let [result, copied] = ["", 0];
  for (const { start, end, replacement } of spans.sort((a, b) => a.start - b.start)) {
    result += text.slice(copied, start) + replacement;
    copied = end;
  }
  return result + text.slice(copied);
}
