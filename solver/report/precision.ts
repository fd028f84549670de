import type { Diagnostic } from "../model/diagnostic";
import { formatNumber, locateEntry } from "../model/naming";
import type { Problem } from "../model/problem";
import type { Rows } from "../verify/rows";

export const PRECISION_LIMIT = "precision-limit";

const ADVICE = "Subtract the offset from the data, so that the variables count from a nearby zero.";

/** Why double precision cannot settle the model: a row, if one shows it, and the largest entry of x. */
export function precisionError(problem: Problem, x: Float64Array, rows: Rows, row: number | undefined): Diagnostic {
  const { name, range, size } = largestEntry(problem, x);
  const culprit = row === undefined ? undefined : locateEntry(problem.constraints, row);
  const step = (value: number): string => formatNumber(2 ** Math.floor(Math.log2(value)) * Number.EPSILON, 2);
  const reason =
    culprit && row !== undefined
      ? `the terms of ${culprit.name} reach ${formatNumber(rows.size[row], 2)}, where numbers lie ` +
        `${step(rows.size[row])} apart, which is too coarse to tell whether it can be met`
      : `${name} is near ${formatNumber(size, 2)}, where numbers lie ${step(size)} apart, and rounding of that size ` +
        "changes the objective or breaks a constraint";
  const message = `Double precision cannot settle this model: ${reason}. ${ADVICE}`;
  return { severity: "error", code: PRECISION_LIMIT, message, file: problem.file, ...(culprit?.range ?? range) };
}

export function unconfirmedWarning(problem: Problem, x: Float64Array): Diagnostic {
  const { name, range, size } = largestEntry(problem, x);
  const message =
    "The answer meets the tolerance in the model's own units, but could not be confirmed in units that bring its " +
    `numbers nearer to 1. Differences that are small beside ${name}, near ${formatNumber(size, 2)}, may be blurred.`;
  return { severity: "warning", code: "unconfirmed", message, file: problem.file, ...range };
}

function largestEntry({ variables }: Problem, x: Float64Array): ReturnType<typeof locateEntry> & { size: number } {
  const index = x.reduce((best, value, j) => (Math.abs(value) > Math.abs(x[best]) ? j : best), 0);
  return { ...locateEntry(variables, index), size: Math.abs(x[index]) };
}
