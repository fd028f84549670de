import type { Arena } from "../linalg/heap";
import { scaleInto } from "../linalg/vector";
import { type Cone, coneSize, type PlacedCone } from "../model/cone";
import type { SparseMatrix } from "../model/matrix";
import type { AffinePart, Problem, Variable } from "../model/problem";
import { SparseBuilder } from "../model/sparse-matrix";

/**
 *     minimize  ½x'Px + c'x + constant   subject to   lower ≤ (x, Ax) ≤ upper
 *
 * Bounds and rows are treated alike: an "entry" is one of the n + m numbers (x, Ax).
 */
export interface Program {
  /** P, with both triangles. */
  hessian: SparseMatrix;
  linear: Float64Array;
  constant: number;
  matrix: SparseMatrix;
  lower: Float64Array;
  upper: Float64Array;
  /** In the order of their entries, which are rows. Those have infinite upper ends. */
  cones: PlacedCone[];
}

/** At an optimum Px + c = [I, A']·dual, and each entry's dual is ≥ 0 at its lower end and ≤ 0 at its upper end. */
export interface Point {
  x: Float64Array;
  dual: Float64Array;
}

/** 1 for each entry that is in a cone. */
export function coneMask({ lower, cones }: Pick<Program, "lower" | "cones">): Uint8Array {
  const mask = new Uint8Array(lower.length);
  for (const { first, cone } of cones) for (let k = first + coneSize(cone); k > first;) mask[--k] = 1;
  return mask;
}

export function createPoint({ linear, lower }: Program, arena: Arena): Point {
  return { x: arena.vector(linear.length), dual: arena.vector(lower.length) };
}

/** Numbers variables and rows apart, each from 0 in the order added. */
export class ProgramBuilder {
  readonly hessian = new SparseBuilder();
  readonly matrix = new SparseBuilder();
  readonly linear: number[] = [];
  constant = 0;
  private readonly variables = { lower: [] as number[], upper: [] as number[] };
  private readonly rows = { lower: [] as number[], upper: [] as number[] };
  private readonly cones: { row: number; cone: Cone }[] = [];

  get rowCount(): number {
    return this.rows.lower.length;
  }

  addVariable(cost: number, lower = -Infinity, upper = Infinity): number {
    this.variables.lower.push(lower);
    this.variables.upper.push(upper);
    return this.linear.push(cost) - 1;
  }

  addRow(lower: number, upper: number): number {
    this.rows.lower.push(lower);
    return this.rows.upper.push(upper) - 1;
  }

  /** The rows that are added next are the cone's entries. */
  beginCone(cone: Cone): void {
    this.cones.push({ row: this.rowCount, cone });
  }

  build(): Program {
    const size = this.linear.length;
    return {
      hessian: this.hessian.build(size, size),
      linear: new Float64Array(this.linear),
      constant: this.constant,
      matrix: this.matrix.build(this.rowCount, size),
      lower: new Float64Array(this.variables.lower.concat(this.rows.lower)),
      upper: new Float64Array(this.variables.upper.concat(this.rows.upper)),
      cones: this.cones.map(({ row, cone }) => ({ first: size + row, cone })),
    };
  }
}

/** Adds an expression's parts to a matrix over the flat vector of variables, from a given row down. */
export function addParts(target: SparseBuilder, firstRow: number, parts: AffinePart[], { variables }: Problem): void {
  for (const { variable, map, scale } of parts) target.addBlock(firstRow, variables[variable].offset, map, scale);
}

/** A builder that holds a problem's own variables, rows and linear objective, in their flat order. */
export function linearPartOf(problem: Problem): ProgramBuilder {
  const builder = new ProgramBuilder();
  const { linear, constant } = problem.objective;
  builder.constant = constant;
  for (const { offset, lower, upper } of problem.variables) {
    for (let j = 0; j < lower.length; j++) builder.addVariable(linear[offset + j], lower[j], upper[j]);
  }
  for (const { offset, parts, lower, upper, cone } of problem.constraints) {
    for (let i = 0; i < lower.length; i++) {
      if (cone && i % coneSize(cone) === 0) builder.beginCone(cone);
      builder.addRow(lower[i], upper[i]);
    }
    addParts(builder.matrix, offset, parts, problem);
  }
  return builder;
}

/** Adds the rows that put a variable in its cone, and returns the first. */
export function addVariableCone(builder: ProgramBuilder, cone: Cone, { offset, lower }: Variable): number {
  const firstRow = builder.rowCount;
  builder.beginCone(cone);
  for (let j = 0; j < lower.length; j++) builder.matrix.add(builder.addRow(0, Infinity), offset + j, 1);
  return firstRow;
}

export function copyPoint(from: Point, to: Point): void {
  scaleInto(1, from.x, to.x);
  scaleInto(1, from.dual, to.dual);
}
