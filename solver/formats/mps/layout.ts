import { forEachLine } from "../files/lines";
import { parseNumber } from "../number-text";

export type Layout = "fixed" | "free";

const ROW_GRID = /^ (?:[NLGE] | [NLGE]) .{8} {49}$/i;
const ENTRY_GRID = /^ .. .{8} {2}.{8} {2}(.{12}) {3}(.{8}) {2}(.{12})$/;
const VALUELESS_BOUND = /^ (?:FR|MI|PL|BV) .{8} {2} {0,7}\S/i;
const NAME_STARTS = [4, 14, 39];

function isNumber(field: string): boolean {
  return !Number.isNaN(parseNumber(field.trim()));
}

/** The line without its remark, if it keeps to the fixed layout. */
export function asFixedLayout(text: string): string | undefined {
  if (fitsFixedLayout(text)) return text;
  const remark = text.indexOf(" $", NAME_STARTS[1] - 1);
  return remark >= 0 && fitsFixedLayout(text.slice(0, remark)) ? text.slice(0, remark) : undefined;
}

/** Whether a line keeps to the columns of the fixed layout, with numbers where numbers belong. */
function fitsFixedLayout(text: string): boolean {
  const card = text.trimEnd().padEnd(61);
  if (card[NAME_STARTS[2]] === "$" && !isNumber(card.slice(49))) return false;
  if (ROW_GRID.test(card)) return true;
  const entry = ENTRY_GRID.exec(card);
  if (!entry || card.includes("\t")) return false;
  const [, value, secondName, secondValue] = entry;
  if (value.trim() === "") return VALUELESS_BOUND.test(card) || card.includes("'MARKER'");
  return isNumber(value) && (secondValue.trim() === "" ? secondName.trim() === "" : isNumber(secondValue));
}

function hasSpaceInName(text: string): boolean {
  return NAME_STARTS.some((start) => /\S +\S/.test(text.slice(start, start + 8)));
}

/**
 * The layouts worth trying, likeliest first. The two readings differ only where a name holds a space, so most
 * fixed files can be read as free ones.
 */
export function candidateLayouts(text: string): Layout[] {
  let hasSpacedName = false;
  forEachLine(
    text,
    (line) => !(hasSpacedName = line[0] === " " && hasSpaceInName(line) && hasSpaceInName(asFixedLayout(line) ?? "")),
  );
  if (!hasSpacedName) return ["free"];
  let allFit = true;
  forEachLine(text, (line) => (allFit = !/^\s+\S+\s+\S/.test(line) || asFixedLayout(line) !== undefined));
  return allFit ? ["fixed", "free"] : ["free", "fixed"];
}
