import { isPositiveSemidefinite } from "../../linalg/semidefinite-check";
import { entryAt } from "../../model/algebra/rearrange";
import { dense, forEachEntry, type Matrix } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { mapsBySource } from "../values/assemble";
import { combineEntries } from "../values/entrywise";
import { applyToVector } from "../values/linear";
import { scale } from "../values/multiply";
import { colsOf, constantOf, firstTerm, isVector, type Linear, rowsOf, type Value } from "../values/value";
import { describeShape } from "../wording";
import type { Invocation } from "./invocation";
import { randomStream } from "./random";
import { termOf } from "./term-calls";

/** Mirrored entries may differ by this share of their size, or of their diagonal entries': eight printed digits. */
const ROUNDING = 2 ** -22;

interface Asymmetry {
  /** Some pair differs at all. */
  isInexact: boolean;
  /** A pair that differs by more than rounding, counted from 1. */
  at?: [row: number, column: number];
}

function findAsymmetry(matrix: Matrix): Asymmetry {
  const result: Asymmetry = { isInexact: false };
  forEachEntry(matrix, (i, j, value) => {
    const mirrored = entryAt(matrix, j, i);
    if (mirrored === value) return;
    result.isInexact = true;
    const diagonal = Math.sqrt(Math.abs(entryAt(matrix, i, i))) * Math.sqrt(Math.abs(entryAt(matrix, j, j)));
    if (Math.abs(value - mirrored) > ROUNDING * Math.max(Math.abs(value), diagonal)) result.at ??= [i + 1, j + 1];
  });
  return result;
}

function convexForm(invocation: Invocation, given: Matrix): Matrix {
  const { budget } = invocation;
  const { isInexact, at } = findAsymmetry(given);
  if (at) {
    const message = `quad_form needs a symmetric P, but entries [${at.join(", ")}] and [${at.toReversed().join(", ")}] differ. (P + P') / 2 gives the same form.`;
    throw invocation.fault("not-symmetric", "P", message);
  }
  const matrix = isInexact
    ? combineEntries(constantOf(given), constantOf(given, true), budget, (a, b) => a / 2 + b / 2)
    : given;
  if (matrix.kind === "dense") budget.spendInKernel(matrix.rows ** 3 / 6);
  if (!isPositiveSemidefinite(matrix)) {
    throw new Fault("not-convex", "This term is not convex: its matrix P is not positive semidefinite.");
  }
  budget.derived.convexForms.set(given, matrix);
  return matrix;
}

export function quadForm(invocation: Invocation): Value {
  const [argument, form] = [invocation.value("e"), invocation.constant("P")];
  const size = sizeOf(argument.shape);
  if (!isVector(argument) || rowsOf(form) !== size || colsOf(form) !== size) {
    const found = `${describeShape(argument.shape)} and ${describeShape(form.shape)}`;
    throw new Fault("shape-mismatch", `quad_form takes a vector of n and an n x n matrix, but these are ${found}.`);
  }
  const matrix = invocation.budget.derived.convexForms.get(form.stored) ?? convexForm(invocation, form.stored);
  return termOf(invocation, { atom: "quad_form", matrix }, argument);
}

/** A linear map gives a symmetric matrix at every point if it does so at a random one, with probability 1. */
function isAlwaysSymmetric(value: Linear, budget: Budget): boolean {
  const order = rowsOf(value);
  const isSymmetric = (entries: Float64Array): boolean => !findAsymmetry(dense(order, order, entries)).at;
  const random = randomStream(0);
  for (const [source, { map }] of mapsBySource([value], budget)) {
    const point = budget.vector(map.cols).map(() => 1 + random());
    if (source.kind === "variable" && source.symmetric) {
      const n = rowsOf(source);
      for (let j = 0; j < n; j++) for (let i = 0; i < j; i++) point[i + j * n] = point[j + i * n];
    }
    if (!isSymmetric(applyToVector(map, point, budget))) return false;
  }
  return !value.constant || isSymmetric(value.constant);
}

export function logDet(invocation: Invocation): Value {
  const { budget } = invocation;
  const argument = invocation.value("S");
  if (rowsOf(argument) !== colsOf(argument)) {
    throw invocation.fault(
      "shape-mismatch",
      "S",
      `log_det takes a square matrix, but this is ${describeShape(argument.shape)}.`,
    );
  }
  const isSymmetric =
    argument.kind === "constant"
      ? !findAsymmetry(argument.stored).at
      : firstTerm(argument) || isAlwaysSymmetric(argument, budget);
  if (!isSymmetric) {
    const message =
      "log_det needs a symmetric matrix, and this one need not be. Declare its variables symmetric or psd, or write (S + S') / 2.";
    throw invocation.fault("not-symmetric", "S", message);
  }
  return scale(termOf(invocation, { atom: "log_det" }, argument), -1, budget);
}
