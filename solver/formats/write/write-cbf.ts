import { coneSize, type Cone } from "../../model/cone";
import { transposeSparse } from "../../model/sparse-matrix";
import { entriesOf, numberText, type NamedProgram } from "./named-program";

/** A row of the file: an entry of (x, Ax), less one of its ends. */
interface FileRow {
  entry: number;
  end: number;
}

/** A line of VAR or CON. */
interface ConeLine {
  cone: string;
  size: number;
}

/** Where the program's bounds, rows and cones go in the file. */
class Layout {
  readonly variableCones: ConeLine[] = [];
  readonly rowCones: ConeLine[] = [];
  readonly rows: FileRow[] = [];
  readonly matrices: { first: number; order: number }[] = [];
  /** The number of each power cone's weights, by exponent. */
  readonly exponents = new Map<number, number>();

  constructor(private readonly program: NamedProgram) {
    const { linear, lower, upper, cones } = program;
    const coneAt = new Map(cones.map(({ first, cone }) => [first, cone]));
    for (let entry = 0; entry < lower.length;) {
      const cone = coneAt.get(entry);
      if (cone) this.addCone(entry, cone);
      else if (entry >= linear.length) this.addInterval(entry, lower[entry], upper[entry]);
      else this.addVariable(entry, lower[entry], upper[entry]);
      entry += cone ? coneSize(cone) : 1;
    }
  }

  /** Only an end at zero can be said in VAR. */
  private addVariable(entry: number, lower: number, upper: number): void {
    const cone = lower === 0 ? (upper === 0 ? "L=" : "L+") : upper === 0 ? "L-" : "F";
    extend(this.variableCones, cone);
    this.addInterval(entry, lower === 0 ? -Infinity : lower, upper === 0 ? Infinity : upper);
  }

  private addInterval(entry: number, lower: number, upper: number): void {
    const ends: [string, number][] =
      lower === upper
        ? [["L=", lower]]
        : [
            ["L+", lower],
            ["L-", upper],
          ];
    for (const [cone, end] of ends) {
      if (!Number.isFinite(end)) continue;
      extend(this.rowCones, cone);
      this.rows.push({ entry, end });
    }
  }

  private addCone(first: number, cone: Cone): void {
    if (cone.kind === "semidefinite") return void this.matrices.push({ first, order: cone.order });
    const size = coneSize(cone);
    if (cone.kind === "power" && !this.exponents.has(cone.exponent))
      this.exponents.set(cone.exponent, this.exponents.size);
    const name =
      cone.kind === "power" ? `@${this.exponents.get(cone.exponent)}:POW` : cone.kind === "exponential" ? "EXP" : "Q";
    this.rowCones.push({ cone: name, size });
    for (let k = 0; k < size; k++) {
      // CBF lists an exponential cone's entries the other way round.
      const entry = first + (cone.kind === "exponential" ? size - 1 - k : k);
      this.rows.push({ entry, end: this.program.lower[entry] });
    }
  }
}

function extend(lines: ConeLine[], cone: string): void {
  const last = lines.at(-1);
  if (last?.cone === cone) last.size++;
  else lines.push({ cone, size: 1 });
}

/** The Conic Benchmark Format. It has no names, so they go in comments. The objective must be linear. */
export function* writeCbf(program: NamedProgram): Generator<string> {
  const { title, sense, linear, constant, names } = program;
  const layout = new Layout(program);
  const { variableCones, rowCones, rows, matrices, exponents } = layout;
  const comment = (text: string): string => `# ${text.replace(/\p{C}/gu, " ").slice(0, 120)}\n`;
  yield comment(title);
  for (let j = 0; j < linear.length; j++) if (names[j]) yield comment(`variable ${j}: ${names[j]}`);
  for (const [i, { entry }] of rows.entries()) if (names[entry]) yield comment(`row ${i}: ${names[entry]}`);
  for (const [k, { first }] of matrices.entries()) if (names[first]) yield comment(`matrix ${k}: from ${names[first]}`);

  const version = exponents.size > 0 ? 3 : rowCones.some(({ cone }) => cone === "EXP") ? 2 : 1;
  yield `VER\n${version}\n`;
  if (exponents.size > 0) yield `\nPOWCONES\n${exponents.size} ${2 * exponents.size}\n`;
  for (const exponent of exponents.keys()) yield `2\n${numberText(exponent)}\n${numberText(1 - exponent)}\n`;
  yield `\nOBJSENSE\n${sense === "maximize" ? "MAX" : "MIN"}\n`;
  yield* coneSection("VAR", linear.length, variableCones);
  yield* section("PSDCON", () => matrices.map(({ order }) => [order]));
  if (rows.length > 0) yield* coneSection("CON", rows.length, rowCones);
  yield* section("OBJACOORD", () => Array.from(linear, (cost, j) => [j, cost]).filter(([, cost]) => cost !== 0));
  if (constant !== 0) yield `\nOBJBCOORD\n${numberText(constant)}\n`;
  yield* coordinateSections(program, layout);
}

function* coordinateSections({ linear, matrix, lower }: NamedProgram, { rows, matrices }: Layout): Generator<string> {
  const byRows = transposeSparse(matrix);
  const termsOf = (entry: number): Iterable<[number, number]> =>
    entry < linear.length ? [[entry, 1]] : entriesOf(byRows, entry - linear.length);
  function* lowerTriangles(): Generator<[matrix: number, i: number, j: number, entry: number]> {
    for (const [k, { first, order }] of matrices.entries())
      for (let j = 0; j < order; j++) for (let i = j; i < order; i++) yield [k, i, j, first + i + j * order];
  }
  yield* section("ACOORD", function* () {
    for (const [i, { entry }] of rows.entries()) for (const [j, value] of termsOf(entry)) yield [i, j, value];
  });
  yield* section("BCOORD", function* () {
    for (const [i, { end }] of rows.entries()) if (end !== 0) yield [i, -end];
  });
  yield* section("HCOORD", function* () {
    for (const [k, i, j, entry] of lowerTriangles())
      for (const [column, value] of termsOf(entry)) yield [k, column, i, j, value];
  });
  yield* section("DCOORD", function* () {
    for (const [k, i, j, entry] of lowerTriangles()) if (lower[entry] !== 0) yield [k, i, j, -lower[entry]];
  });
}

function* coneSection(keyword: string, total: number, lines: ConeLine[]): Generator<string> {
  yield `\n${keyword}\n${total} ${lines.length}\n`;
  for (const { cone, size } of lines) yield `${cone} ${size}\n`;
}

/** The lines are made twice, once to count them, so that they are never all in memory. */
function* section(keyword: string, lines: () => Iterable<number[]>): Generator<string> {
  let count = 0;
  for (const iterator = lines()[Symbol.iterator](); !iterator.next().done;) count++;
  if (count === 0) return;
  yield `\n${keyword}\n${count}\n`;
  for (const fields of lines()) yield `${fields.map(numberText).join(" ")}\n`;
}
