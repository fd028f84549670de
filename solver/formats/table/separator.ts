import type { ReadContext, Selection } from "../data-file";
import { readBytes, type ByteSource } from "../files/byte-source";
import { hasNames, wantedNames } from "../select-columns";

import { holdsNumbers, sampleOf, usualWidth, type SampleRow, type Split } from "./sample";
import { isSingleColumn } from "./single-column";
import type { Separator } from "./table";
import { TextRows } from "./text-rows";

/** The earlier ones are less likely to turn up inside a cell. */
const CANDIDATES: Separator[] = ["\t", ";", "|", ",", " "];
/** A row with more cells than this is not one number that was cut at its own commas or spaces. */
const MOST_DIGIT_GROUPS = 5;
/** Numbers that another separator would have kept apart, or a number with that separator stuck to it. */
const MISCUT = /^(?=.*\d)(?=.*[\s;|,])[\d\s;|,.eE+-]+$/;

export function splitBy(source: ByteSource, separator: Separator): Split {
  return { separator, sample: sampleOf(new TextRows(source, separator)) };
}

/** Finds the separator that makes the most sense of a table's first rows. */
export function detectSeparator(source: ByteSource, columns: Selection["columns"], warn: ReadContext["warn"]): Split {
  const start = readBytes(source, 0, 1 << 18);
  const present = CANDIDATES.filter(
    (separator) => start.includes(separator) || (separator === " " && start.includes("\t")),
  );
  const splits = present.map((separator) => splitBy(source, separator));
  const ranked = splits
    .map((split) => ({ split, merit: meritOf(split, wantedNames(columns)) }))
    .sort((a, b) => b.merit - a.merit);
  if (!(ranked[0]?.merit > 0)) {
    const whole = splitBy(source, "");
    // With no number anywhere, the likeliest separator gives the most useful error.
    return whole.sample.some(holdsNumbers)
      ? whole
      : (splits.find(({ sample }) => sample.at(-1)?.cells[1] !== undefined) ?? whole);
  }
  const best = ranked[0].split;
  if ((best.separator !== "," && best.separator !== " ") || usualWidth(best.sample) > MOST_DIGIT_GROUPS) return best;
  const whole = splitBy(source, "");
  return isSingleColumn(best, whole.sample, columns, warn) ? whole : best;
}

/** Zero if the separator does not split the rows of numbers. */
function meritOf({ separator, sample }: Split, wanted: string[]): number {
  const width = usualWidth(sample);
  const first = sample.findIndex((row) => holdsNumbers(row) && row.cells.length === width);
  const body = sample.slice(first).filter((row) => !row.isComment);
  if (width < 2 || 2 * body.filter(holdsNumbers).length < body.length) return 0;

  const above = sample[first - 1]?.cells ?? [];
  const isAlignedByTabs =
    separator === "\t" && above.slice(above.findIndex(Boolean), above.findLastIndex(Boolean)).includes("");
  // A title can have as many words as the table has columns, so words prove nothing.
  const hasHeader = separator !== " " && above.length === width && !isAlignedByTabs;
  const isNamed = sample.slice(0, first + 1).some((row) => row.cells.length === width && hasNames(row.cells, wanted));
  const isMiscut = (row: SampleRow): boolean =>
    row.cells.some((cell, at) => row.kinds[at] !== "number" && cell.length < 200 && MISCUT.test(cell));
  const isClean = 2 * body.filter(isMiscut).length < body.length;
  const isEven = !isAlignedByTabs && body.every((row) => row.cells.length === width);
  // Each sign outweighs all the later ones together.
  return 1 + (isNamed ? 8 : 0) + (hasHeader ? 4 : 0) + (isClean ? 2 : 0) + (isEven ? 1 : 0);
}
