import type { Diagnostic } from "../model/diagnostic";
import { greatest } from "../model/entries";
import { listNames, locateEntry } from "../model/naming";
import { declaredVariables, flatSize, type Problem, sizeOf } from "../model/problem";
import { findEndlessDescent } from "../verify/endless-descent";

const NAMES_FOUND = 4;
/** An entry of the direction below this share of the largest is what rounding left. */
const NEGLIGIBLE = 1e-6;

/** Warns when a logistic model has no minimum. The problem has no defined variables, and x is in WebAssembly memory. */
export function separationWarnings(problem: Problem, x: Float64Array): Diagnostic[] {
  const descent = findEndlessDescent(problem, x);
  if (!descent) return [];
  const { term, moved } = descent;
  const speeds = descent.direction.subarray(0, flatSize(declaredVariables(problem))).map(Math.abs);
  const least = NEGLIGIBLE * speeds.reduce((most, speed) => Math.max(most, speed), 0);
  const names = greatest(NAMES_FOUND, speeds.length, (j) => speeds[j], least).map(
    (j) => locateEntry(problem.variables, j).name,
  );
  const count = speeds.filter((speed) => speed > least).length;
  const size = sizeOf(term.argument.shape);
  const extent = moved === size ? "" : ` in ${moved} of the ${size} cases`;
  const message =
    `The classes are separable${extent}, so no finite estimate exists: the loss keeps falling as ` +
    `${listNames(names, count)} ${count === 1 ? "grows" : "grow"} without limit, and the sizes reported mean nothing. ` +
    "Add a penalty, such as a small multiple of sum_squares of the coefficients, or drop the columns that give the class away.";
  return [{ severity: "warning", code: "separable-classes", message, file: problem.file, ...term.range }];
}
