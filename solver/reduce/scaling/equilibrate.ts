import type { SparseMatrix } from "../../model/matrix";
import type { Program } from "../program";
import { roundWithinMatrices, shareWithinCones } from "./cone-units";

const GEOMETRIC_PASSES = 2;
/** An entry this far below its row's or column's largest is taken for noise, and does not pull the scale further. */
const NEGLIGIBLE_ENTRY = 1e-6;
const PASSES_WITHOUT_HESSIAN = 3;
const PASSES_WITH_HESSIAN = 5;
/** A bound this far beyond what the model forces x to be is a stand-in for infinity, and says nothing about its size. */
const LOOSE_BOUND = 1e4;

export interface Units {
  /** One for each entry of (x, Ax). */
  units: Float64Array;
  objectiveUnit: number;
}

/** Finds units, all powers of two, in which the matrices' entries, the bounds and the costs are each near 1. */
export function equilibrate(program: Program): Units {
  const { linear, lower, hessian } = program;
  // Columns and then rows: the matrix becomes diag(row scales) · A · diag(column scales).
  const scales = new Float64Array(lower.length).fill(1);
  for (let pass = 0; pass < GEOMETRIC_PASSES; pass++) centreRowsAndColumns(program, scales);
  for (let pass = 0; pass < PASSES_WITHOUT_HESSIAN; pass++) ruizPass(program, scales, 0);
  const hessianWeight = 1 / (typicalCurvature(hessian, scales) || 1);
  for (let pass = 0; pass < PASSES_WITH_HESSIAN; pass++) ruizPass(program, scales, hessianWeight);

  const curvature = typicalCurvature(hessian, scales);
  const costs = new GeometricMean();
  for (let j = 0; j < linear.length; j++) costs.add(linear[j] * scales[j]);
  const cost = costs.value();
  const units = scales;
  for (let k = linear.length; k < units.length; k++) units[k] = 1 / scales[k];
  const length = typicalLength(program, units) || (cost > 0 && curvature > 0 ? cost / curvature : 1);
  for (let k = 0; k < units.length; k++) units[k] *= length;
  roundWithinMatrices(program.cones, units, powerOfTwo);
  for (let k = 0; k < units.length; k++) units[k] = powerOfTwo(units[k]);
  return { units, objectiveUnit: powerOfTwo((Math.max(cost, curvature * length) || 1) * length) };
}

function powerOfTwo(value: number): number {
  return 2 ** Math.max(-500, Math.min(500, Math.round(Math.log2(value))));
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
  let least = Infinity;
  for (let k = 0; k < units.length; k++) {
    forced.add(Math.max(0, lower[k], -upper[k]) / units[k]);
    least = Math.min(least, Math.abs(lower[k] || Infinity) / units[k], Math.abs(upper[k] || Infinity) / units[k]);
  }
  const ceiling = LOOSE_BOUND * (forced.value() || least);
  const bounds = new GeometricMean();
  for (let k = 0; k < units.length; k++) {
    if (Math.abs(lower[k]) < ceiling * units[k]) bounds.add(lower[k] / units[k]);
    if (Math.abs(upper[k]) < ceiling * units[k]) bounds.add(upper[k] / units[k]);
  }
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

/** Divides each row, and then each column, by the geometric mean of its least and largest entry. */
function centreRowsAndColumns({ matrix, cones }: Program, scales: Float64Array): void {
  const { cols, columnStart, rowIndex, values } = matrix;
  const largest = new Float64Array(scales.length);
  const least = new Float64Array(scales.length).fill(Infinity);
  for (const byRows of [true, false]) {
    for (let j = 0; j < cols; j++) {
      for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
        const i = cols + rowIndex[at];
        const magnitude = Math.abs(values[at]) * scales[i] * scales[j];
        const k = byRows ? i : j;
        if (magnitude > largest[k]) largest[k] = magnitude;
        if (magnitude < least[k] && magnitude > 0) least[k] = magnitude;
      }
    }
    const [first, end] = byRows ? [cols, scales.length] : [0, cols];
    for (let k = first; k < end; k++) {
      if (largest[k] > 0)
        largest[k] = Math.sqrt(largest[k]) * Math.sqrt(Math.max(least[k], NEGLIGIBLE_ENTRY * largest[k]));
    }
    if (byRows) shareWithinCones(cones, largest);
    for (let k = first; k < end; k++) if (largest[k] > 0) scales[k] /= largest[k];
  }
}

/** One step of Ruiz's method on [wP, A'; A, 0], which brings each row's largest entry towards 1. */
function ruizPass({ matrix, hessian, cones }: Program, scales: Float64Array, hessianWeight: number): void {
  const largest = new Float64Array(scales.length);
  noteLargest(matrix, matrix.cols, 1, scales, largest);
  if (hessianWeight > 0) noteLargest(hessian, 0, hessianWeight, scales, largest);
  shareWithinCones(cones, largest);
  for (let k = 0; k < scales.length; k++) if (largest[k] > 0) scales[k] /= Math.sqrt(largest[k]);
}

function noteLargest(block: SparseMatrix, top: number, weight: number, scales: Float64Array, out: Float64Array): void {
  const { cols, columnStart, rowIndex, values } = block;
  for (let j = 0; j < cols; j++) {
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      const i = top + rowIndex[at];
      const magnitude = weight * Math.abs(values[at]) * scales[i] * scales[j];
      if (magnitude > out[i]) out[i] = magnitude;
      if (magnitude > out[j]) out[j] = magnitude;
    }
  }
}
