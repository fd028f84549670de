import { transposeSparse } from "../../model/sparse-matrix";
import { legalNames } from "./legal-names";
import { entriesOf, numberText, type NamedProgram } from "./named-program";

const LINE_LENGTH = 100;
/** Section words, and starts that some reader takes for a number. */
const RESERVED =
  /^(?:[\d.,]|inf|nan|(?:e\d+|min(?:imi[sz]e|imum)?|max(?:imi[sz]e|imum)?|st\.?|s\.t\.?|subj(?:ect)?|such|bounds?|free|gen(?:erals?)?|integers?|bin(?:ary|aries)?|semis?|sos[12]?|pwlobj|end)$)/i;

/** Brackets hold the quadratic terms, so `x[3]` becomes `x(3)`. */
function legalise(name: string): string {
  const plain = name
    .normalize("NFC")
    .replaceAll("[", "(")
    .replaceAll("]", ")")
    .replace(/[^\p{L}\d!"#$%&(),.?@_`'{}|~]/gu, "_");
  return RESERVED.test(plain) ? `_${plain}` : plain;
}

const term = (value: number, name: string): string =>
  `${value < 0 ? "-" : "+"} ${numberText(Math.abs(value))}${name && ` ${name}`}`;
const limitText = (value: number): string => (Number.isFinite(value) ? numberText(value) : value < 0 ? "-inf" : "+inf");

function* wrapped(pieces: Iterable<string>): Generator<string> {
  let line = "";
  for (const piece of pieces) {
    if (line.length + piece.length > LINE_LENGTH && line !== "") {
      yield `${line}\n`;
      line = "  ";
    }
    line += ` ${piece}`;
  }
  yield `${line}\n`;
}

/** The CPLEX dialect. The program must have no cones. */
export function* writeLp(program: NamedProgram): Generator<string> {
  const { title, sense, linear, matrix, lower, upper } = program;
  const { columns, rows, freeRowNames } = legalNames(program, legalise);
  const n = linear.length;
  yield `\\ ${title.replace(/\p{C}/gu, " ")}\n${sense === "maximize" ? "Maximize" : "Minimize"}\n`;
  yield* wrapped(objectiveTerms(program, freeRowNames.claim("obj"), columns));

  yield "Subject To\n";
  const byRows = transposeSparse(matrix);
  for (const [i, name] of rows.entries()) {
    const terms = Array.from(entriesOf(byRows, i), ([j, value]) => term(value, columns[j]));
    if (terms.length === 0) terms.push(term(0, columns[0]));
    const [low, high] = [lower[n + i], upper[n + i]];
    // Few readers take a row with two ends.
    const ends =
      low === high
        ? [["=", low] as const]
        : (
            [
              [">=", low],
              ["<=", high],
            ] as const
          ).filter(([, end]) => Number.isFinite(end));
    for (const [at, [comparison, end]] of ends.entries())
      yield* wrapped([
        `${at === 0 ? name : freeRowNames.claim(`${name}_upper`)}:`,
        ...terms,
        `${comparison} ${numberText(end)}`,
      ]);
  }

  yield "Bounds\n";
  for (const [j, name] of columns.entries()) {
    if (lower[j] === upper[j]) yield ` ${name} = ${numberText(lower[j])}\n`;
    else if (lower[j] === -Infinity && upper[j] === Infinity) yield ` ${name} free\n`;
    else if (lower[j] !== 0 || upper[j] !== Infinity)
      yield ` ${limitText(lower[j])} <= ${name} <= ${limitText(upper[j])}\n`;
  }
  yield "End\n";
}

function* objectiveTerms(
  { linear, constant, hessian }: NamedProgram,
  name: string,
  columns: string[],
): Generator<string> {
  yield `${name}:`;
  // Zeros too, since a reader numbers the columns as it meets them.
  for (const [j, column] of columns.entries()) yield term(linear[j], column);
  if (constant !== 0) yield term(constant, "");
  if (hessian.values.every((value) => value === 0)) return;
  yield "+ [";
  for (const [j, column] of columns.entries()) {
    for (const [i, value] of entriesOf(hessian, j)) {
      if (i >= j) yield i === j ? term(value, `${column}^2`) : term(2 * value, `${column} * ${columns[i]}`);
    }
  }
  yield "] / 2";
}
