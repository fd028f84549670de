import { INFINITE_BOUND } from "../../model/limits";
import { legalNames } from "./legal-names";
import { entriesOf, numberText, type NamedProgram } from "./named-program";

/** Words that some reader takes for a section or a marker, wherever they stand. */
const KEYWORD =
  /^(?:NAME|OBJSENSE|OBJNAME|ROWS|COLUMNS|RHS|RANGES|BOUNDS|QUADOBJ|QMATRIX|QSECTION|QCMATRIX|CSECTION|ENDATA|['"]?MARKER['"]?)$/i;

function legalise(name: string): string {
  const plain = name.replace(/[\s\p{C}]/gu, "_");
  return KEYWORD.test(plain) || /^[$*]/.test(plain) ? `_${plain}` : plain;
}

/** Short names and numbers fall in the columns of the fixed layout, which helps readers that guess the layout. */
function line(type: string, first: string, second = "", value?: number): string {
  return `${` ${type.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${value === undefined ? "" : numberText(value)}`.trimEnd()}\n`;
}

interface RowType {
  type: "E" | "L" | "G";
  name: string;
  rightSide: number;
  width?: number;
}

/** Free-layout MPS. The program must have no cones. */
export function* writeMps(program: NamedProgram): Generator<string> {
  const { title, sense, linear, constant, matrix, hessian, lower, upper } = program;
  const { columns, rows: rowNames, freeRowNames } = legalNames(program, legalise);
  const objective = freeRowNames.claim("obj");
  const n = linear.length;
  const rows = rowNames.map((name, i) =>
    rowTypes(name, lower[n + i], upper[n + i], (other) => freeRowNames.claim(other)),
  );

  yield `NAME          ${legalise(title)}\n${sense === "maximize" ? "OBJSENSE\n    MAX\n" : ""}ROWS\n${line("N", objective)}`;
  for (const { type, name } of rows.flat()) yield line(type, name);
  yield "COLUMNS\n";
  for (let j = 0; j < n; j++) {
    const entries = [...entriesOf(matrix, j)].flatMap(([i, value]) =>
      rows[i].map(({ name }) => line("", columns[j], name, value)),
    );
    // A column exists only by its entries.
    if (linear[j] !== 0 || entries.length === 0) yield line("", columns[j], objective, linear[j]);
    yield* entries;
  }
  // Readers tell a set's name from a row's or a column's by looking it up.
  const [rightSides, ranges] = ["RHS_V", "RNG"].map((name) => freeRowNames.claim(name));
  yield "RHS\n";
  if (constant !== 0) yield line("", rightSides, objective, -constant);
  for (const { name, rightSide } of rows.flat()) if (rightSide !== 0) yield line("", rightSides, name, rightSide);
  const ranged = rows.flat().filter(({ width }) => width !== undefined);
  if (ranged.length > 0) yield "RANGES\n";
  for (const { name, width } of ranged) yield line("", ranges, name, width);
  yield "BOUNDS\n";
  let bounds = "BND";
  while (columns.includes(bounds)) bounds += "_";
  for (let j = 0; j < n; j++)
    for (const [type, value] of boundTypes(lower[j], upper[j])) yield line(type, bounds, columns[j], value);
  if (hessian.values.some((value) => value !== 0)) yield "QUADOBJ\n";
  for (let j = 0; j < n; j++)
    for (const [i, value] of entriesOf(hessian, j)) if (i >= j) yield line("", columns[j], columns[i], value);
  yield "ENDATA\n";
}

/** None for a row that limits nothing, and two if RANGES could not give back both ends. */
function rowTypes(name: string, lower: number, upper: number, claim: (name: string) => string): RowType[] {
  const atLeast: RowType = { type: "G", name, rightSide: lower };
  const atMost: RowType = { type: "L", name, rightSide: upper };
  if (lower === upper) return [{ type: "E", name, rightSide: lower }];
  if (lower === -Infinity) return upper === Infinity ? [] : [atMost];
  if (upper === Infinity) return [atLeast];
  const width = upper - lower;
  // The end that is nearer to zero is written, since it would lose more digits in a sum.
  if (width > 0 && width < INFINITE_BOUND)
    return [{ ...(Math.abs(lower) <= Math.abs(upper) ? atLeast : atMost), width }];
  return [atLeast, { ...atMost, name: claim(`${name}_upper`) }];
}

function boundTypes(lower: number, upper: number): [type: string, value?: number][] {
  if (lower === upper) return [["FX", lower]];
  if (lower === -Infinity) return upper === Infinity ? [["FR"]] : [["MI"], ["UP", upper]];
  // Readers differ on a negative upper bound that stands alone.
  const types: [string, number][] = lower !== 0 || upper < 0 ? [["LO", lower]] : [];
  return upper === Infinity ? types : [...types, ["UP", upper]];
}
