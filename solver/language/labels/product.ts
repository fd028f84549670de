import type { Budget } from "../budget";
import { colsOf, isScalar, isVector, rowsOf, type Value } from "../values/value";
import { bare, withAxes } from "./attach";
import { arrange, entrywise, leadingAxis } from "./match";

/** A matrix product whose inner axes are matched by label, or a scaling, which keeps the other side's labels. */
export function productByLabel(a: Value, b: Value, budget: Budget, multiply: (a: Value, b: Value) => Value): Value {
  if (!a.axes && !b.axes) return bare(multiply(a, b));
  const meets = a.axes?.[1] !== undefined && b.axes?.[0] !== undefined;
  const scales = (factor: Value): boolean => isScalar(factor) && (!factor.axes || (!meets && colsOf(a) !== rowsOf(b)));
  if (scales(a) || scales(b)) {
    const factors = [a, b].map((factor) => (scales(factor) ? bare(factor) : factor));
    return entrywise(factors, budget, ([first, second]) => multiply(first, second));
  }
  const inner = leadingAxis([
    [a, 1],
    [b, 0],
  ]);
  const fitsFlipped = meets && b.axes?.[0] && a.axes?.[0]?.hasLabelsOf(b.axes[0]) && !isVector(a);
  const advice = fitsFlipped ? "Transposing the left side with ' would fit." : "";
  const [left, right] = meets ? [arrange(a, 1, inner, budget, advice), arrange(b, 0, inner, budget, advice)] : [a, b];
  return withAxes(multiply(bare(left), bare(right)), a.axes?.[0], b.axes?.[1]);
}
