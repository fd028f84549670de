import { FILE_START } from "../../model/diagnostic";
import type { ReadOutcome } from "../../model/problem";
import { forEachLine } from "../files/lines";
import { Findings } from "../program/findings";
import { Program } from "../program/program";
import { toProblem, type ProgramOptions } from "../program/to-problem";
import { quote } from "../wording";
import { freeNegativeColumns, readBoundLine } from "./bound-line";
import { ColumnSection } from "./column-section";
import { candidateLayouts, fitsFixedLayout, type Layout } from "./layout";
import { MpsLine } from "./mps-line";
import { QuadraticSection } from "./quadratic-section";
import { RowTable } from "./row-table";
import { REFUSED_SECTIONS, sectionOpenedBy } from "./sections";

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
  private lastLine?: MpsLine;

  constructor(file: string) {
    this.findings = new Findings(file);
    this.rows = new RowTable(this.program, this.findings);
    this.columns = new ColumnSection(this.program, this.rows);
  }

  read(text: string, layout: Layout): this {
    let isPastEnd = false;
    forEachLine(text, (content, number) => {
      const line = new MpsLine(content, number, layout === "fixed" && fitsFixedLayout(content) ? "fixed" : "free");
      if (content[0] === "*") this.readComment(line);
      else if (line.fields.length > 0) {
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
    this.rows.finish();
    freeNegativeColumns(this.program, this.findings);
    this.quadratic?.finish();
    return this;
  }

  private readComment(line: MpsLine): void {
    if (this.section !== undefined || !/^\*SENSE:Max/i.test(line.fields[0])) return;
    const message = "This is only a comment, and does not make the model a maximisation. An OBJSENSE MAX line does.";
    this.findings.warn("sense-in-comment", message, line.range());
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
    const isRowMatrix =
      section === "QSECTION" && line.fields.length > 1 && this.rows.find(line, 1).type !== "objective";
    const refused = REFUSED_SECTIONS.get(isRowMatrix ? "QCMATRIX" : section);
    if (refused) throw line.fault("unsupported-content", `${refused} are not supported.`);
    if (section.startsWith("Q")) {
      if (this.quadratic) throw line.fault("duplicate-entry", "The objective already has a quadratic section.");
      this.quadratic = new QuadraticSection(section === "QUADOBJ" ? "triangle" : "whole", this.program, this.findings);
      this.program.quadraticRange = line.range();
    }
    this.section = section;
    if (!section.startsWith("OBJ")) return;
    this.awaitingValue = line;
    if (line.fields.length > 1) this.readObjectiveSetting(line, 1);
  }

  private readData(line: MpsLine): void {
    const { fields } = line;
    if (this.awaitingValue) return this.readObjectiveSetting(line, 0);
    if (fields.length === 1 && !line.isIndented) {
      this.section = SKIPPED;
      throw line.fault("unknown-section", `${quote(fields[0])} is not a section of an MPS file.`);
    }
    // A lone $ after the data starts a comment. Inside a name it is just a character.
    const comment = fields.indexOf("$", 2);
    if (comment > 0 && !this.rows.get("$") && !this.program.columns.has("$")) fields.length = comment;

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
