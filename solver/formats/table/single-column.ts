import { errorAt, type ReadContext, type Selection } from "../data-file";
import { hasNames, wantedNames } from "../select-columns";
import { quote } from "../wording";
import { holdsNumbers, usualWidth, type SampleRow, type Split } from "./sample";

/** Nobody writes the integers -0 or 05. */
const SURELY_DECIMAL = /^-0,|,0\d/;

/**
 * Lines such as `1,5` or `1 500` hold two whole numbers, or one number. `lines` are the same rows as the split's, uncut.
 * @throws DataError if the two are equally likely
 */
export function isSingleColumn(
  split: Split,
  lines: SampleRow[],
  columns: Selection["columns"],
  warn: ReadContext["warn"],
): boolean {
  const first = lines.findIndex(holdsNumbers);
  if (first < 0 || hasSurelySeveralNumbers(split, lines)) return false;
  const above = first > 0 ? lines[first - 1] : undefined;
  if (above && hasNames(above.cells, wantedNames(columns))) return true;
  if (columns?.some((column) => column !== 1)) return false;

  const body = lines.slice(first).filter(holdsNumbers);
  const example = body.find((row) => row.cells[0].includes(split.separator)) ?? body[0];
  const isDecimal = body.some((row) => SURELY_DECIMAL.test(row.cells[0]));
  const doubt = `Row ${example.line}, column 1: ${quote(example.cells[0])} may be one number or several.`;
  const guess = (advice: string): boolean => {
    const reading = isDecimal ? "one column with decimal commas" : "columns with commas between them";
    if (split.separator === ",") warn("guessed-reading", `${doubt} The file is read as ${reading}. ${advice}`);
    return isDecimal;
  };
  if (split.sample.find((row) => row.line === above?.line)?.cells.length === usualWidth(split.sample)) {
    // "a,b" names two columns, but "Mass, kg" may name one.
    return above?.cells[0].includes(", ") ? guess("Selecting by name would settle it.") : false;
  }
  if (!above || above.isComment) return guess("A header would settle it.");
  if (isDecimal || body.some((row) => !row.cells[0].includes(split.separator))) return true;
  const advice = "Select the column by its name if there is one column; if there are more, give each a name.";
  throw errorAt("ambiguous-data", `${doubt} ${advice}`, example.line);
}

/** Whether some line is no number as a whole, but is several when it is cut. */
function hasSurelySeveralNumbers({ sample }: Split, lines: SampleRow[]): boolean {
  const several = sample.filter((row) => row.kinds.filter((kind) => kind === "number").length > 1);
  const lineNumbers = new Set(several.map((row) => row.line));
  return lines.some((row) => !row.isComment && !holdsNumbers(row) && lineNumbers.has(row.line));
}
