import type { SourceRange } from "../../model/diagnostic";
import type { Column, Program } from "../program/program";
import { quote } from "../wording";
import type { MpsLine } from "./mps-line";
import { PairList } from "./pair-list";
import type { RowTable } from "./row-table";

export function findColumn(program: Program, line: MpsLine, field: number): Column {
  const column = program.columns.get(line.fields[field]);
  if (column) return column;
  throw line.fault("unknown-column", `Column ${quote(line.fields[field])} does not appear in COLUMNS.`, field);
}

/** Without its quotes, the word could as well be the first field's name for a column. */
function isMarkerWord(field: string, at: number): boolean {
  return field === "'MARKER'" || field === '"MARKER"' || (field === "MARKER" && at === 1);
}

/** The COLUMNS section. */
export class ColumnSection {
  private readonly entries = new PairList();
  private current?: Column;
  private integerMarker?: SourceRange;

  constructor(
    private readonly program: Program,
    private readonly rows: RowTable,
  ) {}

  read(line: MpsLine): void {
    const { fields } = line;
    const marker = fields.findIndex(isMarkerWord);
    if (marker >= 0 && !this.rows.get(fields[marker])) return this.readMarker(line, marker + 1);
    // In fixed layout, a blank in place of the column's name continues the column above.
    const continued = line.startsInThirdField && fields.length % 2 === 0 ? this.current : undefined;
    const column = continued ?? (this.current?.name === fields[0] ? this.current : this.open(line));
    const firstRow = continued ? 0 : 1;
    if (fields.length - firstRow !== 2 && fields.length - firstRow !== 4) {
      throw line.fault("mps-syntax", "A line of COLUMNS holds a column, then one or two pairs of a row and a number.");
    }
    for (let field = firstRow; field < fields.length; field += 2) {
      const row = this.rows.find(line, field);
      const value = line.coefficient(field + 1);
      if (!this.entries.add(row.position, column.index)) {
        const message = `Column ${quote(column.name)} already has an entry in row ${quote(fields[field])}. Readers differ on which counts, so give one.`;
        throw line.fault("duplicate-entry", message, field);
      }
      if (row.type === "objective") column.cost = value;
      else if (row.row && value !== 0) this.program.coefficients.add(row.row.index, column.index, value);
    }
  }

  private open(line: MpsLine): Column {
    const column = this.program.column(line.fields[0], line.range(0, 0));
    if (this.integerMarker) column.discrete ??= { kind: "integer", range: this.integerMarker };
    return (this.current = column);
  }

  private readMarker(line: MpsLine, field: number): void {
    const kind = line.fields.at(field)?.replace(/['"]/g, "").toUpperCase();
    if (kind === "INTORG") this.integerMarker = line.range();
    else if (kind === "INTEND") this.integerMarker = undefined;
    else if (kind === "SOSORG")
      throw line.fault("unsupported-content", "Special ordered sets (SOS) are not supported.");
    else if (kind !== "SOSEND") throw line.fault("mps-syntax", "A marker must be 'INTORG' or 'INTEND'.");
  }
}
