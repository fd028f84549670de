import { errorAt, type ReadContext, type Selection } from "../data-file";
import { readBytes, type ByteSource } from "../files/byte-source";
import { hasNames, wantedNames } from "../select-columns";
import { quote } from "../wording";
import { holdsNumbers, sampleOf, usualWidth, type SampleRow } from "./sample";
import type { Separator } from "./table";
import { TextRows } from "./text-rows";

/** The earlier ones are less likely to turn up inside a cell. */
const CANDIDATES: Separator[] = ["\t", ";", "|", ",", " "];
/** Numbers that another separator would have kept apart, or a number with that separator stuck to it. */
const MISCUT = /^(?=.*\d)(?=.*[\s;|,])[\d\s;|,.eE+-]+$/;
/** Nobody writes the integers -0 or 05. */
const SURELY_DECIMAL = /^-0,|,0\d/;

export interface Split {
  separator: Separator;
  sample: SampleRow[];
}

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
  const mayBeInNumbers = (best.separator === "," || best.separator === " ") && usualWidth(best.sample) <= 5;
  return mayBeInNumbers ? settleSingleColumn(best, splitBy(source, ""), columns, warn) : best;
}

/** Zero if the separator does not split the rows of numbers. */
function meritOf({ separator, sample }: Split, wanted: string[]): number {
  const width = usualWidth(sample);
  const first = sample.findIndex((row) => holdsNumbers(row) && row.cells.length === width);
  const body = sample.slice(first).filter((row) => !row.isComment);
  if (width < 2 || 2 * body.filter(holdsNumbers).length < body.length) return 0;
  // A title can have as many words as the table has columns, so words prove nothing.
  const above = sample[first - 1]?.cells ?? [];
  const isAlignedByTabs =
    separator === "\t" && above.slice(above.findIndex(Boolean), above.findLastIndex(Boolean)).includes("");
  const hasHeader = separator !== " " && above.length === width && !isAlignedByTabs;
  const isNamed = sample.slice(0, first + 1).some((row) => row.cells.length === width && hasNames(row.cells, wanted));
  const isMiscut = (row: SampleRow): boolean =>
    row.cells.some((cell, at) => row.kinds[at] !== "number" && cell.length < 200 && MISCUT.test(cell));
  const isClean = 2 * body.filter(isMiscut).length < body.length;
  const isEven = !isAlignedByTabs && body.every((row) => row.cells.length === width);
  return 1 + (isNamed ? 8 : 0) + (hasHeader ? 4 : 0) + (isClean ? 2 : 0) + (isEven ? 1 : 0);
}

/** Lines such as `1,5` are two whole numbers, or one number with a decimal comma. `1 500` is the same. */
function settleSingleColumn(
  split: Split,
  whole: Split,
  columns: Selection["columns"],
  warn: ReadContext["warn"],
): Split {
  const first = whole.sample.findIndex(holdsNumbers);
  const body = whole.sample.slice(first).filter((row) => !row.isComment);
  const splitLines = new Set(
    split.sample.filter((row) => row.kinds.filter((kind) => kind === "number").length > 1).map((row) => row.line),
  );
  if (first < 0 || whole.sample.some((row) => !row.isComment && !holdsNumbers(row) && splitLines.has(row.line)))
    return split;
  const heading = first > 0 ? whole.sample[first - 1] : undefined;

  if (heading && hasNames(heading.cells, wantedNames(columns))) return whole;
  const headingWidth = split.sample.find((row) => row.line === heading?.line)?.cells.length;
  if (headingWidth === usualWidth(split.sample) || columns?.some((column) => column !== 1)) return split;

  const example = body.find((row) => row.cells[0].includes(split.separator)) ?? body[0];
  const isUneven = body.some((row) => holdsNumbers(row) && !row.cells[0].includes(split.separator));
  const isDecimal = body.some((row) => SURELY_DECIMAL.test(row.cells[0]));
  const doubt = `Row ${example.line}, column 1: ${quote(example.cells[0])} may be one number or several.`;
  if (heading && (isDecimal || isUneven)) return whole;
  if (heading) {
    const advice = "Select the column by its name if there is one column; if there are more, give each a name.";
    throw errorAt("ambiguous-data", `${doubt} ${advice}`, example.line);
  }
  if (split.separator === ",") {
    const reading = isDecimal ? "one column with decimal commas" : "columns with commas between them";
    warn("guessed-reading", `${doubt} The file is read as ${reading}. A header would settle it.`);
  }
  return isDecimal ? whole : split;
}
