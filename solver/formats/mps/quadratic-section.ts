import type { SourceRange } from "../../model/diagnostic";
import type { Findings } from "../program/findings";
import type { Column, Program } from "../program/program";
import { quote } from "../wording";
import { findColumn } from "./column-section";
import { IndexSet } from "./index-set";
import type { MpsLine } from "./mps-line";

/** Mirror entries may differ by this much, relative to their size, as rounding in the writer leaves them. */
const SYMMETRY_TOLERANCE = 1e-10;

interface Entry {
  first: Column;
  second: Column;
  value: number;
  range: SourceRange;
}

/** QUADOBJ, which gives one triangle of Q, or QMATRIX and QSECTION, which give all of it. */
export class QuadraticSection {
  private readonly seen: IndexSet[] = [];
  /** Off-diagonal entries of a whole matrix whose mirror image has not come yet. */
  private readonly unmatched = new Map<string, Entry>();

  constructor(
    private readonly extent: "triangle" | "whole",
    private readonly program: Program,
    private readonly findings: Findings,
  ) {}

  read(line: MpsLine): void {
    const { fields } = line;
    if (fields.length !== 3 && fields.length !== 5) {
      throw line.fault("mps-syntax", "A quadratic entry holds two columns and a number.");
    }
    const first = findColumn(this.program, line, 0);
    for (let field = 1; field < fields.length; field += 2) {
      const second = findColumn(this.program, line, field);
      const value = line.coefficient(field + 1);
      const [major, minor] =
        this.extent === "triangle" && first.index > second.index ? [second, first] : [first, second];
      if (!(this.seen[major.index] ??= new IndexSet()).add(minor.index)) {
        const hint = this.extent === "triangle" ? " QUADOBJ takes each pair once; a whole matrix goes in QMATRIX." : "";
        throw line.fault("duplicate-entry", `The entry ${pairName(first, second)} is given twice.${hint}`);
      }
      if (this.extent === "whole" && first !== second) this.match({ first, second, value, range: line.range() });
      else this.program.addQuadraticPair(first.index, second.index, value);
    }
  }

  finish(): void {
    for (const entry of this.unmatched.values()) if (entry.value !== 0) this.reportAsymmetry(entry, "missing");
  }

  private match(entry: Entry): void {
    const { first, second, value } = entry;
    const mirrorKey = `${second.index} ${first.index}`;
    const mirror = this.unmatched.get(mirrorKey);
    if (!mirror) {
      this.unmatched.set(`${first.index} ${second.index}`, entry);
      return;
    }
    this.unmatched.delete(mirrorKey);
    if (Math.abs(value - mirror.value) > SYMMETRY_TOLERANCE * Math.abs(value)) {
      this.reportAsymmetry(entry, String(mirror.value));
    }
    this.program.addQuadraticPair(first.index, second.index, value / 2 + mirror.value / 2);
  }

  private reportAsymmetry({ first, second, value, range }: Entry, mirror: string): void {
    const message = `The quadratic matrix must be symmetric, but ${pairName(first, second)} is ${value} and ${pairName(second, first)} is ${mirror}. A single triangle goes in QUADOBJ.`;
    this.findings.error("asymmetric-matrix", message, range);
  }
}

function pairName(first: Column, second: Column): string {
  return `(${quote(first.name)}, ${quote(second.name)})`;
}
