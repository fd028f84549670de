import type { ReadContext, Selection } from "../data-file";
import { readBytes, type ByteSource } from "../files/byte-source";
import { hasNames, wantedNames } from "../select-columns";
import { commonestWidth, holdsNumbers, sampleOf, usualWidth, type SampleRow, type Split } from "./sample";
import { isSingleColumn } from "./single-column";
import type { Separator } from "./table";
import { TextRows } from "./text-rows";

/** The earlier ones are less likely to turn up inside a cell. */
const CANDIDATES: Separator[] = ["\t", ";", "|", ",", " "];
/** A row with more cells than this is not one number that was cut at its own commas or spaces. */
const MOST_DIGIT_GROUPS = 5;
const MOST_TITLES = 20;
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

/** The same for a table that is read whole, whose cells may all be text with spaces and digits in it. */
export function detectWholeSeparator(source: ByteSource, keys: string[] | undefined, warn: ReadContext["warn"]): Split {
  const start = readBytes(source, 0, 1 << 18);
  const splits = CANDIDATES.filter((separator) => separator !== " " && start.includes(separator)).map((separator) =>
    splitBy(source, separator),
  );
  const whole = splitBy(source, "");
  const isHeaded = (split: Split): boolean => {
    const width = commonestWidth(split.sample);
    const rows = split.sample.filter((row) => !row.isComment);
    const first = rows.findIndex((row) => row.cells.length === width);
    const body = rows.slice(first);
    return (
      width > 1 &&
      !holdsNumbers(body[0]) &&
      4 * body.filter((row) => row.cells.length === width).length >= 3 * body.length
    );
  };
  const isNamed = ({ sample }: Split): boolean => {
    const width = commonestWidth(sample);
    return sample.slice(0, MOST_TITLES).some(({ cells }) => cells.length === width && hasNames(cells, keys ?? []));
  };
  const headed = splits.filter(isHeaded);
  const named = headed.find(isNamed) ?? (isNamed(whole) && !splits.some(isNamed) ? whole : undefined);
  if (named) return named;
  // Text with a separator in every cell can split as evenly as the table does, but the header does not go along.
  const startOf = ({ sample }: Split): number => sample.findIndex((row) => row.cells.length === commonestWidth(sample));
  const [earliest] = headed.sort((a, b) => startOf(a) - startOf(b));
  if (earliest && startOf(earliest) === 0 && (meritOf(earliest, []) === 0 || isEvenWithText(earliest))) return earliest;
  const best = detectSeparator(source, keys, warn);
  const isByNumbers = best.separator !== "" && meritOf(best, []) > 0;
  if (isByNumbers && (best.separator !== " " || isSpacedTable(best))) return best;
  return earliest ?? (best.separator === " " ? whole : best);
}

/** Rows of numbers alone are left to the tests for decimal commas and for tabs that only align. */
function isEvenWithText({ sample }: Split): boolean {
  const width = sample[0].cells.length;
  return (
    sample.every(({ cells }) => cells.length === width) && sample.slice(1).some(({ kinds }) => kinds.includes("text"))
  );
}

/** Whether spaces part columns, and not the words of one column, as in "Plant 1". */
function isSpacedTable({ sample }: Split): boolean {
  const width = usualWidth(sample);
  const first = sample.findIndex(holdsNumbers);
  const body = sample.slice(first).filter((row) => !row.isComment);
  if (body.every((row) => !row.kinds.includes("text"))) return true;
  const isUncut = (row: SampleRow): boolean =>
    row.cells.some((cell, at) => row.kinds[at] === "text" && /[,;|]/.test(cell));
  return !body.every(isUncut) && (first === 0 || sample[first - 1].cells.length >= Math.max(2, width - 1));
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
