import { parseNumber } from "../number-text";
import type { Findings } from "../program/findings";
import { type Column, type Program } from "../program/program";
import { quote } from "../wording";
import { findColumn } from "./column-section";
import type { MpsLine } from "./mps-line";

interface BoundType {
  /** A number, or "given" for the one on the line. */
  lower?: number | "given";
  upper?: number | "given";
  discrete?: NonNullable<Column["discrete"]>["kind"];
}

const BOUND_TYPES = new Map<string, BoundType>([
  ["UP", { upper: "given" }],
  ["LO", { lower: "given" }],
  ["FX", { lower: "given", upper: "given" }],
  ["FR", { lower: -Infinity, upper: Infinity }],
  ["MI", { lower: -Infinity }],
  ["PL", { upper: Infinity }],
  ["BV", { lower: 0, upper: 1, discrete: "binary" }],
  ["LI", { lower: "given", discrete: "integer" }],
  ["UI", { upper: "given", discrete: "integer" }],
  ["SC", { upper: "given", discrete: "semi-continuous" }],
  ["SI", { upper: "given", discrete: "semi-continuous" }],
]);

/** Reads one line of BOUNDS. `checkSet` is told which field names the set, if one does. */
export function readBoundLine(line: MpsLine, program: Program, checkSet: (field: number) => void): void {
  const { fields } = line;
  const type = BOUND_TYPES.get(fields[0].toUpperCase());
  if (!type)
    throw line.fault("mps-syntax", `${quote(fields[0])} is not a bound type. Use UP, LO, FX, FR, MI or PL.`, 0);
  const needsValue = type.lower === "given" || type.upper === "given";
  const field = columnField(line, needsValue, program);
  if (field === undefined) {
    const parts = needsValue ? "a set name, a column and a number" : "a set name and a column";
    const subject = type.discrete ? `This ${type.discrete} bound` : "This bound";
    throw line.fault("mps-syntax", `${subject} needs its type, ${parts}. The set name may be left out.`);
  }
  const column = findColumn(program, line, field);
  if (field === 2) checkSet(1);
  const value = field + 1 < fields.length ? line.bound(field + 1) : NaN;
  const range = line.range();
  const [lower, upper] = [type.lower, type.upper].map((end) => (end === "given" ? value : end));
  const end = type.lower !== "given" ? "upper" : type.upper === "given" ? "both" : "lower";
  program.setBounds(
    column,
    { lower, upper, numbers: needsValue ? [{ value, end, literal: line.literal(field + 1) }] : [] },
    range,
  );
  if (type.discrete) column.discrete = { kind: type.discrete, range };
}

/** The set name may be missing, and many writers put an unused number after a type that needs none. */
function columnField({ fields }: MpsLine, needsValue: boolean, { columns }: Program): number | undefined {
  if (fields.length === 4) return 2;
  if (fields.length === 2 && !needsValue) return 1;
  if (fields.length !== 3) return undefined;
  const endsInNumber = !Number.isNaN(parseNumber(fields[2]));
  if (needsValue) return !endsInNumber && columns.has(fields[2]) ? undefined : 1;
  return endsInNumber && !columns.has(fields[2]) && columns.has(fields[1]) ? 1 : 2;
}

/** Runs after the last line, since a lower bound may come after the upper one. */
export function freeNegativeColumns({ columns }: Program, findings: Findings): void {
  for (const column of columns.values()) {
    if (column.upper >= 0 || !column.upperRange || column.lowerRange) continue;
    column.lower = -Infinity;
    const message = `${quote(column.name)} has a negative upper bound and no lower bound, so its lower bound is read as -inf. Some readers keep it at 0; give a lower bound to settle it.`;
    findings.warn("negative-upper-bound", message, column.upperRange);
  }
}
