/** Visits each line of a text with any mix of line ends, until `visit` returns false. */
export function forEachLine(text: string, visit: (line: string, number: number) => boolean): void {
  const lineEnd = /\r\n?|\n/g;
  for (let start = 0, number = 1; start < text.length; number++) {
    const found = lineEnd.test(text);
    const next = found ? lineEnd.lastIndex : text.length;
    const endLength = !found ? 0 : next - start > 1 && text.startsWith("\r\n", next - 2) ? 2 : 1;
    if (!visit(text.slice(start, next - endLength), number)) return;
    start = next;
  }
}
