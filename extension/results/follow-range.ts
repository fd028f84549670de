import { distance } from "fastest-levenshtein";
import type { SourceRange } from "../../solver/model/diagnostic";

/** An edited line is still the same line while at most this share of it differs. */
const MOST_CHANGE = 0.5;
const LONGEST_COMPARED = 400;

/** Where a range of the text `before` is in the text `after`. Nothing if its line is gone. */
export function followRange(range: SourceRange, before: string, after: string): SourceRange | undefined {
  const [old, now] = [before, after].map((text) => text.split(/\r?\n/));
  const index = followLine(range.line - 1, old, now);
  if (index === undefined) return undefined;
  const line = index + 1;
  if (now[index] === old[range.line - 1]) return { ...range, line, endLine: range.endLine + line - range.line };
  return { line, column: now[index].search(/\S|$/) + 1, endLine: line, endColumn: now[index].length + 1 };
}

function followLine(index: number, old: string[], now: string[]): number | undefined {
  const text = old.at(index)?.trim();
  if (text === undefined) return undefined;
  const placesIn = (lines: string[]): number[] => lines.flatMap((line, k) => (line.trim() === text ? k : []));
  const same = placesIn(now);
  if (same.length > 0) return same.at(placesIn(old).indexOf(index)) ?? same.at(-1);

  // Only a line that is new can be this one edited. Any other is a neighbour that looks like it.
  const unchanged = new Set(old.map((line) => line.trim()));
  const head = text.slice(0, LONGEST_COMPARED);
  const [nearest] = now
    .map((line, k) => ({ k, line: line.trim() }))
    .filter(({ line }) => !unchanged.has(line))
    .map(({ k, line }) => ({ k, change: distance(head, line.slice(0, LONGEST_COMPARED)) / head.length }))
    .filter(({ change }) => change <= MOST_CHANGE)
    .sort((a, b) => a.change - b.change);
  return nearest?.k;
}
