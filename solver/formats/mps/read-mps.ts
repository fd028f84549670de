import { FILE_START } from "../../model/diagnostic";
import type { ReadOutcome } from "../../model/problem";
import { forEachLine } from "../files/lines";
import { parseNumber } from "../number-text";
import { Findings } from "../program/findings";
import { Program } from "../program/program";
import { QuadraticPart } from "../program/quadratic-part";
import { toProblem, type ProgramOptions } from "../program/to-problem";
import { quote } from "../wording";
import { freeNegativeColumns, readBoundLine } from "./bound-line";
import { ColumnSection } from "./column-section";
import { asFixedLayout, candidateLayouts, type Layout } from "./layout";
import { MpsLine } from "./mps-line";
import { QuadraticSection } from "./quadratic-section";
import { RowTable } from "./row-table";
import { REFUSED_SECTIONS, sectionOpenedBy } from "./sections";
import { WriterComments } from "./writer-comments";

/** Reads an MPS or QPS file, in fixed or free layout. */
export function readMps(text: string, options: ProgramOptions): ReadOutcome {
  const { file } = options;
  const [likeliest, other] = candidateLayouts(text);
  let reader = new MpsReader(file).read(text, likeliest);
  if (other && reader.findings.errorCount > 0) {
    const second = new MpsReader(file).read(text, other);
    if (second.findings.errorCount < reader.findings.errorCount) reader = second;
  }
  return toProblem(reader.program, reader.findings, options);
}

/** The section after a refused or unknown header: it has had its one error. */
const SKIPPED = "skipped";

class MpsReader {
  readonly program = new Program();
  readonly findings: Findings;
  private readonly rows: RowTable;
  private readonly columns: ColumnSection;
  private quadratic?: QuadraticSection;
  private section?: string;
  private readonly setNames = new Map<string | undefined, string>();
  /** An OBJSENSE or OBJNAME line whose value has not come yet. */
  private awaitingValue?: MpsLine;
  private hasSense = false;
  private lastLine?: MpsLine;

  constructor(file: string) {
    this.findings = new Findings(file);
    this.rows = new RowTable(this.program, this.findings);
    this.columns = new ColumnSection(this.program, this.rows);
  }

  read(text: string, layout: Layout): this {
    const comments = new WriterComments();
    let isPastEnd = false;
    forEachLine(text, (content, number) => {
      const card = layout === "fixed" ? asFixedLayout(content) : undefined;
      const line = new MpsLine(card ?? content, number, card === undefined ? "free" : "fixed");
      if (content[0] === "*") {
        if (this.section === undefined) comments.read(line);
      } else if (line.fields.length > 0) {
        isPastEnd = this.section === "ENDATA";
        if (isPastEnd) this.findings.error("mps-syntax", "Only comments may follow ENDATA.", line.range());
        else this.readLine(line);
      }
      return !isPastEnd && !this.findings.isFull;
    });
    if (this.section !== "ENDATA") {
      const message = this.lastLine ? "The file ends without ENDATA, so it may be cut short." : "The file is empty.";
      this.findings.error("missing-end", message, this.lastLine?.range() ?? FILE_START);
    }
    if (!this.hasSense) comments.settleSense(this.program, this.findings);
    this.rows.finish();
    comments.checkConstant(this.program, this.findings);
    freeNegativeColumns(this.program, this.findings);
    this.quadratic?.finish();
    return this;
  }

  private readLine(line: MpsLine): void {
    this.lastLine = line;
    try {
      const section = sectionOpenedBy(line, this.section);
      if (section) this.openSection(section, line);
      else this.readData(line);
    } catch (caught) {
      this.findings.note(caught);
    }
  }

  private openSection(section: string, line: MpsLine): void {
    if (this.awaitingValue) {
      this.findings.error("mps-syntax", `${this.section} needs a value.`, this.awaitingValue.range());
      this.awaitingValue = undefined;
    }
    this.section = SKIPPED;
    const refused = REFUSED_SECTIONS.get(section);
    if (refused) throw line.fault("unsupported-content", `${refused} are not supported.`);
    if (section.startsWith("Q")) this.openQuadratic(section, line);
    this.section = section;
    if (!section.startsWith("OBJ")) return;
    this.awaitingValue = line;
    if (line.fields.length > 1) this.readObjectiveSetting(line, 1);
  }

  private openQuadratic(section: string, line: MpsLine): void {
    const { program } = this;
    this.quadratic?.finish();
    this.quadratic = undefined;
    const named = line.fields.length > 1 ? this.rows.find(line, 1) : undefined;
    const part = new QuadraticPart(line.range());
    if (section === "QCMATRIX") {
      if (!named?.row) throw line.fault("mps-syntax", "QCMATRIX must be followed by the name of an L or G row.");
      if (program.quadraticRows.has(named.row)) throw line.fault("duplicate-entry", "This row already has a QCMATRIX.");
      program.addQuadraticRow(named.row, part);
    } else if (named && named.type !== "objective") {
      const message = "Readers differ on whether a row's QSECTION is halved. Give the row's whole x'Qx in a QCMATRIX.";
      throw line.fault("unsupported-content", message);
    } else if (program.quadratic) {
      throw line.fault("duplicate-entry", "The objective already has a quadratic section.");
    } else {
      program.quadratic = part;
    }
    this.quadratic = new QuadraticSection(section, part, program, this.findings);
  }

  /** A field that starts with $ opens a remark, unless it is a declared name in a place where one can stand. */
  private isNameAt(fields: string[], at: number): boolean {
    const { section = "" } = this;
    if (section === "ROWS" || at > 3) return false;
    if (section === "BOUNDS") return at === 2 && this.program.columns.has(fields[at]);
    const isDeclared = section.startsWith("Q") ? this.program.columns.has(fields[at]) : this.rows.get(fields[at]);
    return Boolean(isDeclared) && !Number.isNaN(parseNumber(fields[at + 1] ?? ""));
  }

  private readData(line: MpsLine): void {
    const { fields } = line;
    if (this.awaitingValue) return this.readObjectiveSetting(line, 0);
    if (fields.length === 1 && !line.isIndented) {
      this.section = SKIPPED;
      throw line.fault("unknown-section", `${quote(fields[0])} is not a section of an MPS file.`);
    }
    const remark = fields.findIndex((field, at) => field.startsWith("$") && at >= 2 && !this.isNameAt(fields, at));
    if (remark > 0) fields.length = remark;

    if (this.section === "COLUMNS") this.columns.read(line);
    else if (this.section === "ROWS") this.rows.declare(line);
    else if (this.section === "RHS") this.readRowValues("rightSide", line);
    else if (this.section === "RANGES") this.readRowValues("width", line);
    else if (this.section === "BOUNDS") readBoundLine(line, this.program, (field) => this.checkSet(line, field));
    else if (this.section?.startsWith("Q")) this.quadratic?.read(line);
    else if (this.section !== SKIPPED) {
      this.section = SKIPPED;
      throw line.fault("mps-syntax", "Expected a section such as NAME or ROWS here. A comment starts with *.");
    }
  }

  private readObjectiveSetting(line: MpsLine, field: number): void {
    this.awaitingValue = undefined;
    const value = line.fields.slice(field).join(" ");
    if (this.section === "OBJNAME") return this.rows.chooseObjective(value, line.range(field));
    if (!/^(MAX|MIN)(IMI[SZ]E)?$/i.test(value)) {
      throw line.fault("mps-syntax", `OBJSENSE takes MAX, MAXIMIZE, MIN or MINIMIZE, not ${quote(value)}.`, field);
    }
    this.hasSense = true;
    this.program.sense = /^MAX/i.test(value) ? "maximize" : "minimize";
  }

  private readRowValues(property: "rightSide" | "width", line: MpsLine): void {
    const { length } = line.fields;
    if (length < 2 || length > 5) {
      const message = `A line of ${this.section} holds a set name, then one or two pairs of a row and a number.`;
      throw line.fault("mps-syntax", message);
    }
    // Pairs come in twos, so an odd field out is the set's name, whatever it is called.
    for (let field = length % 2; field < length; field += 2) this.rows.assign(property, line, field);
    if (length % 2 === 1) this.checkSet(line, 0);
  }

  private checkSet(line: MpsLine, field: number): void {
    const name = line.fields[field];
    const previous = this.setNames.get(this.section) ?? name;
    this.setNames.set(this.section, name);
    if (previous === name) return;
    const message = `${this.section} has a set ${quote(name)} as well as ${quote(previous)}. Readers differ on whether to merge them or use the first, so keep one set.`;
    throw line.fault("several-sets", message, field);
  }
}
