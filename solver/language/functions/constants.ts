import { blankSparse } from "../../model/algebra/sparse-patterns";
import { dense, identity, type Matrix } from "../../model/matrix";
import { type Extent, extentAt } from "../evaluate/numbers";
import { withAxes } from "../labels/attach";
import { mapEntries } from "../values/entrywise";
import { constantOf, type Value } from "../values/value";
import type { Implementation, Invocation } from "./invocation";
import { ofConstants } from "./of-constants";

/** A matrix of the sizes m and n, labelled as they are. */
export function ofRequestedSize(invocation: Invocation, create: (rows: number, cols: number) => Matrix): Value {
  const extentOf = (parameter: string): Extent => extentAt(invocation.node(parameter), 0, invocation.evaluator);
  const [rows, cols] = [extentOf("m"), invocation.has("n") ? extentOf("n") : undefined];
  return withAxes(constantOf(create(rows.size, cols?.size ?? 1)), rows.axis, cols?.axis);
}

export function ones(invocation: Invocation): Value {
  return ofRequestedSize(invocation, (rows, cols) => dense(rows, cols, invocation.budget.vector(rows * cols).fill(1)));
}

/** A matrix of zeros is sparse, so that it can pad a large block matrix. */
export function zeros(invocation: Invocation): Value {
  const { budget } = invocation;
  return ofRequestedSize(invocation, (rows, cols) =>
    cols === 1 ? budget.dense(rows, 1) : blankSparse(rows, cols, 0, budget),
  );
}

export function eye(invocation: Invocation): Value {
  const { size, axis } = extentAt(invocation.node("n"), 0, invocation.evaluator);
  return withAxes(constantOf(identity(size)), axis, axis);
}

export function elementary(apply: (value: number) => number): Implementation {
  return (invocation) => {
    const value = invocation.value("A");
    return ofConstants(invocation, value, value, (constant, budget) => mapEntries(constant, budget, apply));
  };
}
