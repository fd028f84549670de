import { describeRepair, isPositiveSemidefinite, repairSemidefinite } from "../../linalg/semidefinite-check";
import { dense, forEachEntry, type Matrix } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import type { Budget, QuadraticForm } from "../budget";
import type { Evaluator } from "../evaluate/evaluator";
import { Fault } from "../finding";
import { bare, withAxes } from "../labels/attach";
import { arrange, flip, squared } from "../labels/match";
import type { Span } from "../syntax/tree";
import { mapEntries } from "../values/entrywise";
import { multiply, scale } from "../values/multiply";
import { opaque } from "../values/opaque";
import { colsOf, constantOf, isVector, rowsOf, type Value } from "../values/value";
import { describeShape } from "../wording";
import { applyAtom } from "./apply-atom";
import { checkedUse } from "./atom-calls";
import type { Invocation } from "./invocation";
import { describePair, findAsymmetry, symmetricArgument, symmetricPart } from "./symmetry";

function formOf(given: Matrix, budget: Budget): QuadraticForm {
  const known = budget.derived.quadraticForms.get(given);
  if (known) return known;
  const { isInexact, at } = findAsymmetry(given);
  const matrix = isInexact ? symmetricPart(given, budget) : given;
  if (matrix.kind === "dense") budget.spendInKernel(matrix.rows ** 3 / 6);
  let form: QuadraticForm = { matrix, sign: 1, asymmetry: at };
  if (!isPositiveSemidefinite(matrix)) {
    const negated = mapEntries(constantOf(matrix), budget, (entry) => 0 - entry);
    const convex = repairSemidefinite(matrix);
    const concave = convex
      ? undefined
      : isPositiveSemidefinite(negated)
        ? { matrix: negated }
        : repairSemidefinite(negated);
    form = { ...form, ...(convex ?? concave), sign: convex ? 1 : concave ? -1 : 0 };
  }
  budget.derived.quadraticForms.set(given, form);
  return form;
}

/** e'Pe for a vector of variables. Only the symmetric part of P counts, and it decides the curvature. */
export function quadraticForm(vector: Value, given: Matrix, span: Span, place: Span, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const { matrix, sign, raise } = formOf(given, budget);
  if (raise !== undefined) {
    const message = describeRepair(`The matrix of the quadratic form ${evaluator.textOf(span)}`, { raise });
    evaluator.findings.push({ severity: "warning", code: "nearly-semidefinite", message, span });
  }
  const use = { name: "the quadratic form", call: { atom: "quad_form", matrix }, span, places: [place] };
  if (sign !== 0) return scale(applyAtom(use, [vector], evaluator), sign, budget);
  const message = `The matrix of the quadratic form ${evaluator.textOf(span)} has eigenvalues of both signs, and it must be positive or negative semidefinite.`;
  const compute = ([entries]: readonly Float64Array[]): Float64Array => {
    const total = dense(1, 1).values;
    forEachEntry(matrix, (i, j, value) => (total[0] += entries[i] * value * entries[j]));
    return total;
  };
  return opaque([], [vector], compute, evaluator.withCircumstances({ code: "not-convex", message, span }), budget);
}

/** A column, and a square matrix with both its axes in the order of the column's labels. */
export function alignForm<Square extends Value>(given: Value, square: Square, budget: Budget): [Value, Square] {
  const vector = rowsOf(given) === 1 && colsOf(given) > 1 ? flip(given, budget) : given;
  if (vector.kind === "constant" && square.kind === "linear") {
    const matrix = squared(square, budget);
    return [arrange(vector, 0, matrix.axes?.[0], budget), matrix];
  }
  const axis = vector.axes?.[0];
  // A file may name its columns only, and then its rows are in the same order.
  const [rows, cols] = square.axes ?? [];
  const named =
    rows === cols || (rows && cols) || rowsOf(square) !== colsOf(square)
      ? square
      : withAxes(square, rows ?? cols, rows ?? cols);
  return [vector, squared(arrange(arrange(named, 0, axis, budget), 1, axis, budget), budget)];
}

export function quadForm(invocation: Invocation): Value {
  const { budget, evaluator } = invocation;
  const [vector, square] = alignForm(invocation.value("e"), invocation.value("P"), budget).map((value) => bare(value));
  const size = sizeOf(vector.shape);
  if (!isVector(vector) || rowsOf(square) !== size || colsOf(square) !== size) {
    const found = `${describeShape(vector.shape)} and ${describeShape(square.shape)}`;
    throw new Fault("shape-mismatch", `quad_form takes a vector of n and an n x n matrix, but these are ${found}.`);
  }
  if (vector.kind === "constant") return multiply(flip(vector, budget), multiply(square, vector, budget), budget);
  if (square.kind === "linear") {
    throw invocation.fault(
      "not-constant",
      "P",
      "Both arguments of quad_form depend on variables. One of them must be a constant.",
    );
  }
  const { asymmetry } = formOf(square.stored, budget);
  if (!asymmetry) return quadraticForm(vector, square.stored, invocation.call, invocation.node("e"), evaluator);
  const message = `quad_form needs a symmetric P, but ${describePair(asymmetry)} differ. (P + P') / 2 gives the same form.`;
  throw invocation.fault("not-symmetric", "P", message);
}

export function matrixFrac(invocation: Invocation): Value {
  const [vector, square] = alignForm(invocation.value("e"), symmetricArgument(invocation, "S"), invocation.budget);
  return applyAtom(
    checkedUse(invocation, { atom: "matrix_frac" }, ["e", "S"], [vector, square]),
    [vector, square],
    invocation.evaluator,
  );
}
