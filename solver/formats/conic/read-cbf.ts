import type { SourceRange } from "../../model/diagnostic";
import { LIMITS } from "../../model/limits";
import type { ReadOutcome } from "../../model/problem";
import type { ProgramOptions } from "../program/to-problem";
import { formatCount, quote } from "../wording";
import { CbfCones } from "./cbf-cones";
import { ConicProgram, forBothTriangles, type Block, type Domain, type VariableBlock } from "./conic-program";
import { FieldLines } from "./field-lines";
import { conicOutcome } from "./to-problem";

const LATEST_VERSION = 3;

/** Reads the Conic Benchmark Format. Its sections are counted, so reading stops at the first error. */
export function readCbf(text: string, options: ProgramOptions): ReadOutcome {
  return conicOutcome(() => new CbfReader(text).read(), options);
}

class CbfReader {
  private readonly lines: FieldLines;
  private readonly program = new ConicProgram();
  private readonly cones = new CbfCones();
  private readonly seen = new Set<string>();
  private readonly matrices: VariableBlock[] = [];
  private readonly inequalities: Block[] = [];
  /** The scalar variables and the scalar rows, among all. */
  private scalars = { first: 0, size: 0 };
  private rows = { first: 0, size: 0 };

  /** These declare what the sections of coordinates refer to. */
  private readonly structure = new Map<string, (range: SourceRange) => void>([
    ["VER", () => this.readVersion()],
    ["POWCONES", () => this.cones.readWeights(this.lines, "POW")],
    ["POW*CONES", () => this.cones.readWeights(this.lines, "POW*")],
    ["OBJSENSE", (range) => this.readSense(range)],
    [
      "PSDVAR",
      () =>
        this.readOrders((name, range, order) =>
          this.matrices.push(this.program.addVariable(`X${name}`, range, [order, order])),
        ),
    ],
    ["VAR", (range) => this.readScalars(range)],
    ["INT", (range) => this.readIntegers(range)],
    [
      "PSDCON",
      () =>
        this.readOrders((name, range, order) =>
          this.inequalities.push(this.program.addSemidefiniteBlock(`psd${name}`, range, order)),
        ),
    ],
    ["CON", () => this.readRows()],
  ]);

  /** Each reads one line. */
  private readonly coordinates = new Map<string, () => void>([
    [
      "OBJFCOORD",
      () => this.readSymmetric(this.matrix(), (at, value, line) => this.program.costs.add(0, at, value, line)),
    ],
    ["OBJACOORD", () => this.program.costs.add(0, this.scalar(), this.value(), this.lines.line)],
    [
      "FCOORD",
      () => {
        const row = this.row();
        this.readSymmetric(this.matrix(), (at, value, line) => this.program.coefficients.add(row, at, value, line));
      },
    ],
    ["ACOORD", () => this.program.coefficients.add(this.row(), this.scalar(), this.value(), this.lines.line)],
    ["BCOORD", () => this.program.constants.add(this.row(), 0, this.value(), this.lines.line)],
    [
      "HCOORD",
      () => {
        const [block, column] = [this.inequality(), this.scalar()];
        this.readSymmetric(block, (at, value, line) => this.program.coefficients.add(at, column, value, line));
      },
    ],
    [
      "DCOORD",
      () => this.readSymmetric(this.inequality(), (at, value, line) => this.program.constants.add(at, 0, value, line)),
    ],
  ]);

  constructor(text: string) {
    this.lines = new FieldLines(text, { code: "cbf-syntax", punctuation: "", commentMarks: "#" });
  }

  read(): ConicProgram {
    const { lines } = this;
    lines.expectField("VER");
    do this.readSection(lines.word("a keyword").toUpperCase());
    while (lines.skipToField());
    if (!this.seen.has("OBJSENSE")) throw lines.fault("The file ends without an OBJSENSE section.", "missing-end");
    return this.program;
  }

  private readSection(keyword: string): void {
    const { lines, seen } = this;
    const { range } = lines;
    const [readStructure, readCoordinate] = [this.structure.get(keyword), this.coordinates.get(keyword)];
    if (seen.size === 0 && keyword !== "VER") throw lines.fault("A CBF file starts with VER. A comment starts with #.");
    if (keyword === "CHANGE")
      throw lines.fault(
        "CHANGE starts a sequence of problems, and only one can be solved. Remove the rest of the file.",
        "unsupported-content",
      );
    if (!readStructure && !readCoordinate && keyword !== "OBJBCOORD") {
      const hint = /^[\d@]|^(?:L[+=-]|F|QR?|EXP\*?)$/.test(keyword)
        ? " The section above may have more lines than its count says."
        : "";
      throw lines.fault(`${quote(lines.field)} is not a keyword of a CBF file.${hint}`, "unknown-section");
    }
    if (seen.has(keyword)) throw lines.fault(`There is already a ${keyword} section.`, "duplicate-entry");
    seen.add(keyword);
    lines.endLine();
    if (readStructure) readStructure(range);
    else if (readCoordinate) this.readLines("coordinate", LIMITS.matrixEntries, readCoordinate);
    else this.program.constant = lines.expectField("the objective's constant").number("the objective's constant");
    lines.endLine();
  }

  /** Reads a count, and then that many lines. */
  private readLines(noun: string, most: number, readLine: (index: number) => void): void {
    const { lines } = this;
    const count = lines.expectField(`the number of ${noun}s`).count(noun, most);
    const what = `one of the section's ${formatCount(count)} lines`;
    for (let index = 0; index < count; index++) {
      lines.endLine();
      lines.expectField(what);
      readLine(index);
    }
  }

  private readVersion(): void {
    const version = this.lines.expectField("the version").number("the version");
    if (Number.isInteger(version) && version >= 1 && version <= LATEST_VERSION) return;
    throw this.lines.fault(`Versions 1 to ${LATEST_VERSION} of CBF are read, not ${version}.`, "unsupported-content");
  }

  private readSense(range: SourceRange): void {
    const sense = this.lines.expectField("MIN or MAX").word("MIN or MAX").toUpperCase();
    if (sense !== "MIN" && sense !== "MAX")
      throw this.lines.fault(`OBJSENSE takes MIN or MAX, not ${quote(this.lines.field)}.`);
    this.program.sense = sense === "MIN" ? "minimize" : "maximize";
    this.program.objectiveRange = range;
  }

  private readOrders(declare: (subscript: string, range: SourceRange, order: number) => void): void {
    this.readLines("matrix size", LIMITS.cones, (index) => {
      const order = this.lines.integer("a matrix's size", 1, LIMITS.dimension);
      declare(`{${index + 1}}`, this.lines.range, order);
    });
  }

  /** Reads the number of entries and the cones that they are cut into. */
  private readCones(
    begin: (size: number) => void,
    visit: (domain: Domain, first: number, size: number, index: number) => void,
  ): void {
    const { lines } = this;
    const total = lines.expectField("the number of entries").integer("a number of entries", 0, LIMITS.dimension);
    const mismatch = lines.fault("The sizes of the cones below do not add up to this.");
    const count = lines.count("cone", LIMITS.cones);
    lines.endLine();
    begin(total);
    let first = 0;
    for (let index = 0; index < count; index++) {
      const { domain, size } = this.cones.read(lines);
      if (first + size > total) throw mismatch;
      visit(domain, first, size, index);
      first += size;
    }
    if (first < total) throw mismatch;
  }

  private readScalars(range: SourceRange): void {
    const { program, lines } = this;
    const declare = (size: number): void => void (size > 0 && (this.scalars = program.addVariable("x", range, [size])));
    this.readCones(declare, (domain, start, size) => {
      const first = this.scalars.first + start;
      if (domain.kind === "interval") return void program.bounds.push({ first, size, ...domain });
      const block = program.addBlock(`x[${start + 1}:${start + size}]`, lines.lineRange, [size], domain);
      for (let k = 0; k < size; k++) program.coefficients.add(block.first + k, first + k, 1, lines.line);
    });
  }

  private readRows(): void {
    const { program, lines } = this;
    this.readCones(
      (size) => (this.rows = { first: program.rowCount, size }),
      (domain, _, size, index) => program.addBlock(`cone{${index + 1}}`, lines.lineRange, [size], domain),
    );
  }

  private readIntegers(range: SourceRange): void {
    this.readLines("integer variable", LIMITS.dimension, () => {
      const first = this.scalar() - this.scalars.first;
      (this.program.integers ??= { count: 0, first, range }).count++;
    });
  }

  private readSymmetric(block: VariableBlock, add: (at: number, value: number, line: number) => void): void {
    const last = (block.shape[0] ?? 1) - 1;
    const i = this.lines.integer("a row of the matrix", 0, last);
    const j = this.lines.integer("a column of the matrix", 0, last);
    const value = this.value();
    forBothTriangles(block, i, j, (at) => add(at, value, this.lines.line));
  }

  private scalar(): number {
    return this.scalars.first + this.lines.integer("a variable's index", 0, this.scalars.size - 1);
  }

  private row(): number {
    return this.rows.first + this.lines.integer("a row's index", 0, this.rows.size - 1);
  }

  private matrix(): VariableBlock {
    return this.matrices[this.lines.integer("a matrix variable's index", 0, this.matrices.length - 1)];
  }

  private inequality(): Block {
    return this.inequalities[this.lines.integer("a matrix constraint's index", 0, this.inequalities.length - 1)];
  }

  private value(): number {
    return this.lines.number("the coefficient");
  }
}
