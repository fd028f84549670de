import { withRoomFor } from "../files/growing";
import type { Findings } from "../program/findings";
import type { Column, Program } from "../program/program";
import type { QuadraticPart } from "../program/quadratic-part";
import { quote } from "../wording";
import { findColumn } from "./column-section";
import type { MpsLine } from "./mps-line";
import { PairList } from "./pair-list";

/** Mirror entries may differ by this much, relative to their size, as rounding in the writer leaves them. */
const SYMMETRY_TOLERANCE = 1e-10;
/** An entry's value, and the line, start and end of its text. */
const FIELDS = 4;

/** QUADOBJ gives one triangle of a matrix. QMATRIX, QSECTION and QCMATRIX give all of it. */
export class QuadraticSection {
  private readonly pairs = new PairList();
  /** For a whole matrix, whose entries wait for their mirror images. */
  private entries: Float64Array = new Float64Array(4 * FIELDS);

  constructor(
    private readonly section: string,
    private readonly part: QuadraticPart,
    private readonly program: Program,
    private readonly findings: Findings,
  ) {}

  read(line: MpsLine): void {
    const { fields } = line;
    if (fields.length !== 3 && fields.length !== 5) {
      throw line.fault("mps-syntax", "A quadratic entry holds two columns and a number.");
    }
    const isTriangle = this.section === "QUADOBJ";
    const first = findColumn(this.program, line, 0);
    for (let field = 1; field < fields.length; field += 2) {
      const second = findColumn(this.program, line, field);
      const value = line.coefficient(field + 1);
      const [major, minor] = isTriangle && first.index > second.index ? [second, first] : [first, second];
      if (!this.pairs.add(major.index, minor.index)) {
        const hint = isTriangle ? " QUADOBJ takes each pair once; a whole matrix goes in QMATRIX." : "";
        throw line.fault("duplicate-entry", `The entry ${pairName(first, second)} is given twice.${hint}`);
      }
      if (isTriangle) this.part.addPair(first.index, second.index, value);
      else this.keep(value, line);
    }
  }

  finish(): void {
    const { pairs, entries, findings } = this;
    if (this.section === "QUADOBJ") return;
    for (let at = 0; at < pairs.length && !findings.isFull; at++) {
      const [first, second] = pairs.at(at);
      const mirrorAt = pairs.positionOf(second, first);
      if (mirrorAt > at) continue;
      const [value, mirror] = [entries[FIELDS * at], mirrorAt < 0 ? 0 : entries[FIELDS * mirrorAt]];
      if (Math.abs(value - mirror) > SYMMETRY_TOLERANCE * Math.abs(value))
        this.reportAsymmetry(at, mirrorAt < 0 ? "missing" : String(mirror));
      this.part.addPair(first, second, value / 2 + mirror / 2);
    }
  }

  private keep(value: number, line: MpsLine): void {
    const { column, endColumn } = line.range();
    const end = FIELDS * this.pairs.length;
    this.entries = withRoomFor(end, this.entries);
    this.entries.set([value, line.lineNumber, column, endColumn], end - FIELDS);
  }

  private reportAsymmetry(at: number, mirror: string): void {
    const columns = [...this.program.columns.values()];
    const [first, second] = this.pairs.at(at).map((index) => columns[index]);
    const [value, line, column, endColumn] = this.entries.subarray(FIELDS * at);
    const advice = this.section === "QCMATRIX" ? "Give both triangles." : "A single triangle goes in QUADOBJ.";
    const message = `The quadratic matrix must be symmetric, but ${pairName(first, second)} is ${value} and ${pairName(second, first)} is ${mirror}. ${advice}`;
    this.findings.error("asymmetric-matrix", message, { line, column, endLine: line, endColumn });
  }
}

function pairName(first: Column, second: Column): string {
  return `(${quote(first.name)}, ${quote(second.name)})`;
}
