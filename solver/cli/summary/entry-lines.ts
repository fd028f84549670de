import { countOf, formatCount } from "../../formats/wording";
import { BINDING, countNonzeros, greatest, isBinding } from "../../model/entries";
import { entryName, formatNumber } from "../../model/naming";
import { sizeOf } from "../../model/problem";
import type { ConstraintReport, VariableReport } from "../../model/report";
import { namedParts, valuesOfPart, type NamedPart } from "../../report/named-parts";
import { table } from "./layout";

const MOST_NAMES = 12;
/** Up to this many entries are all shown. Of more, only the largest few are. */
const SHORT_LIST = 10;
const LARGEST_SHOWN = 5;
/** With more long names than this, as in a family, one without labels shows only its largest entry. */
const MOST_EXPANDED = 3;

/** What is shown under one name: a variable's or an output's values, or a constraint's duals. */
interface Listed extends NamedPart {
  values: Float64Array;
  item: VariableReport | ConstraintReport;
}

/** A line for each name, and below a long or labelled one its largest entries. Outputs read like variables. */
export function entryLines(items: (VariableReport | ConstraintReport)[]): string[] {
  const parts = items.flatMap((item) =>
    namedParts(item).map((part) => ({
      ...part,
      item,
      values: valuesOfPart(part, "duals" in item ? item.duals : item.values),
    })),
  );
  if (parts.length <= MOST_NAMES) {
    const isCrowded = parts.filter((part) => !isInline(part)).length > MOST_EXPANDED;
    return table(
      parts.flatMap((part) => [headRow(part), ...entryRows(part).slice(0, isCrowded && !part.labels ? 1 : undefined)]),
    );
  }
  const peaks = parts.map((part) => part.values.reduce((peak, _, k) => Math.max(peak, magnitudeAt(part, k)), 0));
  const shown = greatest(MOST_NAMES, parts.length, (k) => peaks[k]).map((k) => parts[k]);
  const zeros = peaks.filter((peak) => peak === 0).length;
  if (shown.length === 0) return [`  All ${formatCount(parts.length)} are zero.`];
  const rest = `... and ${formatCount(parts.length - shown.length)} more, ${formatCount(zeros)} of them zero.`;
  return [
    ...table(shown.map(headRow)),
    ...(shown.length < parts.length ? [`  ${rest} --json and --out give all.`] : []),
  ];
}

function magnitudeAt({ values, item }: Listed, entry: number): number {
  return Math.abs(values[entry]) > (item.noise ?? 0) ? Math.abs(values[entry]) : 0;
}

/** A row with slack has no price, whatever trace of one the iteration left. */
function valueText({ values, item, start }: Listed, entry: number): string {
  if ("duals" in item && item.binding?.[start + entry] === BINDING.none) return "0";
  return Number.isNaN(values[entry]) ? "no value" : formatNumber(values[entry]);
}

/** A short list without labels fits on its name's line. */
function isInline({ values, labels }: Listed): boolean {
  return values.length <= SHORT_LIST && !labels;
}

function headRow(part: Listed): string[] {
  const { name, shape, values, item } = part;
  if (shape.length === 0) return [name, valueText(part, 0), noteOn(part, 0)];
  const [rows, cols] = shape;
  if (isInline(part)) {
    const texts = Array.from(values, (_, entry) => valueText(part, entry));
    const row = (i: number): string => texts.filter((_, entry) => entry % rows === i).join(", ");
    const list = cols === undefined ? texts.join(", ") : Array.from({ length: rows }, (_, i) => row(i)).join("; ");
    return [name, [`[${list}]`, ...bindingCount(part)].join(", ")];
  }
  const size = cols === undefined ? countOf(rows, "value") : `${rows} x ${cols}`;
  return [name, [size, `${formatCount(countNonzeros(values, item.noise))} nonzero`, ...bindingCount(part)].join(", ")];
}

function entryRows(part: Listed): string[][] {
  if (isInline(part)) return [];
  const { length } = part.values;
  const isShort = length <= SHORT_LIST;
  const most = countNonzeros(part.values, part.item.noise) <= SHORT_LIST ? SHORT_LIST : LARGEST_SHOWN;
  const largest = greatest(most, length, (entry) => magnitudeAt(part, entry), isShort ? -1 : 0);
  return largest.map((entry) => [`  ${entryName(part, entry)}`, valueText(part, entry), noteOn(part, entry)]);
}

function bindingCount({ item, start, shape }: Listed): string[] {
  let count = 0;
  for (let entry = 0; entry < sizeOf(shape); entry++) if (isBinding(item, start + entry)) count++;
  return count > 0 ? [`${formatCount(count)} ${"duals" in item ? "binding" : "at a bound"}`] : [];
}

function noteOn({ item, start }: Listed, entry: number): string {
  const at = start + entry;
  const binding = item.binding?.[at];
  if ("duals" in item) {
    if (binding === BINDING.none) return `slack ${formatNumber(item.slack[at])}`;
    return isBinding(item, at) ? "binding" : "";
  }
  if (binding === undefined || binding === BINDING.none) return "";
  const place =
    binding === BINDING.equation ? "fixed" : `at its ${binding === BINDING.lower ? "lower" : "upper"} bound`;
  const cost = item.reducedCosts?.[at];
  return cost ? `${place}, reduced cost ${formatNumber(cost)}` : place;
}
