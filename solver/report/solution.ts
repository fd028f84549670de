import { extremeEigenvalues } from "../cones/semidefinite";
import {
  largestMagnitude,
  LEAST_SCALE,
  LOST_SHARE,
  markBindingBounds,
  markBindingRows,
  measureSlack,
  scaleEntries,
} from "../linalg/generated/passes";
import { singularValues } from "../linalg/singular-values";
import { isBounded } from "../linalg/bounds";
import { ABSENT } from "../linalg/subsets";
import { dense, forEachEntry, type Matrix } from "../model/matrix";
import { declaredVariables, flatSize, sizeOf, type Problem } from "../model/problem";
import type { ConstraintReport, OutputReport, VariableReport } from "../model/report";
import type { Rows } from "../verify/rows";
import type { Verifier } from "../verify/verifier";

/** A rank is shown when finding it costs about a second or less: rows · cols · the lesser of them. */
const RANK_WORK_LIMIT = 2e8;
/** Small enough that a variable in units of 1e-8 is not taken for noise beside one in units of 1. */
const LEAST_SCALE_SHARE = 1e-4;

export interface Accuracy {
  tolerance: number;
  isSolved: boolean;
}

/** Copies the variables out of WebAssembly memory. */
export function variableReports(
  problem: Problem,
  x: Float64Array,
  { tolerance }: Accuracy,
  withRanks: boolean,
): VariableReport[] {
  const variables = declaredVariables(problem);
  const largest = largestMagnitude(x.subarray(0, flatSize(variables)));
  return variables.map((variable) => {
    const { name, shape, labels, range, members, offset } = variable;
    const resident = x.subarray(offset, offset + sizeOf(shape));
    const values = new Float64Array(resident);
    const noise = noiseOf(values, tolerance, largest);
    const report: VariableReport = { name, shape, labels, range, members, values, noise };
    if (withRanks && shape.length === 2 && resident.length * Math.min(...shape) <= RANK_WORK_LIMIT) {
      const spectrum = singularValues(dense(shape[0], shape[1], resident));
      report.rank = spectrum.filter((value) => value > tolerance * spectrum[0]).length;
    }
    return report;
  });
}

/** Marks the bounds that bind, and adds their prices. `verifier` must have found x solved. */
export function addReducedCosts(
  problem: Problem,
  reports: VariableReport[],
  x: Float64Array,
  verifier: Verifier,
): void {
  const bounded = reports
    .map((report, k) => {
      const { lower, upper, offset } = problem.variables[k];
      return { lower, upper, offset, report };
    })
    .filter(isBounded);
  if (bounded.length === 0) return;
  const near = new Uint8Array(x.length);
  for (const { lower, upper, offset, report } of bounded)
    markBindingBounds(
      report.values,
      lower,
      upper,
      ABSENT,
      report.noise ?? 0,
      near.subarray(offset, offset + lower.length),
    );
  const multipliers = verifier.boundMultipliers(x, near);
  const sense = problem.objective.sense === "maximize" ? -1 : 1;
  for (const { lower, upper, offset, report } of bounded) {
    const prices = (report.reducedCosts = new Float64Array(lower.length));
    scaleEntries(sense, multipliers.subarray(offset, offset + lower.length), prices);
    report.binding = new Uint8Array(lower.length);
    markBindingBounds(report.values, lower, upper, prices, report.noise ?? 0, report.binding);
  }
}

/** `rows` must have been evaluated at the point whose multipliers are `y`. */
export function constraintReports(
  { constraints, objective }: Problem,
  rows: Rows,
  y: Float64Array,
  { tolerance, isSolved }: Accuracy,
): ConstraintReport[] {
  const sense = objective.sense === "maximize" ? -1 : 1;
  const largest = largestMagnitude(y);
  return constraints.map(({ name, shape, labels, range, members, offset, cone, basis, isMirrored }) => {
    const [duals, slack, violation] = [0, 1, 2].map(() => new Float64Array(sizeOf(shape)));
    scaleEntries(isMirrored ? -sense : sense, y.subarray(offset, offset + duals.length), duals);
    measureSlack(...rows.standing, offset, slack, violation);
    if (cone) violation.fill(rows.violation(offset));
    if (basis) toWrittenBasis(basis, duals);
    // A matrix inequality has room as a whole, and not entry by entry.
    if (cone?.kind === "semidefinite") slack.fill(extremeEigenvalues(cone.order, slack).least);
    const noise = noiseOf(duals, tolerance, largest);
    const report: ConstraintReport = { name, shape, labels, range, members, duals, slack, violation, noise };
    if (!isSolved || cone) return report;
    report.binding = new Uint8Array(duals.length);
    markBindingRows(...rows.standing, offset, duals, noise, tolerance, report.binding);
    return report;
  });
}

/** In place. The stored rows are B times the written ones, cone by cone, so the written rows have the duals B'y. */
function toWrittenBasis(basis: Matrix, duals: Float64Array): void {
  const stored = duals.slice();
  duals.fill(0);
  for (let first = 0; first < duals.length; first += basis.rows)
    forEachEntry(basis, (i, j, value) => (duals[first + j] += value * stored[first + i]));
}

export function outputReports({ outputs = [] }: Problem, x: Float64Array, { tolerance }: Accuracy): OutputReport[] {
  return outputs.map((output) => {
    const { name, shape, labels, range } = output;
    const values = new Float64Array(output.valueAt(x));
    return { name, shape, labels, range, values, noise: noiseOf(values, tolerance, 0) };
  });
}

/**
 * What is within the tolerance of zero, on the values' own scale if that is below 1. Values that are all noise have no
 * scale of their own, and are told by the largest number of their kind.
 */
function noiseOf(values: Float64Array, tolerance: number, largestOfKind: number): number {
  const scale = Math.max(Math.min(1, largestMagnitude(values)), LEAST_SCALE_SHARE * Math.min(1, largestOfKind));
  return Math.max(tolerance * Math.max(scale, LEAST_SCALE), LOST_SHARE * largestOfKind);
}
