import type { SourceRange } from "../../model/diagnostic";
import { LIMITS } from "../../model/limits";
import { Fault, type Findings } from "../program/findings";
import { asBound, tooMany, type Program, type Row } from "../program/program";
import { quote } from "../wording";
import type { MpsLine } from "./mps-line";

interface MpsRow {
  type: "objective" | "ignored" | "L" | "G" | "E";
  /** Absent for an N row. */
  row?: Row;
  rightSide?: number;
  width?: number;
  /** Among all rows, N rows too. */
  position: number;
}

/** From a row's right side to its other end. */
function reachOf(type: MpsRow["type"], width: number | undefined): number {
  return type === "E" ? (width ?? 0) : Math.abs(width ?? Infinity) * (type === "L" ? -1 : 1);
}

/** The ROWS section, and what RHS and RANGES say about its rows. */
export class RowTable {
  private wantedObjective?: { name: string; range: SourceRange };
  private objective?: MpsRow;
  private readonly rows = new Map<string, MpsRow>();

  constructor(
    private readonly program: Program,
    private readonly findings: Findings,
  ) {}

  get(name: string): MpsRow | undefined {
    return this.rows.get(name);
  }

  find(line: MpsLine, field: number): MpsRow {
    const row = this.rows.get(line.fields[field]);
    if (row) return row;
    throw line.fault("unknown-row", `Row ${quote(line.fields[field])} is not declared in ROWS.`, field);
  }

  /** Takes the name that OBJNAME gives. */
  chooseObjective(name: string, range: SourceRange): void {
    if (this.objective && this.rows.get(name) !== this.objective) {
      throw new Fault("mps-syntax", "OBJNAME must come before ROWS to choose another objective.", range);
    }
    this.wantedObjective = { name, range };
  }

  declare(line: MpsLine): void {
    const [letter, name] = line.fields;
    if (line.fields.length !== 2) {
      throw line.fault("mps-syntax", "A line of ROWS holds a type (N, L, G or E) and a name.");
    }
    if (this.rows.has(name)) throw line.fault("duplicate-name", `Row ${quote(name)} is declared twice.`, 1);
    if (this.rows.size > LIMITS.namedEntries) throw tooMany("row", line.range(1, 1));
    const type = letter.toUpperCase();
    if (type === "L" || type === "G" || type === "E") {
      this.rows.set(name, { type, row: this.program.addRow(name, line.range(1, 1), 0, 0), position: this.rows.size });
      return;
    }
    // A row of a bad type is still declared, so that its entries do not each become an error.
    const row: MpsRow = { type: "ignored", position: this.rows.size };
    this.rows.set(name, row);
    if (type !== "N") throw line.fault("mps-syntax", `${quote(letter)} is not a row type. Use N, L, G or E.`, 0);
    if (!this.objective && (this.wantedObjective?.name ?? name) === name) {
      row.type = "objective";
      this.objective = row;
      this.program.objectiveRange = line.range(1, 1);
    } else {
      const message = `${quote(name)} is an N row other than the objective, so it is ignored. OBJNAME can choose it.`;
      this.findings.warn("ignored-row", message, line.range(1, 1));
    }
  }

  /** Reads the row named in `field` and the number after it. */
  assign(property: "rightSide" | "width", line: MpsLine, field: number): void {
    const row = this.find(line, field);
    const value = row === this.objective ? line.coefficient(field + 1) : asBound(line.bound(field + 1));
    if (property === "width" && row === this.objective) {
      throw line.fault("mps-syntax", "The objective row cannot have a range.", field);
    }
    if ((row[property] ?? value) !== value) {
      const what = property === "width" ? "a range" : "a right-hand side";
      throw line.fault("duplicate-entry", `Row ${quote(line.fields[field])} already has ${what}.`, field);
    }
    if (row.row) {
      const { rowLimits } = this.program;
      const reach = property === "width" ? reachOf(row.type, value) : 0;
      const end = property === "rightSide" ? "both" : reach < 0 ? "lower" : "upper";
      const slope = property === "width" ? Math.sign(reach) * Math.sign(value) : 1;
      // A number that is given twice cannot be changed by one edit.
      if (row[property] !== undefined || slope === 0) rowLimits.forget(row.row.index, end);
      else rowLimits.note(row.row.index, { value, end, slope, literal: line.literal(field + 1) });
    }
    row[property] = value;
  }

  finish(): void {
    const wanted = this.wantedObjective;
    if (wanted && !this.objective) {
      this.findings.error("unknown-row", `OBJNAME names ${quote(wanted.name)}, which is not an N row.`, wanted.range);
    }
    this.program.constant = -(this.objective?.rightSide ?? 0);
    for (const { type, row, rightSide = 0, width } of this.rows.values()) {
      if (!row) continue;
      const reach = reachOf(type, width);
      const otherEnd = Number.isFinite(reach) ? asBound(rightSide + reach) : reach;
      [row.lower, row.upper] = reach < 0 ? [otherEnd, rightSide] : [rightSide, otherEnd];
    }
  }
}
