import type { Candidate } from "../reduce/composite";
import type { Rows } from "../verify/rows";
import { singularValues } from "../linalg/singular-values";
import { dense } from "../model/matrix";
import { sizeOf, type Problem } from "../model/problem";
import type { ConstraintReport, VariableReport } from "../model/report";

/** A rank is shown when finding it costs about a second or less: rows · cols · the lesser of them. */
const RANK_WORK_LIMIT = 2e8;

/** Copies the variables out of WebAssembly memory. Ranks are found only if `rankTolerance` is given. */
export function variableReports({ variables }: Problem, x: Float64Array, rankTolerance?: number): VariableReport[] {
  return variables.map(({ name, shape, range, members, offset }) => {
    const resident = x.subarray(offset, offset + sizeOf(shape));
    const report: VariableReport = { name, shape, range, members, values: new Float64Array(resident) };
    if (rankTolerance !== undefined && shape.length === 2 && resident.length * Math.min(...shape) <= RANK_WORK_LIMIT) {
      const values = singularValues(dense(shape[0], shape[1], resident));
      report.rank = values.filter((value) => value > rankTolerance * values[0]).length;
    }
    return report;
  });
}

/** `rows` must have been evaluated at the point. */
export function constraintReports(
  { constraints, objective }: Problem,
  rows: Rows,
  { y }: Candidate,
): ConstraintReport[] {
  const sense = objective.sense === "maximize" ? -1 : 1;
  return constraints.map(({ name, shape, range, members, offset }) => {
    const [duals, slack, violation] = [0, 1, 2].map(() => new Float64Array(sizeOf(shape)));
    for (let entry = 0, i = offset; entry < duals.length; entry++, i++) {
      // Adding zero turns −0 into 0.
      duals[entry] = sense * y[i] + 0;
      slack[entry] = Math.min(rows.activity[i] - rows.lower[i], rows.upper[i] - rows.activity[i]);
      violation[entry] = rows.violation(i);
    }
    return { name, shape, range, members, duals, slack, violation };
  });
}
