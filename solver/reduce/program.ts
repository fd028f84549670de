import type { Arena } from "../linalg/heap";
import { scaleInto } from "../linalg/vector";
import { type Bounds, type Cone, coneSize, type PlacedCone, type Region } from "../model/cone";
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

/** The same values, with zeros after them up to at least this length. */
function withRoom(values: Float64Array, length: number): Float64Array {
  if (length <= values.length) return values;
  const longer = new Float64Array(Math.max(length, 2 * values.length));
  longer.set(values);
  return longer;
}

class BoundList {
  lower: Float64Array = new Float64Array(8);
  upper: Float64Array = new Float64Array(8);
  count = 0;

  add(lower: number, upper: number): number {
    const at = this.extend(1);
    this.lower[at] = lower;
    this.upper[at] = upper;
    return at;
  }

  addAll({ lower, upper }: Bounds): void {
    const at = this.extend(lower.length);
    this.lower.set(lower, at);
    this.upper.set(upper, at);
  }

  private extend(more: number): number {
    this.count += more;
    this.lower = withRoom(this.lower, this.count);
    this.upper = withRoom(this.upper, this.count);
    return this.count - more;
  }
}

/** Numbers variables and rows apart, each from 0 in the order added. */
export class ProgramBuilder {
  readonly hessian = new SparseBuilder();
  readonly matrix = new SparseBuilder();
  /** It may be longer than there are variables, and a new variable may replace it. */
  linear: Float64Array = new Float64Array(8);
  constant = 0;
  private readonly variables = new BoundList();
  private readonly rows = new BoundList();
  private readonly cones: { row: number; cone: Cone }[] = [];

  get rowCount(): number {
    return this.rows.count;
  }

  addVariable(cost: number, lower = -Infinity, upper = Infinity): number {
    const index = this.variables.add(lower, upper);
    this.linear = withRoom(this.linear, index + 1);
    this.linear[index] = cost;
    return index;
  }

  /** They cost nothing. */
  addVariables(bounds: Bounds): void {
    this.variables.addAll(bounds);
    this.linear = withRoom(this.linear, this.variables.count);
  }

  addRow(lower: number, upper: number): number {
    return this.rows.add(lower, upper);
  }

  addRows(region: Region): void {
    const { cone, lower } = region;
    for (let i = 0; cone && i < lower.length; i += coneSize(cone)) this.cones.push({ row: this.rowCount + i, cone });
    this.rows.addAll(region);
  }

  /** The rows that are added next are the cone's entries. */
  beginCone(cone: Cone): void {
    this.cones.push({ row: this.rowCount, cone });
  }

  build(): Program {
    const { variables, rows } = this;
    const size = variables.count;
    const [lower, upper] = (["lower", "upper"] as const).map((side) => {
      const joined = new Float64Array(size + rows.count);
      joined.set(variables[side].subarray(0, size));
      joined.set(rows[side].subarray(0, rows.count), size);
      return joined;
    });
    return {
      hessian: this.hessian.build(size, size),
      linear: this.linear.slice(0, size),
      constant: this.constant,
      matrix: this.matrix.build(rows.count, size),
      lower,
      upper,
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
  for (const variable of problem.variables) builder.addVariables(variable);
  builder.linear.set(linear);
  for (const constraint of problem.constraints) {
    builder.addRows(constraint);
    addParts(builder.matrix, constraint.offset, constraint.parts, problem);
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
