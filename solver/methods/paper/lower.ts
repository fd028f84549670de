import type { Arena } from "../../linalg/heap";
import { identity, type LinearMap, type SparseMatrix } from "../../model/matrix";
import { type AffinePart, type Constraint, flatSize, type Member, sizeOf, type Variable } from "../../model/problem";
import { SparseBuilder, toSparse } from "../../model/sparse-matrix";
import { Indicator } from "../../atoms/indicator";
import { nameOfTerm } from "../../atoms/terms";
import { isBounded } from "../../linalg/bounds";
import type { Region } from "../../model/cone";
import type { Composite, OwnFunction, Piece, SmoothPiece } from "../../reduce/composite";
import type { Block, BlockForm, NamedRows } from "./block-form";

/** The user's variables in their order, then a slack for each inequality, then a block for each coupled piece. */
export function lowerToBlocks(model: Composite, arena: Arena): BlockForm {
  const lowering = new Lowering(model, arena);
  for (const constraint of model.problem.constraints) lowering.addConstraint(constraint);
  for (const piece of model.smooth) lowering.addSmooth(piece);
  for (const piece of model.coupled) lowering.addCoupled(piece);
  return lowering.finish();
}

class Lowering {
  /** One block for each variable, or one for each of its named columns. */
  private readonly blocksOf: Block[][];
  private readonly blocks: Block[];
  private readonly rowGroups: NamedRows[] = [];
  private readonly rightSides: Float64Array[] = [];
  private readonly auxiliaries: BlockForm["auxiliaries"] = [];
  private readonly slackOf: Int32Array;

  constructor(
    private readonly model: Composite,
    private readonly arena: Arena,
  ) {
    const { variables, constraints } = model.problem;
    this.blocksOf = variables.map((variable, k) =>
      variable.members && model.own[k].terms.length === 0
        ? variable.members.map((member, j) => columnBlock(variable, member, j, arena))
        : [variableBlock(variable, model.own[k])],
    );
    this.blocks = this.blocksOf.flat();
    this.slackOf = new Int32Array(flatSize(constraints)).fill(-1);
  }

  /** l ≤ a'x ≤ u becomes a'x − s = q with s in [l − q, u − q], where q is a finite end. */
  addConstraint({ name, parts, lower, upper, cone, range }: Constraint): void {
    const q = lower.map((low, i) => [low, upper[i]].find(Number.isFinite) ?? 0);
    const rows = this.addRows({ name, range }, q, parts, 1);
    const loose = Int32Array.from(q.keys()).filter((i) => lower[i] !== upper[i]);
    if (loose.length === 0) return;
    const shifted = (ends: Float64Array): Float64Array => Float64Array.from(loose, (i) => ends[i] - q[i]);
    const slack = this.addBlock({
      name: `slack of ${name}`,
      role: "slack",
      size: loose.length,
      range,
      terms: [],
      ...functionOf({ lower: shifted(lower), upper: shifted(upper), cone }, this.arena),
    });
    slack.links.push({ rows, scale: -1, map: selection(rows.size, loose) });
    loose.forEach((i, k) => (this.slackOf[rows.offset + i] = slack.offset + k));
  }

  addSmooth(piece: SmoothPiece): void {
    const { parts, constant } = piece.argument;
    const owners = parts.flatMap((part) => this.blocksOf[part.variable]);
    if (owners.length === 1) {
      owners[0].g.push({ piece, scale: parts[0].scale, map: parts[0].map, constant });
    } else {
      const { size } = piece.function;
      this.addAuxiliary(piece).g.push({ piece, scale: 1, map: identity(size), constant: new Float64Array(size) });
    }
  }

  addCoupled(piece: Piece): void {
    const block = this.addAuxiliary(piece);
    block.h = piece.function;
    block.terms = piece.terms;
  }

  finish(): BlockForm {
    const { model, blocks, rowGroups, slackOf, auxiliaries } = this;
    const linear = this.arena.vector(endOf(blocks));
    linear.set(model.problem.objective.linear);
    const q = this.arena.vector(endOf(rowGroups));
    rowGroups.forEach((rows, k) => q.set(this.rightSides[k], rows.offset));
    return { model, blocks, rowGroups, linear, q, slackOf, auxiliaries };
  }

  private addAuxiliary(piece: Piece): Block {
    const { argument, range, terms } = piece;
    const { size } = piece.function;
    const name = `${terms.length > 0 ? nameOfTerm(terms[0]) : "psd"} on line ${range.line}`;
    const rows = this.addRows({ name, range }, argument.constant, argument.parts, -1);
    const block = this.addBlock({ name, role: "auxiliary", size, range, terms: [], set: "polyhedral" });
    block.links.push({ rows, scale: 1, map: identity(size) });
    this.auxiliaries.push({ piece, block, rows });
    return block;
  }

  private addBlock(fields: Omit<Block, "offset" | "g" | "links">): Block {
    const block = { ...fields, offset: endOf(this.blocks), g: [], links: [] };
    this.blocks.push(block);
    return block;
  }

  private addRows(source: Member, q: Float64Array, parts: AffinePart[], sign: 1 | -1): NamedRows {
    const rows = { ...source, offset: endOf(this.rowGroups), size: q.length };
    this.rowGroups.push(rows);
    this.rightSides.push(q);
    for (const { variable, scale, map } of parts) {
      const blocks = this.blocksOf[variable];
      const maps = blocks.length === 1 ? [map] : columnsOf(toSparse(map));
      maps.forEach((columns, j) => blocks[j].links.push({ rows, scale: sign * scale, map: columns }));
    }
    return rows;
  }
}

function endOf(items: { offset: number; size: number }[]): number {
  const last = items.at(-1);
  return last ? last.offset + last.size : 0;
}

function variableBlock(variable: Variable, own: OwnFunction): Block {
  const { name, offset, shape, range } = variable;
  const h = own.isZero ? undefined : own.function;
  const set = setOf(variable);
  return { name, role: "variable", offset, size: sizeOf(shape), range, g: [], h, terms: own.terms, set, links: [] };
}

/** A column of an MPS or LP file is a variable to its author, and as a scalar block it has a closed-form update. */
function columnBlock({ offset, lower, upper }: Variable, member: Member, j: number, arena: Arena): Block {
  const box = functionOf({ lower: lower.subarray(j, j + 1), upper: upper.subarray(j, j + 1) }, arena);
  return { ...member, role: "variable", offset: offset + j, size: 1, g: [], terms: [], links: [], ...box };
}

function functionOf(region: Region, arena: Arena): Pick<Block, "h" | "set"> {
  return { h: isBounded(region) ? new Indicator(region, arena) : undefined, set: setOf(region) };
}

function setOf({ lower, upper, cone }: Region): Block["set"] {
  if (cone) return cone.kind;
  return lower.every(Number.isFinite) && upper.every(Number.isFinite) ? "compact" : "polyhedral";
}

/** The columns of the identity with these indices. */
function selection(rows: number, chosen: Int32Array): LinearMap {
  if (chosen.length === rows) return identity(rows);
  const builder = new SparseBuilder(chosen.length);
  chosen.forEach((row, column) => builder.add(row, column, 1));
  return builder.build(rows, chosen.length);
}

function columnsOf({ rows, cols, columnStart, rowIndex, values }: SparseMatrix): SparseMatrix[] {
  return Array.from({ length: cols }, (_, j) => ({
    kind: "sparse",
    rows,
    cols: 1,
    columnStart: Int32Array.of(0, columnStart[j + 1] - columnStart[j]),
    rowIndex: rowIndex.subarray(columnStart[j], columnStart[j + 1]),
    values: values.subarray(columnStart[j], columnStart[j + 1]),
  }));
}
