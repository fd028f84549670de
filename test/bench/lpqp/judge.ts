import { forEachEntry } from "../../../solver/model/matrix";
import type { Bounds, PlainProgram } from "./plain-program";

const ACCURACY = 1e-4;
const SHIFT_SECONDS = 0.1;

export interface Answer {
  status: string;
  x?: number[];
  seconds: number;
  iterations?: number;
  /** How many members the conflict has, from a solver that names one. */
  conflict?: number;
}

export interface Expected {
  status: string;
  objective?: number;
}

export interface Judgement {
  verdict: "right" | "wrong" | "open";
  reason: string;
}

/** Trusts only the status and the point: the objective and the violations are computed again from the data. */
export function judge(program: PlainProgram, answer: Answer, expected: Expected): Judgement {
  const { status, x = [] } = answer;
  if (!["solved", "infeasible", "unbounded"].includes(status)) return { verdict: "open", reason: status };
  if (status !== expected.status) return { verdict: "wrong", reason: `called ${status}` };
  if (status !== "solved") return { verdict: "right", reason: answer.conflict ? `conflict of ${answer.conflict}` : "" };
  const violation = worstViolation(program, x);
  if (!(violation <= ACCURACY)) return { verdict: "wrong", reason: `violation ${violation.toExponential(1)}` };
  const objective = objectiveAt(program, x);
  const isNear = Math.abs(objective - expected.objective!) <= ACCURACY * (1 + Math.abs(expected.objective!));
  if (isNear) return { verdict: "right", reason: "" };
  return { verdict: "wrong", reason: `objective ${objective.toPrecision(8)}, not ${expected.objective}` };
}

export function objectiveAt({ sense, hessian, linear, constant }: PlainProgram, x: number[]) {
  let total = x.reduce((sum, value, j) => sum + linear[j] * value, constant);
  forEachEntry(hessian, (i, j, value) => (total += 0.5 * x[i] * value * x[j]));
  return sense * total;
}

/** Each row and bound over 1 + |bound| + Σ|a_j x_j|. */
export function worstViolation({ matrix, rows, columns }: PlainProgram, x: number[]) {
  if (x.length !== matrix.cols) return Infinity;
  const [activity, sizes] = [new Array(matrix.rows).fill(0), new Array(matrix.rows).fill(0)];
  forEachEntry(matrix, (i, j, value) => {
    activity[i] += value * x[j];
    sizes[i] += Math.abs(value * x[j]);
  });
  return Math.max(worstOf(activity, sizes, rows), worstOf(x, x.map(Math.abs), columns));
}

function worstOf(values: number[], sizes: number[], { lower, upper }: Bounds) {
  return values.reduce((worst, value, i) => {
    const nearest = Math.min(Math.max(value, lower[i]), upper[i]);
    return Math.max(worst, Math.abs(value - nearest) / (1 + Math.abs(nearest) + sizes[i]));
  }, 0);
}

/** The shifted geometric mean, in which whatever is not right takes the whole time limit. */
export function meanSeconds(results: (Judgement & { seconds: number })[], timeLimit: number) {
  const logarithms = results.map(({ verdict, seconds }) =>
    Math.log(SHIFT_SECONDS + (verdict === "right" ? seconds : timeLimit)),
  );
  return Math.exp(logarithms.reduce((sum, value) => sum + value, 0) / results.length) - SHIFT_SECONDS;
}
