import { dense, type Matrix } from "../../model/matrix";
import type { Shape } from "../../model/problem";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { bare, withAxes } from "../labels/attach";
import type { Axes } from "../labels/axis";
import { opaque } from "../values/opaque";
import {
  checkedConstant,
  colsOf,
  type Constant,
  constantOf,
  entriesOf,
  isFiniteArray,
  rowsOf,
  type Value,
} from "../values/value";
import type { Invocation } from "./invocation";

export interface ResultForm {
  shape: Shape;
  axes?: Axes;
}

/** A function that the rules of convexity do not know. Of variables, it is worked out at the answer, for a `let`. */
export function ofConstants(
  invocation: Invocation,
  value: Value,
  { shape, axes }: ResultForm,
  compute: (constant: Constant, budget: Budget) => Matrix,
): Value {
  const { budget, call, evaluator, name } = invocation;
  if (value.kind === "constant") return withAxes(checkedConstant(compute(bare(value), budget)), axes?.[0], axes?.[1]);
  const atPoint = ([entries]: readonly Float64Array[], space: Budget): Float64Array => {
    if (!isFiniteArray(entries)) throw new Fault("not-finite", `The argument of ${name} has no value.`);
    return entriesOf(constantOf(compute(constantOf(dense(rowsOf(value), colsOf(value), entries)), space)), space);
  };
  const message = `${name} takes only constants, except in a let that is just reported, and this depends on a variable.`;
  const finding = evaluator.withCircumstances({ code: "not-constant", message, span: call });
  return withAxes(opaque(shape, [value], atPoint, finding, budget), axes?.[0], axes?.[1]);
}
