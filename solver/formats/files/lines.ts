import { pollCancellation } from "../../model/cancellation";
import { Ascii } from "./ascii";

/** Visits each line that is not empty, with any mix of line ends, until `visit` returns false. */
export function forEachLine(text: string, visit: (line: string, number: number) => boolean): void {
  const lineEnd = /[\r\n]/g;
  for (let at = 0, number = 1; at < text.length;) {
    const code = text.charCodeAt(at);
    if (code === Ascii.LineFeed || code === Ascii.Return) {
      at += code === Ascii.Return && text.charCodeAt(at + 1) === Ascii.LineFeed ? 2 : 1;
      if (++number % 1024 === 0) pollCancellation();
      continue;
    }
    lineEnd.lastIndex = at;
    const end = lineEnd.test(text) ? lineEnd.lastIndex - 1 : text.length;
    if (!visit(text.slice(at, end), number)) return;
    at = end;
  }
}
