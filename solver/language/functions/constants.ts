import { blankSparse } from "../../model/algebra/sparse-patterns";
import { entryCount, identity } from "../../model/matrix";
import { formatNumber } from "../../model/naming";
import { sizeOf } from "../../model/problem";
import { sizeAt } from "../evaluate/numbers";
import { Fault } from "../finding";
import { combineEntries, mapEntries } from "../values/entrywise";
import { checkedConstant, commonShape, type Constant, constantOf, scalar, type Value } from "../values/value";
import type { Implementation, Invocation } from "./invocation";

export function requestedSize(invocation: Invocation): [rows: number, cols: number] {
  const sizeOfArgument = (parameter: string): number => sizeAt(invocation.node(parameter), 0, invocation.evaluator);
  return [sizeOfArgument("m"), invocation.has("n") ? sizeOfArgument("n") : 1];
}

export function ones(invocation: Invocation): Value {
  const matrix = invocation.budget.dense(...requestedSize(invocation));
  matrix.values.fill(1);
  return constantOf(matrix);
}

/** A matrix of zeros is sparse, so that it can pad a large block matrix. */
export function zeros(invocation: Invocation): Value {
  const [rows, cols] = requestedSize(invocation);
  return constantOf(cols === 1 ? invocation.budget.dense(rows, 1) : blankSparse(rows, cols, 0, invocation.budget));
}

export function eye(invocation: Invocation): Value {
  return constantOf(identity(sizeAt(invocation.node("n"), 0, invocation.evaluator)));
}

/** Only a constant may be the argument; `advice` says what to write for a variable. */
function constantArgument(invocation: Invocation, parameter: string, advice: string): Constant {
  const value = invocation.evaluator.evaluate(invocation.node(parameter));
  if (value.kind === "constant") return value;
  throw new Fault(
    "not-constant",
    `${invocation.name} takes only constants, and is not one of the convex terms. ${advice}`,
  );
}

export function elementary(apply: (value: number) => number, advice: string): Implementation {
  return (invocation) => {
    const results = mapEntries(constantArgument(invocation, "A", advice), invocation.budget, (entry) => {
      const result = apply(entry);
      if (Number.isFinite(result) && Number.isFinite(entry)) return result;
      const outcome = Number.isNaN(result) ? "is not a number (NaN)" : "is not finite";
      throw new Fault("not-finite", `${invocation.name}(${formatNumber(entry)}) ${outcome}.`);
    });
    return constantOf(results);
  };
}

export function extreme(pick: (a: number, b: number) => number): Implementation {
  const advice = "Write pos(e) for max(e, 0), or bound a new variable with constraints.";
  return (invocation) => {
    const first = constantArgument(invocation, "A", advice);
    if (invocation.has("B")) {
      const second = constantArgument(invocation, "B", advice);
      commonShape(first.shape, second.shape, (a, b) => `compare ${a} with ${b}`);
      return checkedConstant(combineEntries(first, second, invocation.budget, pick), true);
    }
    const { stored, shape } = first;
    if (sizeOf(shape) === 0)
      throw invocation.fault("bad-argument", "A", `${invocation.name} needs at least one entry.`);
    const count = entryCount(stored);
    invocation.budget.spend(count);
    const candidates = stored.kind === "identity" ? Float64Array.of(1) : stored.values.subarray(0, count);
    return scalar(candidates.reduce((a, b) => pick(a, b), count < sizeOf(shape) ? 0 : candidates[0]));
  };
}
