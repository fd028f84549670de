import { product } from "../../model/algebra/product";
import { asDense } from "../../model/algebra/rearrange";
import { dense } from "../../model/matrix";
import type { Budget } from "../budget";
import { curvatureOf, holdsOnlyVariables, isAffine } from "../convexity/curvature";
import { Fault } from "../finding";
import { applySquare } from "../functions/powers";
import { writtenOut } from "../functions/running-sums";
import { sumOfEntries } from "../functions/sums";
import type { Span } from "../syntax/tree";
import { innerMismatch } from "../values/multiply";
import { opaque, opaqueEntrywise } from "../values/opaque";
import { colsOf, isScalar, type Linear, rowsOf, sameShape, shapeOf, type Value } from "../values/value";
import { describeShape } from "../wording";
import type { Evaluator } from "./evaluator";
import { innerProduct, isSameExpression } from "./quadratic-products";

/** The product as a square or a quadratic form, if it is one. */
function asQuadratic(operator: string, a: Linear, b: Linear, span: Span, evaluator: Evaluator): Value | undefined {
  const { budget } = evaluator;
  const isInner =
    (isScalar(a) && isScalar(b)) || (operator === "*" && rowsOf(a) === 1 && colsOf(b) === 1 && colsOf(a) === rowsOf(b));
  if (!isInner && !(operator === ".*" && sameShape(a, b))) return undefined;
  if (isSameExpression(a, b, budget)) {
    const squares = applySquare({ name: "the square", call: { atom: "square" }, span, places: [span] }, b, evaluator);
    return isInner ? sumOfEntries(squares, budget) : squares;
  }
  if (!isAffine(a) || !isAffine(b)) return undefined;
  if (!holdsOnlyVariables(a) || !holdsOnlyVariables(b))
    return asQuadratic(operator, writtenOut(a, budget), writtenOut(b, budget), span, evaluator);
  if (!isInner) return undefined;
  const form = innerProduct(a, b, span, evaluator);
  return curvatureOf(form) === "unknown" ? undefined : form;
}

/** A product of two expressions of variables, or a quotient by one. `span` covers both. */
export function multiplyVariables(operator: string, a: Value, b: Value, span: Span, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  if (operator === "/" && !isScalar(b)) {
    const message = `Cannot divide ${describeShape(a.shape)} by ${describeShape(b.shape)}: / takes a scalar. Use ./ to divide entry by entry.`;
    throw new Fault("shape-mismatch", message);
  }
  const divides = operator.endsWith("/");
  const quadratic =
    !divides && a.kind === "linear" && b.kind === "linear" && asQuadratic(operator, a, b, span, evaluator);
  if (quadratic) return quadratic;
  const message = divides
    ? `The divisor in ${evaluator.textOf(span)} depends on a variable, and it must be a constant.`
    : `Both factors of ${evaluator.textOf(span)} depend on variables, and one of them must be a constant.`;
  const finding = evaluator.withCircumstances({ code: "not-convex", message, span });
  if (operator !== "*" || isScalar(a) || isScalar(b)) {
    return opaqueEntrywise(a, b, divides ? (x, y) => x / y : (x, y) => x * y, finding, budget);
  }
  if (colsOf(a) !== rowsOf(b)) throw innerMismatch(a, b);
  const compute = ([left, right]: readonly Float64Array[], space: Budget): Float64Array =>
    asDense(product(dense(rowsOf(a), colsOf(a), left), dense(rowsOf(b), colsOf(b), right), space), space).values;
  return opaque(shapeOf(rowsOf(a), colsOf(b)), [a, b], compute, finding, budget);
}
