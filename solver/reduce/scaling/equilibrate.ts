import { address, type Arena, withArena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { divideEntries, fill, scaleInto, squareRoots } from "../../linalg/vector";
import type { SparseMatrix } from "../../model/matrix";
import type { Program } from "../program";
import { ConeUnits } from "./cone-units";

const GEOMETRIC_PASSES = 2;
/** An entry this far below its row's or column's largest is taken for noise, and does not pull the scale further. */
const NEGLIGIBLE_ENTRY = 1e-6;
const PASSES_WITHOUT_HESSIAN = 3;
const PASSES_WITH_HESSIAN = 5;
/** A bound this far beyond what the model forces x to be is a stand-in for infinity, and says nothing about its size. */
const LOOSE_BOUND = 1e4;
const LARGEST_EXPONENT = 500;

export interface Units {
  /** One for each entry of (x, Ax). */
  units: Float64Array;
  objectiveUnit: number;
}

/** Finds units, all powers of two, in which the matrices' entries, the bounds and the costs are each near 1. */
export function equilibrate(program: Program): Units {
  return withArena((arena) => {
    const { linear, hessian } = program;
    const balance = new Balance(program, arena);
    const { scales } = balance;
    for (let pass = 0; pass < GEOMETRIC_PASSES; pass++) balance.centreRowsAndColumns();
    for (let pass = 0; pass < PASSES_WITHOUT_HESSIAN; pass++) balance.ruizPass(0);
    const hessianWeight = 1 / (typicalCurvature(hessian, scales) || 1);
    for (let pass = 0; pass < PASSES_WITH_HESSIAN; pass++) balance.ruizPass(hessianWeight);

    const curvature = typicalCurvature(hessian, scales);
    const costs = new GeometricMean();
    for (let j = 0; j < linear.length; j++) if (linear[j] !== 0) costs.add(linear[j] * scales[j]);
    const cost = costs.value();
    const units = scales;
    const ofRows = units.subarray(linear.length);
    const ones = arena.vector(ofRows.length);
    fill(1, ones);
    divideEntries(ones, ofRows, ofRows);
    const length = typicalLength(program, units) || (cost > 0 && curvature > 0 ? cost / curvature : 1);
    scaleInto(length, units, units);
    const objectiveUnit = arena.copy([(Math.max(cost, curvature * length) || 1) * length]);
    balance.cones.roundMatrices(units, roundToPowersOfTwo);
    [units, objectiveUnit].forEach(roundToPowersOfTwo);
    return { units: new Float64Array(units), objectiveUnit: objectiveUnit[0] };
  });
}

function roundToPowersOfTwo(values: Float64Array): void {
  kernels().roundToPowersOfTwo(values.length, address(values), LARGEST_EXPONENT);
}

/** Of the finite, nonzero magnitudes; 0 if there are none. */
class GeometricMean {
  private count = 0;
  private logarithms = 0;

  add(value: number): void {
    if (value === 0 || !Number.isFinite(value)) return;
    this.count++;
    this.logarithms += Math.log(Math.abs(value));
  }

  value(): number {
    return this.count > 0 ? Math.exp(this.logarithms / this.count) : 0;
  }
}

function typicalLength({ lower, upper }: Program, units: Float64Array): number {
  const forced = new GeometricMean();
  const sizes: number[] = [];
  for (let k = 0; k < units.length; k++) {
    const low = lower[k];
    const high = upper[k];
    if (low > 0 || high < 0) forced.add(Math.max(low, -high) / units[k]);
    if (low !== 0 && low > -Infinity) sizes.push(Math.abs(low) / units[k]);
    if (high !== 0 && high < Infinity) sizes.push(Math.abs(high) / units[k]);
  }
  const ceiling = LOOSE_BOUND * (forced.value() || sizes.reduce((least, size) => Math.min(least, size), Infinity));
  const bounds = new GeometricMean();
  for (const size of sizes) if (size < ceiling) bounds.add(size);
  return bounds.value();
}

function typicalCurvature({ cols, columnStart, rowIndex, values }: SparseMatrix, scales: Float64Array): number {
  const diagonal = new GeometricMean();
  for (let j = 0; j < cols; j++) {
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      if (rowIndex[at] === j) diagonal.add(values[at] * scales[j] * scales[j]);
    }
  }
  return diagonal.value();
}

/** Scales for the columns and then the rows: the matrix becomes diag(row scales) · A · diag(column scales). */
class Balance {
  readonly scales: Float64Array;
  readonly cones: ConeUnits;
  private readonly largest: Float64Array;
  private readonly least: Float64Array;

  constructor(
    private readonly program: Program,
    private readonly arena: Arena,
  ) {
    [this.scales, this.largest, this.least] = [0, 1, 2].map(() => arena.vector(program.lower.length));
    fill(1, this.scales);
    this.cones = new ConeUnits(program.cones, arena);
  }

  /** Divides each row, and then each column, by the geometric mean of its least and largest entry. */
  centreRowsAndColumns(): void {
    const { largest, least, scales } = this;
    const { matrix } = this.program;
    for (const [first, count] of [
      [matrix.cols, matrix.rows],
      [0, matrix.cols],
    ]) {
      fill(0, largest);
      fill(Infinity, least);
      this.noteMagnitudes(matrix, matrix.cols, 1, address(least));
      const [most, lowest, own] = [largest, least, scales].map((values) => address(values) + 8 * first);
      kernels().middleMagnitudes(count, most, lowest, NEGLIGIBLE_ENTRY);
      if (first > 0) this.cones.share(largest);
      kernels().divideWherePositive(count, most, own);
    }
  }

  /** One step of Ruiz's method on [wP, A'; A, 0], which brings each row's largest entry towards 1. */
  ruizPass(hessianWeight: number): void {
    const { largest, scales } = this;
    const { matrix, hessian } = this.program;
    fill(0, largest);
    this.noteMagnitudes(matrix, matrix.cols, 1, 0);
    if (hessianWeight > 0) this.noteMagnitudes(hessian, 0, hessianWeight, 0);
    this.cones.share(largest);
    squareRoots(largest, largest);
    kernels().divideWherePositive(scales.length, address(largest), address(scales));
  }

  private noteMagnitudes(
    { cols, columnStart, rowIndex, values }: SparseMatrix,
    top: number,
    weight: number,
    least: number,
  ): void {
    const { arena, scales, largest } = this;
    const [starts, rows] = [address(arena.adoptIndices(columnStart)), address(arena.adoptIndices(rowIndex))];
    kernels().noteMagnitudes(
      cols,
      starts,
      rows,
      address(arena.adopt(values)),
      top,
      weight,
      address(scales),
      address(largest),
      least,
    );
  }
}
