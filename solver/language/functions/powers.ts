import { isAffine } from "../convexity/curvature";
import type { Evaluator } from "../evaluate/evaluator";
import { Fault } from "../finding";
import { entrywise } from "../labels/match";
import type { Span } from "../syntax/tree";
import { combineEntries } from "../values/entrywise";
import { scale } from "../values/multiply";
import { opaqueEntrywise } from "../values/opaque";
import * as V from "../values/value";
import type { Value } from "../values/value";
import { applyAtom, type AtomUse } from "./apply-atom";
import { sumOfEntries } from "./sums";

const SQUARE = { atom: "square" };

/** `norm2(e)^2` is a sum of squares, which every method handles far better than the square of a cone. */
export function applySquare(use: AtomUse, base: Value, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const only =
    base.kind === "linear" && base.parts.length === 1 && !base.constant && base.shape.length === 0
      ? base.parts[0]
      : undefined;
  const norm = only?.source.kind === "term" && only.map.kind === "identity" ? only.source : undefined;
  if (!only || norm?.function.atom !== "norm2" || norm.function.groups || !isAffine(norm.arguments[0]))
    return applyAtom(use, [base], evaluator);
  return scale(sumOfEntries(applyAtom(use, norm.arguments, evaluator), budget), only.scale ** 2, budget);
}

function raise(base: Value, exponent: Value, use: Omit<AtomUse, "call">, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const shape = V.commonShape(base.shape, exponent.shape, (first, second) => `raise ${first} to ${second}`);
  if (base.kind === "constant" && exponent.kind === "constant") {
    const powers = combineEntries(base, exponent, budget, Math.pow);
    if (powers.kind !== "identity" && powers.values.some(Number.isNaN)) {
      throw new Fault("not-finite", "A negative number to a fractional power is not a number (NaN).");
    }
    return V.checkedConstant(powers);
  }
  const power = V.plainNumber(exponent);
  if (power === undefined) {
    const message =
      exponent.kind === "linear"
        ? "An exponent must be a constant, but this depends on a variable; c^e is exp(log(c) * e)."
        : "An expression of variables takes one exponent for all its entries; for several, use a family or a sum.";
    const finding = evaluator.withCircumstances({ code: "not-constant", message, span: use.places[1] });
    return opaqueEntrywise(base, exponent, Math.pow, finding, budget);
  }
  if (power === 1) return base;
  if (power === 0) return V.linear(shape, [], budget.filled(V.checkExpressionSize(shape), 1));
  const { name, span, places } = use;
  if (power === 2) return applySquare({ name, call: SQUARE, span, places }, base, evaluator);
  const call = power === 0.5 ? { atom: "sqrt" } : power === -1 ? { atom: "inv_pos" } : { atom: "power", number: power };
  return applyAtom({ name, call, span, places }, [base], evaluator);
}

/** Entry by entry. `places` holds where the base and the exponent stand. */
export function power(operands: Value[], span: Span, places: Span[], evaluator: Evaluator): Value {
  operands.forEach((operand, at) => V.requireFinite(operand, places[at]));
  return entrywise(operands, evaluator.budget, ([base, exponent]) =>
    raise(base, exponent, { name: "the power", span, places }, evaluator),
  );
}
