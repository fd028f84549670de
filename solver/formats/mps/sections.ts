import type { MpsLine } from "./mps-line";

/** Sections that are recognised only to be refused, with what each holds. */
export const REFUSED_SECTIONS = new Map([
  ["SOS", "Special ordered sets (SOS)"],
  ["SETS", "Special ordered sets (SOS)"],
  ["CSECTION", "Conic constraints"],
  ["INDICATORS", "Indicator constraints"],
  ["LAZYCONS", "Lazy constraints of an integer model"],
  ["USERCUTS", "User cuts of an integer model"],
  ["GENCONS", "General constraints"],
  ["PWLOBJ", "Piecewise-linear objectives"],
]);

const PLAIN_SECTIONS = ["ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "ENDATA"];

/** The most fields that each section's own line may have after its name. */
const ARGUMENT_COUNTS = new Map<string, number>([
  ...[...PLAIN_SECTIONS, ...REFUSED_SECTIONS.keys()].map((name) => [name, 0] as const),
  ...["OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX"].map((name) => [name, 1] as const),
  ["CSECTION", 3],
]);

/**
 * The section that a line opens, if any. Free files do not always indent their data, and `RHS` is also the commonest
 * set name, so the number of fields decides along with the indentation.
 */
export function sectionOpenedBy(line: MpsLine, current: string | undefined): string | undefined {
  const { fields } = line;
  const isBeforeRows = current === undefined || current === "NAME";
  if (line.isIndented && !isBeforeRows && (fields.length > 1 || current === "OBJNAME")) return undefined;
  const word = fields[0].toUpperCase();
  if (word === "NAME") return current === undefined || current.startsWith("OBJ") ? word : undefined;
  return fields.length - 1 <= (ARGUMENT_COUNTS.get(word) ?? -1) ? word : undefined;
}
