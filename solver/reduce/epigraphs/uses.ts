import { hasDomain } from "../../atoms/atoms";
import { forEachEntry } from "../../model/matrix";
import { type AffinePart, type Constraint, flatSize, type Problem, sizeOf } from "../../model/problem";

/** In place of a reader: nothing reads the result, or more than one row does. */
export const UNREAD = -1;
export const SEVERAL = -2;
/** In place of a row that a function serves: the objective needs it, or several constraints do. */
export const WHOLE_MODEL = -1;

/** Where the results of one defined variable go. */
export interface Uses {
  /** For each result, the one row that reads it. The model's rows keep their numbers, and all other rows follow. */
  readers: Int32Array;
  /** For each result, the coefficient that its reader gives it. */
  weights: Float64Array;
  isOnlyInObjective: boolean;
  /** A row of the one constraint that needs it, directly or through other functions. Otherwise `WHOLE_MODEL`. */
  servedRow: number;
}

/** By the index of each defined variable that matters: something reads it, or its function has a domain. */
export function findUses({ variables, constraints, objective }: Problem): Map<number, Uses> {
  const found = new Map<number, Uses>();
  const usesOf = (variable: number, servedRow: number): Uses => {
    let uses = found.get(variable);
    if (!uses) {
      const size = sizeOf(variables[variable].shape);
      const [readers, weights] = [new Int32Array(size).fill(UNREAD), new Float64Array(size)];
      found.set(variable, (uses = { readers, weights, isOnlyInObjective: true, servedRow }));
    }
    return uses;
  };
  const note = (variable: number, result: number, reader: number, weight: number, servedRow: number): void => {
    const uses = usesOf(variable, servedRow);
    uses.readers[result] = uses.readers[result] === UNREAD ? reader : SEVERAL;
    uses.weights[result] = weight;
    uses.isOnlyInObjective &&= reader === objectiveRow;
    if (uses.servedRow !== servedRow) uses.servedRow = WHOLE_MODEL;
  };
  const noteParts = (parts: AffinePart[], firstRow: number, servedRowOf: (i: number) => number): void => {
    for (const { variable, scale, map } of parts) {
      if (!variables[variable].definition) continue;
      forEachEntry(map, (i, result, value) => note(variable, result, firstRow + i, scale * value, servedRowOf(i)));
    }
  };

  const objectiveRow = flatSize(constraints);
  for (const constraint of constraints) {
    const starts = constraint.parts.some(({ variable }) => variables[variable].definition) && firstRowsOf(constraint);
    if (starts) noteParts(constraint.parts, constraint.offset, (i) => starts[i]);
  }
  let nextRow = objectiveRow + 1;
  // Outer functions come later, so going backwards meets all the readers of a variable before its own arguments.
  for (let index = variables.length - 1; index >= 0; index--) {
    const { definition, offset, shape } = variables[index];
    if (!definition) continue;
    objective.linear
      .subarray(offset, offset + sizeOf(shape))
      .forEach((cost, result) => cost !== 0 && note(index, result, objectiveRow, cost, WHOLE_MODEL));
    const uses = found.get(index) ?? (hasDomain(definition.function) && usesOf(index, WHOLE_MODEL));
    if (!uses) continue;
    for (const { parts, constant } of definition.arguments) {
      noteParts(parts, nextRow, () => uses.servedRow);
      nextRow += constant.length;
    }
  }
  return found;
}

/** For each row, the first row of the constraint that the user wrote, of which one `Constraint` may hold many. */
function firstRowsOf({ offset, lower, members }: Constraint): Int32Array {
  const starts = new Int32Array(lower.length).fill(offset);
  members?.forEach(
    ({ whole }, i) => (starts[i] = whole && whole === members[i - 1]?.whole ? starts[i - 1] : offset + i),
  );
  return starts;
}
