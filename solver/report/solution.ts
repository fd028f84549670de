import { extremeEigenvalues } from "../cones/semidefinite";
import { singularValues } from "../linalg/singular-values";
import { isBounded } from "../linalg/bounds";
import { BINDING } from "../model/entries";
import { dense, forEachEntry, type Matrix } from "../model/matrix";
import { declaredVariables, flatSize, sizeOf, type Problem } from "../model/problem";
import type { ConstraintReport, OutputReport, VariableReport } from "../model/report";
import type { Rows } from "../verify/rows";
import type { Verifier } from "../verify/verifier";

/** A rank is shown when finding it costs about a second or less: rows · cols · the lesser of them. */
const RANK_WORK_LIMIT = 2e8;
/** A number this far below another is lost when the two are added. */
const ROUNDING = 1e-15;
/** Small enough that a variable in units of 1e-8 is not taken for noise beside one in units of 1. */
const LEAST_SCALE_SHARE = 1e-4;
/** Where every value is zero but for rounding, nothing gives a scale, and this one stands in. */
const LEAST_SCALE = 1e-6;
/** A solved model may leave a row or an entry that has a price this many tolerances short of its limit. */
const PRICED_MARGIN = 1000;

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
  const bounded = reports.flatMap((report, k) =>
    isBounded(problem.variables[k]) ? { ...problem.variables[k], report } : [],
  );
  if (bounded.length === 0) return;
  const near = new Uint8Array(x.length);
  const reachOf = ({ values, noise = 0 }: VariableReport, j: number): number =>
    noise + 100 * ROUNDING * Math.abs(values[j]);
  for (const { lower, upper, offset, report } of bounded) {
    report.values.forEach(
      (value, j) => (near[offset + j] = limitWithin(PRICED_MARGIN * reachOf(report, j), value, lower[j], upper[j])),
    );
  }
  const multipliers = verifier.boundMultipliers(x, near);
  const sense = problem.objective.sense === "maximize" ? -1 : 1;
  for (const { lower, upper, offset, report } of bounded) {
    const { values } = report;
    report.reducedCosts = values.map((_, j) => sense * multipliers[offset + j] + 0);
    report.binding = near
      .subarray(offset, offset + values.length)
      .map((end, j) =>
        multipliers[offset + j] !== 0 ? end : limitWithin(reachOf(report, j), values[j], lower[j], upper[j]),
      );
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
    for (let entry = 0, i = offset; entry < duals.length; entry++, i++) {
      // Adding zero turns −0 into 0.
      duals[entry] = (isMirrored ? -sense : sense) * y[i] + 0;
      slack[entry] = Math.min(rows.activity[i] - rows.lower[i], rows.upper[i] - rows.activity[i]);
      violation[entry] = rows.violation(i);
    }
    if (basis) toWrittenBasis(basis, duals);
    // A matrix inequality has room as a whole, and not entry by entry.
    if (cone?.kind === "semidefinite") slack.fill(extremeEigenvalues(cone.order, slack).least);
    const noise = noiseOf(duals, tolerance, largest);
    const report: ConstraintReport = { name, shape, labels, range, members, duals, slack, violation, noise };
    if (!isSolved || cone) return report;
    const binding = new Uint8Array(duals.length);
    for (let entry = 0, i = offset; entry < duals.length; entry++, i++) {
      const size = rows.size[i];
      const isPriced = Math.abs(duals[entry]) > noise;
      const reach = tolerance * (isPriced ? PRICED_MARGIN * (1 + size) : Math.max(LEAST_SCALE, Math.min(1, size)));
      binding[entry] = limitWithin(reach + 100 * ROUNDING * size, rows.activity[i], rows.lower[i], rows.upper[i]);
    }
    return { ...report, binding };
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
  return Math.max(tolerance * Math.max(scale, LEAST_SCALE), ROUNDING * largestOfKind);
}

function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) if (Math.abs(values[k]) > largest) largest = Math.abs(values[k]);
  return largest;
}

/** The nearer limit, if the value is past it or within `reach` of it. */
function limitWithin(reach: number, value: number, lower: number, upper: number): number {
  if (lower === upper) return BINDING.equation;
  const [above, below] = [value - lower, upper - value];
  if (Math.min(above, below) > reach) return BINDING.none;
  return above <= below ? BINDING.lower : BINDING.upper;
}
