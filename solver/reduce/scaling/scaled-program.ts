import { sparseInUnits } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { divideEntries, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { SparseMatrix } from "../../model/matrix";
import { equilibrate } from "./equilibrate";
import { coneMask, type Point, type Program } from "../program";

/** A vector over the entries (x, Ax), with a view of each part. */
export type EntryVector = Record<"all" | "variables" | "rows", Float64Array>;

/** A program in equilibrated units, in WebAssembly memory. Every scale is a power of two, so nothing is rounded. */
export class ScaledProgram implements Program {
  /** n, and n + m. */
  readonly size: number;
  readonly entries: number;
  readonly hessian: SparseMatrix;
  readonly linear: Float64Array;
  constant = 0;
  readonly matrix: SparseMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cones: Program["cones"];
  readonly isInCone: Uint8Array;
  readonly hessianOperator: Operator;
  readonly matrixOperator: Operator;
  /** The original value of each entry's unit, and of the objective's. */
  readonly units: EntryVector;
  readonly objectiveUnit: number;
  private readonly slopeUnits: Float64Array;

  constructor(
    program: Program,
    private arena: Arena,
  ) {
    const { units, objectiveUnit } = equilibrate(program);
    this.size = program.linear.length;
    this.entries = units.length;
    this.units = this.createVector();
    this.units.all.set(units);
    this.cones = program.cones;
    this.isInCone = coneMask(program);
    this.objectiveUnit = objectiveUnit;
    const { variables, rows } = this.units;
    const slopeUnits = (this.slopeUnits = arena.vector(this.size).fill(objectiveUnit));
    divideEntries(slopeUnits, variables, slopeUnits);
    this.hessian = inUnits(program.hessian, slopeUnits, variables, arena);
    this.matrix = inUnits(program.matrix, rows, variables, arena);
    [this.linear, this.lower, this.upper] = [this.size, this.entries, this.entries].map((length) =>
      arena.vector(length),
    );
    this.update(program, arena);
    this.hessianOperator = createOperator(this.hessian, arena);
    this.matrixOperator = createOperator(this.matrix, arena);
  }

  /** Takes new costs and bounds in the same units. Vectors and points are from now on made in this arena. */
  update({ linear, constant, lower, upper }: Program, arena: Arena): void {
    this.arena = arena;
    this.linear.set(linear);
    this.lower.set(lower);
    this.upper.set(upper);
    divideEntries(this.linear, this.slopeUnits, this.linear);
    divideEntries(this.lower, this.units.all, this.lower);
    divideEntries(this.upper, this.units.all, this.upper);
    this.constant = constant / this.objectiveUnit;
  }

  createVector(): EntryVector {
    const all = this.arena.vector(this.entries);
    return { all, variables: all.subarray(0, this.size), rows: all.subarray(this.size) };
  }

  createScratch(length: number): Float64Array {
    return this.arena.vector(length);
  }

  createPoint(): Point {
    return { x: this.arena.vector(this.size), dual: this.arena.vector(this.entries) };
  }

  scale({ x, dual }: Point, out: Point): void {
    divideEntries(x, this.units.variables, out.x);
    multiplyEntries(dual, this.units.all, out.dual);
    scaleInto(1 / this.objectiveUnit, out.dual, out.dual);
  }

  unscale({ x, dual }: Point, out: Point): void {
    multiplyEntries(x, this.units.variables, out.x);
    divideEntries(dual, this.units.all, out.dual);
    scaleInto(this.objectiveUnit, out.dual, out.dual);
  }
}

function inUnits(matrix: SparseMatrix, rowUnits: Float64Array, columnUnits: Float64Array, arena: Arena): SparseMatrix {
  const [columnStart, rowIndex] = [arena.adoptIndices(matrix.columnStart), arena.adoptIndices(matrix.rowIndex)];
  const values = arena.copy(matrix.values);
  sparseInUnits(columnStart, rowIndex, values, rowUnits, columnUnits, values);
  return { ...matrix, columnStart, rowIndex, values };
}
