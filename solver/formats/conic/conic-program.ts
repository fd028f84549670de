import type { Cone } from "../../model/cone";
import { FILE_START, type SourceRange } from "../../model/diagnostic";
import { LIMITS } from "../../model/limits";
import type { SparseMatrix } from "../../model/matrix";
import type { Shape } from "../../model/problem";
import { Fault } from "../program/findings";
import { formatCount } from "../wording";
import { Coordinates } from "./coordinates";

/** Where the entries v of a block must lie. */
export type Domain =
  /** Each entry by itself. An end is 0 or infinite. */
  | { kind: "interval"; lower: number; upper: number }
  /** basis · v is in the cone. Blocks that share this object can share a constraint. */
  | { kind: "cone"; cone: Cone; basis?: SparseMatrix }
  /** scale · Π v_i^weights_i is at least the norm of the entries after those. The weights add up to 1. */
  | { kind: "mean"; weights: Float64Array; scale: number };

export const NONNEGATIVE: Domain = { kind: "interval", lower: 0, upper: Infinity };

/** Consecutive rows with one name and one domain. A matrix has all its entries, column by column. */
export interface Block {
  name: string;
  range: SourceRange;
  shape: Shape;
  first: number;
  size: number;
  domain: Domain;
}

/** Consecutive entries of the flat vector of variables: the vector x, or a semidefinite matrix. */
export type VariableBlock = Omit<Block, "domain">;

/** What the CBF and SDPA readers both fill in: optimise c'x + constant, with each block of Ax + b in its domain. */
export class ConicProgram {
  sense: "minimize" | "maximize" = "minimize";
  objectiveRange = FILE_START;
  constant = 0;
  readonly variables: VariableBlock[] = [];
  /** Parts of the variables that lie in an interval. */
  readonly bounds: { first: number; size: number; lower: number; upper: number }[] = [];
  readonly blocks: Block[] = [];
  /** c is the one row of `costs`, and b the one column of `constants`. */
  readonly costs = new Coordinates();
  readonly coefficients = new Coordinates();
  readonly constants = new Coordinates();
  integers?: { count: number; first: number; range: SourceRange };
  private readonly semidefinite = new Map<number, Domain>();

  get columnCount(): number {
    return endOf(this.variables);
  }

  get rowCount(): number {
    return endOf(this.blocks);
  }

  addVariable(name: string, range: SourceRange, shape: Shape): VariableBlock {
    const variable = placed(this.variables, { name, range, shape }, "variables");
    this.variables.push(variable);
    return variable;
  }

  addBlock(name: string, range: SourceRange, shape: Shape, domain: Domain): Block {
    const block = { ...placed(this.blocks, { name, range, shape }, "constraints"), domain };
    this.blocks.push(block);
    return block;
  }

  addSemidefiniteBlock(name: string, range: SourceRange, order: number): Block {
    const domain: Domain = this.semidefinite.get(order) ?? { kind: "cone", cone: { kind: "semidefinite", order } };
    this.semidefinite.set(order, domain);
    return this.addBlock(name, range, [order, order], order === 1 ? NONNEGATIVE : domain);
  }
}

function endOf(blocks: VariableBlock[]): number {
  const last = blocks.at(-1);
  return last ? last.first + last.size : 0;
}

function placed(earlier: VariableBlock[], block: Pick<Block, "name" | "range" | "shape">, noun: string): VariableBlock {
  const [first, size] = [endOf(earlier), (block.shape[0] ?? 1) * (block.shape[1] ?? 1)];
  if (first + size <= LIMITS.dimension && earlier.length < LIMITS.cones) return { ...block, first, size };
  const excess =
    first + size > LIMITS.dimension
      ? `have ${formatCount(first + size)} entries, counting all of each matrix; the limit is ${formatCount(LIMITS.dimension)}`
      : `are more than the limit of ${formatCount(LIMITS.cones)} cones and matrices`;
  throw new Fault("file-too-large", `With this, the ${noun} ${excess}.`, block.range);
}

/** Visits the place of entry (i, j) in a symmetric matrix that is stored whole, and of its mirror image. */
export function forBothTriangles(
  { first, shape }: VariableBlock,
  i: number,
  j: number,
  visit: (at: number) => void,
): void {
  const order = shape[0] ?? 1;
  visit(first + i + j * order);
  if (i !== j) visit(first + j + i * order);
}
