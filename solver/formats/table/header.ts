import { hasNames } from "../select-columns";
import { MARK } from "./cell-number";
import { holdsNumbers, type SampleRow } from "./sample";
import type { TableShape } from "./table-shape";

export interface Header {
  /** Its index in the sample. */
  at: number;
  /** One for each cell of a row. */
  names: string[];
}

/** The row that has the wanted names if there is one, else the likeliest header, if any row looks like one. */
export function findHeader(shape: TableShape, wanted: string[], isWhole = false): Header | undefined {
  const { sample, firstSound } = shape;
  // Further down, only a row that is not data itself can be the header.
  const candidates = sample.flatMap((row, at) => {
    const names =
      at <= firstSound || !holdsNumbers(row)
        ? namesIn(row, shape, row.isComment && keepsHash(row, shape, wanted, isWhole))
        : undefined;
    return names ? [{ at, names }] : [];
  });
  const named = candidates.filter(({ names }) => hasNames(names, wanted));
  return named.findLast(({ at }) => at < firstSound) ?? named.at(0) ?? likeliest(candidates, shape);
}

/** The names that pandas gives to columns that have none. */
export function isCountFromZero(cells: string[]): boolean {
  return cells.every((cell, at) => cell === String(at));
}

/**
 * "# rooms" may be a name, or a comment sign and a name. The model's own spelling decides. Failing that, a whole table
 * keeps the sign unless its numbers are in NumPy's default format.
 */
function keepsHash({ cells }: SampleRow, shape: TableShape, wanted: string[], isWhole: boolean): boolean {
  if (shape.separator === " ") return false;
  const isWanted = (name: string): boolean => wanted.some((each) => hasNames([name], [each]));
  if (isWanted(cells[0])) return true;
  const isFromNumpy = /\d{18}e/.test(shape.sample.at(shape.firstSound)?.cells[0] ?? "");
  return isWhole && !isFromNumpy && !isWanted(uncommented(cells, false)[0]);
}

/** The row's cells as names of columns, if it has one for each. */
function namesIn(
  row: SampleRow,
  { sample, firstSound, width, filledWidth, numeric, separator }: TableShape,
  isLiteral: boolean,
): string[] | undefined {
  const names = row.isComment && !isLiteral ? uncommented(row.cells, separator === " ") : row.cells;
  if (names.length === width || separator === undefined) return names;
  // R leaves the column of row names out of the header.
  const hasRowNames = (separator === " " || separator === "\t") && numeric[0] > 0 && filledWidth === width;
  if (hasRowNames && names.length === width - 1 && width > 2) return ["", ...names];
  // Separators at the end of a line may be there or not. Any other difference would put names over the wrong cells.
  const touchesData = row.line + 1 >= (sample.at(firstSound)?.line ?? 0);
  return separator !== " " && !row.isComment && touchesData && names.length >= filledWidth ? names : undefined;
}

/** NumPy writes its header as a comment, but "#" alone is also a common name for a column. */
function uncommented(cells: string[], splitsAtSpaces: boolean): string[] {
  const first = cells[0].replace(/^[#%]+\s*/, "");
  if (first !== "") return [first, ...cells.slice(1)];
  return splitsAtSpaces ? cells.slice(1) : cells;
}

/** The row with the most names. A comment counts for a little less. */
function likeliest(candidates: Header[], shape: TableShape): Header | undefined {
  const meritOf = ({ at, names }: Header): number =>
    names.filter(Boolean).length - (shape.sample[at].isComment ? 0.5 : 0);
  let best: Header | undefined;
  for (const header of candidates.filter((candidate) => looksLikeHeader(candidate, shape))) {
    const gain = best ? meritOf(header) - meritOf(best) : 1;
    if (gain > 0 || (best && gain === 0 && mayBeTitle(best, header, shape))) best = header;
  }
  return best;
}

function looksLikeHeader({ at, names }: Header, shape: TableShape): boolean {
  const { sample, firstSound } = shape;
  const row = sample[at];
  if (at >= firstSound) return at === 0 && isPandasHeader(names, sample.slice(1));
  if (row.isComment) return at === firstSound - 1 && shape.firstDataRow() === firstSound;
  if (names.length > 1 && names[0] === "" && isCountFromZero(names.slice(1))) return true;
  const kinds = names.length > row.cells.length ? row.kinds : shape.kindsIn(row);
  return kinds.includes("text") && !kinds.includes("number");
}

/** 0, 1, 2, … above numbers that all have a decimal mark, as pandas writes floats. */
function isPandasHeader(names: string[], below: SampleRow[]): boolean {
  return (
    names.length >= 3 &&
    below.length >= 3 &&
    isCountFromZero(names) &&
    below.every((row) => !row.marks.includes(MARK.none))
  );
}

/** Single words right above more text are a header, and that text is then a row of data with a fault. */
function mayBeTitle(upper: Header, lower: Header, shape: TableShape): boolean {
  const row = shape.sample[upper.at];
  const isApart = shape.sample[lower.at].line > row.line + 1;
  return isApart || shape.separator === " " || !shape.fillsRow(row) || row.cells.some((cell) => /[\s:]/.test(cell));
}
