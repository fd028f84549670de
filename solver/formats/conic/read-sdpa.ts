import type { SourceRange } from "../../model/diagnostic";
import { LIMITS } from "../../model/limits";
import type { ReadOutcome } from "../../model/problem";
import { parseNumber } from "../number-text";
import { Fault } from "../program/findings";
import type { ProgramOptions } from "../program/to-problem";
import { ConicProgram, forBothTriangles, NONNEGATIVE, type Block } from "./conic-program";
import { FieldLines } from "./field-lines";
import { conicOutcome } from "./to-problem";

/** Reads the sparse SDPA format: minimise c'x with Σ F_k x_k − F_0 semidefinite. */
export function readSdpa(text: string, options: ProgramOptions): ReadOutcome {
  return conicOutcome(() => {
    const lines = new FieldLines(text, { code: "sdpa-syntax", punctuation: ",(){}=", commentMarks: '"*' });
    const program = new ConicProgram();
    lines.onComment = extensionReader(program);
    const size = readHeader(lines, program);
    while (lines.skipToField()) readEntry(lines, program, size);
    return program;
  }, options);
}

/** Gives the number of variables. */
function readHeader(lines: FieldLines, program: ConicProgram): number {
  const size = lines.expectField("the number of variables").count("variable", LIMITS.dimension);
  if (size > 0) program.addVariable("x", lines.range, [size]);
  skipRemark(lines);
  const blocks = lines.expectField("the number of blocks").count("block", LIMITS.cones);
  skipRemark(lines);
  for (let index = 1; index <= blocks; index++) {
    const order = lines.expectField("a block's size").integer("a block's size", -LIMITS.dimension, LIMITS.dimension);
    if (order === 0) throw lines.fault("A block cannot be empty.");
    // A negative size stands for a diagonal matrix.
    if (order < 0) program.addBlock(`block{${index}}`, lines.range, [-order], NONNEGATIVE);
    else program.addSemidefiniteBlock(`block{${index}}`, lines.range, order);
  }
  skipRemark(lines);
  for (let column = 0; column < size; column++) {
    program.costs.add(0, column, lines.expectField("a cost").number("a cost"), lines.line);
    if (column === 0) program.objectiveRange = lines.range;
  }
  skipRemark(lines);
  return size;
}

/** A line of the header may end in words such as `= mDIM`. One more number there would be a miscount. */
function skipRemark(lines: FieldLines): void {
  if (!lines.hasField()) return;
  if (!Number.isNaN(parseNumber(lines.word("a remark"))))
    throw lines.fault("This line has more numbers than the counts above call for.");
  lines.skipLine();
}

function readEntry(lines: FieldLines, program: ConicProgram, size: number): void {
  const matrix = lines.integer("a matrix's number", 0, size);
  const block: Block = program.blocks[lines.integer("a block's number", 1, program.blocks.length) - 1];
  const order = block.shape[0] ?? 1;
  const i = lines.integer("a row of the block", 1, order) - 1;
  const j = lines.integer("a column of the block", 1, order) - 1;
  const isDiagonal = block.shape.length === 1;
  if (isDiagonal && i !== j) throw lines.fault(`${block.name} has a negative size, so it has only a diagonal.`);
  const value = lines.number("the entry");
  lines.endLine();
  const add = (row: number): void =>
    matrix === 0
      ? program.constants.add(row, 0, -value, lines.line)
      : program.coefficients.add(row, matrix - 1, value, lines.line);
  if (isDiagonal) add(block.first + i);
  else forBothTriangles(block, i, j, add);
}

/** SCIP-SDP keeps its integer variables and its rank conditions in comments. */
function extensionReader(program: ConicProgram): (comment: string, range: SourceRange) => void {
  let heading: SourceRange | undefined;
  return (comment, range) => {
    if (/^\*RANK1\s*$/.test(comment))
      throw new Fault("unsupported-content", "A condition on a rank is not convex.", range);
    if (/^\*INTEGER\*?\s*$/.test(comment)) heading = range;
    const index = /^\*\s*(\d+)/.exec(comment)?.[1];
    if (heading && index) (program.integers ??= { count: 0, first: Number(index) - 1, range: heading }).count++;
  };
}
