import type { ReadOutcome } from "../../model/problem";
import { Fault, Findings } from "../program/findings";
import { Program } from "../program/program";
import { toProblem, type ProgramOptions } from "../program/to-problem";
import { quote } from "../wording";
import { looksLikeLpFile } from "./looks-like-lp";
import { readBound } from "./lp-bound";
import { readConstraint } from "./lp-constraint";
import { ExpressionReader } from "./lp-expression";
import { LpScanner, rangeBetween, type Token } from "./lp-scanner";
import { isObjective, type Heading } from "./lp-sections";

/** Reads the CPLEX dialect of the LP format. */
export function readLp(text: string, options: ProgramOptions): ReadOutcome {
  const reader = new ExpressionReader(new LpScanner(text), new Program(), new Findings(options.file));
  const { scanner, program, findings } = reader;
  if (!looksLikeLpFile(text)) {
    const message = "This does not start like an LP file, whose first word is Minimize, Maximize or Subject To.";
    findings.error("not-lp-file", message, scanner.current.range);
    return { diagnostics: findings.diagnostics };
  }
  for (let { heading } = reader; heading && !findings.isFull; { heading } = reader) {
    readSection(reader, heading);
  }
  if (reader.section !== "end" && !findings.isFull) {
    findings.warn("missing-end", "The file ends without End, so it may be cut short.", scanner.previous.range);
  }
  const { constantComment } = scanner;
  if (constantComment && program.constant === 0) {
    const message = `glpsol left the objective's constant in this comment, so the objective is reported without it. Add ${constantComment.text} to the objective to include it.`;
    findings.warn("constant-in-comment", message, constantComment.range);
  }
  return toProblem(program, findings, options);
}

function readSection(reader: ExpressionReader, { section, end }: Heading): void {
  const { scanner, program, findings } = reader;
  const first = scanner.current;
  while (scanner.current.offset < end) scanner.advance();
  const range = rangeBetween(first, scanner.previous);
  scanner.accept(":");
  reader.section = section;

  if (isObjective(section)) {
    program.sense = section;
    program.objectiveRange = range;
    if (!reader.atSectionEndInTerm)
      readStatement(
        reader,
        () => readObjective(reader, first),
        () => false,
      );
  } else if (section === "constraints") {
    const names = new Set<string>();
    const isNextConstraint = (): boolean => reader.atLabel || scanner.previous.kind === "number";
    readStatements(reader, () => readConstraint(reader, names), isNextConstraint);
  } else if (section === "bounds") {
    readStatements(
      reader,
      () => readBound(reader),
      () => true,
    );
  } else if (section === "unsupported") {
    const title = scanner.text.slice(first.offset, end);
    const content = /^sos/i.test(title) ? "Special ordered sets (SOS) are" : `The section ${quote(title)} is`;
    if (!reader.atSectionEnd) findings.error("unsupported-content", `${content} not supported.`, range);
    while (!reader.atSectionEnd) scanner.advance();
  } else if (section === "end") {
    if (!scanner.at("end")) findings.error("lp-syntax", "Only comments may follow End.", scanner.current.range);
    while (!scanner.at("end")) scanner.advance();
  } else {
    const markVariable = (): unknown => (reader.variable().discrete = { kind: section, range: scanner.previous.range });
    readStatements(reader, markVariable, () => true);
  }
}

function readStatements(reader: ExpressionReader, readOne: () => unknown, canResume: () => boolean): void {
  while (!reader.atSectionEnd && !reader.findings.isFull) readStatement(reader, readOne, canResume);
}

/** After an error, reading goes on at the next section, or at the first start of a line where `canResume` holds. */
function readStatement(reader: ExpressionReader, read: () => unknown, canResume: () => boolean): void {
  const { scanner, findings } = reader;
  const start = scanner.beginStatement();
  try {
    read();
  } catch (caught) {
    findings.note(caught);
    if (scanner.current === start) scanner.advance();
    while (!reader.atSectionEnd && !(scanner.current.startsLine && canResume())) scanner.advance();
  }
}

function readObjective(reader: ExpressionReader, heading: Token): void {
  const { scanner, program } = reader;
  reader.label();
  const { terms, constant, constantRange, quadratic } = reader.expression();
  if (reader.atLabel) {
    const message = 'Constraints need a "Subject To" line before them, and there can be only one objective.';
    throw new Fault("lp-syntax", message, scanner.current.range);
  }
  if (!reader.atSectionEnd) throw scanner.unexpected('"+", "-" or a "Subject To" line');
  if (!Number.isFinite(constant)) {
    throw new Fault("bad-number", "The objective's constant must be finite.", constantRange ?? heading.range);
  }
  for (const [column, cost] of terms) column.cost = cost;
  program.constant = constant;
  program.quadratic = quadratic;
  program.objectiveRange = rangeBetween(heading, scanner.previous);
}
