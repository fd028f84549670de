import { entryCount, forEachEntry } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { extentOf, withAxes } from "../labels/attach";
import { across, type Dimension } from "../labels/axis";
import { entrywise } from "../labels/match";
import { combineEntries } from "../values/entrywise";
import {
  checkedConstant,
  commonShape,
  type Constant,
  isScalar,
  matrixOf,
  numberOf,
  scalar,
  type Value,
} from "../values/value";
import { applyAtom } from "./apply-atom";
import { reduce, useOf } from "./atom-calls";
import type { Implementation, Invocation } from "./invocation";

type Chooser = (a: number, b: number) => number;

// Constants have their own paths here because they may hold inf, on its way to a bound, and may be large and sparse.

function overAll({ stored, shape }: Constant, pick: Chooser, budget: Budget): Constant {
  const count = entryCount(stored);
  budget.spend(count);
  const candidates = stored.kind === "identity" ? Float64Array.of(1) : stored.values.subarray(0, count);
  return scalar(candidates.reduce((a, b) => pick(a, b), count < sizeOf(shape) ? 0 : candidates[0]));
}

function overLines(constant: Constant, dimension: Dimension, pick: Chooser, budget: Budget): Value {
  const result = budget.dense(extentOf(constant, across(dimension)), 1);
  const nonzeros = budget.indices(result.rows);
  budget.spend(entryCount(constant.stored));
  forEachEntry(matrixOf(constant, budget), (i, j, value) => {
    const line = dimension === 0 ? j : i;
    result.values[line] = nonzeros[line]++ === 0 ? value : pick(result.values[line], value);
  });
  nonzeros.forEach((count, line) => {
    if (count < extentOf(constant, dimension)) result.values[line] = pick(result.values[line], 0);
  });
  return withAxes(checkedConstant(result, true), constant.axes?.[across(dimension)]);
}

function ofTwo(invocation: Invocation, atom: string, pick: Chooser): Value {
  const { budget, evaluator, name } = invocation;
  if (invocation.has("dims"))
    throw invocation.fault(
      "bad-argument",
      "dims",
      `${name} of two arguments works entry by entry, so it takes no dims.`,
    );
  const values = evaluator.evaluateAll([invocation.node("e"), invocation.node("b")]);
  return entrywise(values, budget, ([a, b]) => {
    commonShape(a.shape, b.shape, (first, second) => `compare ${first} with ${second}`);
    if (a.kind === "constant" && b.kind === "constant")
      return checkedConstant(combineEntries(a, b, budget, pick), true);
    const zeroAt = [a, b].findIndex((value) => value.kind === "constant" && isScalar(value) && numberOf(value) === 0);
    // A hinge has a cheap prox, which the general maximum lacks.
    if (zeroAt >= 0 && name === "max")
      return applyAtom(useOf(invocation, { atom: "pos" }, zeroAt === 0 ? "b" : "e"), [zeroAt === 0 ? b : a], evaluator);
    return applyAtom(useOf(invocation, { atom }, "e", "b"), [a, b], evaluator);
  });
}

export function extreme(name: "max" | "min"): Implementation {
  const pick = Math[name];
  return (invocation) => {
    if (invocation.has("b")) return ofTwo(invocation, `${name}imum`, pick);
    const value = invocation.evaluator.evaluate(invocation.node("e"));
    if (sizeOf(value.shape) === 0) throw invocation.fault("bad-argument", "e", `${name} needs at least one entry.`);
    if (value.kind === "linear") return reduce(invocation, useOf(invocation, { atom: name }, "e"), [value]);
    const dimension = invocation.dimension();
    return dimension === undefined
      ? overAll(value, pick, invocation.budget)
      : overLines(value, dimension, pick, invocation.budget);
  };
}
