import { isAffine } from "../convexity/curvature";
import type { Evaluator } from "../evaluate/evaluator";
import { Fault } from "../finding";
import { asymmetryOf, describePair, SYMMETRY_ADVICE } from "../functions/symmetry";
import { spanOf } from "../syntax/tokens";
import type { Span } from "../syntax/tree";
import { Total } from "../values/add";
import { scale } from "../values/multiply";
import { transposeValue } from "../values/select";
import * as V from "../values/value";
import { describeShape } from "../wording";
import type { Side } from "./side";

function isSquareMatrix(value: V.Value): boolean {
  return V.rowsOf(value) === V.colsOf(value) && V.rowsOf(value) > 1;
}

function checkShapes(sides: Side[], relation: string): void {
  const matrix = sides.find(({ value }) => !V.isScalar(value))?.value;
  for (const { value, span } of matrix ? sides : []) {
    if (V.plainNumber(value) === 0 || (isSquareMatrix(value) && matrix && V.sameShape(value, matrix))) continue;
    const advice = V.isScalar(value) ? " For a multiple of the identity, write c * eye(n)." : "";
    const other = isSquareMatrix(value) && matrix ? ` and the other side is ${describeShape(matrix.shape)}` : "";
    const message = `${relation} compares square matrices of one size, or one with 0, but this is ${describeShape(value.shape)}${other}.${advice}`;
    throw new Fault("shape-mismatch", message, { span });
  }
}

/** greater − lesser, exactly symmetric, for `greater >> lesser`. */
export function semidefiniteDifference(
  greater: Side,
  lesser: Side,
  relation: string,
  span: Span,
  { budget }: Evaluator,
): V.Linear {
  checkShapes([greater, lesser], relation);
  for (const side of [greater, lesser]) V.requireFinite(side.value, side.span);
  const total = new Total(budget);
  total.add(greater.value);
  total.add(lesser.value, -1);
  const difference = V.asLinear(total.result(), budget);
  // Each side is judged by its own size where it can be, since the rounding in two large ones may be all that is left.
  const asymmetries = [greater, lesser].map(({ value }) => asymmetryOf(value, budget));
  const at = asymmetries.some((each) => each.at) ? asymmetryOf(difference, budget).at : undefined;
  if (at) {
    const message = `${relation} needs the difference of its sides to be symmetric, but ${describePair(at)} can differ. ${SYMMETRY_ADVICE}`;
    throw new Fault("not-symmetric", message, { span });
  }
  if (!difference.constant || !asymmetries.some((each) => each.isInexact)) return difference;
  const mirrored = new Total(budget);
  const constant = V.linear(difference.shape, [], difference.constant);
  for (const half of [constant, transposeValue(constant, budget)]) mirrored.add(scale(half, 0.5, budget));
  return V.linear(difference.shape, difference.parts, V.asLinear(mirrored.result(), budget).constant);
}

/** In a paper, A ≤ B between symmetric matrices often means that B − A is semidefinite. */
export function warnOfEntrywise([left, right]: Side[], relation: "<=" | ">=", evaluator: Evaluator): void {
  const { budget, document, findings } = evaluator;
  const isSymmetric = ({ value }: Side): boolean =>
    isSquareMatrix(value) &&
    isAffine(value) &&
    !(value.kind === "constant" && value.hasInfinity) &&
    !asymmetryOf(value, budget).at;
  // The side with variables is the likelier to fail, and the cheaper to test.
  if (!isSquareMatrix(left.value) || !isSquareMatrix(right.value)) return;
  if (!(left.value.kind === "linear" ? [left, right] : [right, left]).every(isSymmetric)) return;
  const tokens = document.sentences.findLast((each) => each.tokens[0].startOffset <= right.span.start)?.tokens;
  const operator = tokens?.findLast((token) => token.startOffset < right.span.start);
  if (!operator) return;
  const [span, text] = [spanOf(operator), relation === "<=" ? "<<" : ">>"];
  const message = `${relation} compares these symmetric matrices entry by entry. To say that their difference is semidefinite, write ${text}. To keep it as it is without this warning, compare their difference with 0.`;
  findings.push({
    severity: "warning",
    code: "entrywise-comparison",
    message,
    span,
    fix: { title: `Change to ${text}`, span, text },
  });
}
