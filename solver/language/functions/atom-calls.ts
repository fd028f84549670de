// Calls of the functions of solver/atoms, as far as an atom's own description says how to read them.
import type { Atom, AtomParameter } from "../../atoms/atom";
import { atomOf } from "../../atoms/atoms";
import { formatNumber } from "../../model/naming";
import { type AtomCall, type Grouping } from "../../model/problem";
import type { Budget } from "../budget";
import { extentOf, withAxes } from "../labels/attach";
import { across, type Dimension } from "../labels/axis";
import { colsOf, isScalar, numberOf, rowsOf, type Value } from "../values/value";
import { describeShape } from "../wording";
import { applyAtom, type AtomUse } from "./apply-atom";
import type { Implementation, Invocation } from "./invocation";
import { applySquare } from "./powers";
import { sumAlong, sumOfEntries } from "./sums";
import { symmetricArgument } from "./symmetry";

export function useOf(invocation: Invocation, call: AtomCall, ...parameters: string[]): AtomUse {
  return {
    name: invocation.name,
    call,
    span: invocation.call,
    places: parameters.map((each) => invocation.node(each)),
  };
}

/** `isValid` says which numbers will do, and `wanted` says so in words. */
export function numberArgument(
  invocation: Invocation,
  parameter: string,
  wanted: string,
  isValid: (value: number) => boolean,
): number {
  const value = invocation.constant(parameter, { mayBeInfinite: true });
  if (isScalar(value) && isValid(numberOf(value))) return numberOf(value);
  const found = isScalar(value) ? formatNumber(numberOf(value)) : describeShape(value.shape);
  throw invocation.fault(
    "bad-argument",
    parameter,
    `${invocation.roleOf(parameter)} must be ${wanted}, but this is ${found}.`,
  );
}

/** Each column is a group, or each row. */
function lines(value: Value, dimension: Dimension, budget: Budget): Grouping {
  const [rows, cols] = [rowsOf(value), colsOf(value)];
  const groupOf = budget.indices(rows * cols);
  for (let j = 0, at = 0; j < cols; j++) for (let i = 0; i < rows; i++) groupOf[at++] = dimension === 0 ? j : i;
  return { groupOf, count: dimension === 0 ? cols : rows };
}

/** One number of all entries, or with `dims` a vector that keeps the labels of the other axis. */
export function reduce(invocation: Invocation, use: AtomUse, values: Value[]): Value {
  const { budget, evaluator } = invocation;
  const dimension = invocation.dimension();
  if (dimension === undefined) return applyAtom(use, values, evaluator);
  const groups = extentOf(values[0], across(dimension)) === 1 ? undefined : lines(values[0], dimension, budget);
  const results = applyAtom({ ...use, call: { ...use.call, ...(groups && { groups }) } }, values, evaluator);
  return withAxes(results, values[0].axes?.[across(dimension)]);
}

function applyEntrywise(use: AtomUse, values: Value[], invocation: Invocation): Value {
  return use.call.atom === "square"
    ? applySquare(use, values[0], invocation.evaluator)
    : applyAtom(use, values, invocation.evaluator);
}

/** The sum of an entrywise function's results, as `norm1` is of `abs`. */
export function sumOfResults(invocation: Invocation, atom: string, value = invocation.value("e")): Value {
  const results = applyEntrywise(useOf(invocation, { atom }, "e"), [value], invocation);
  const dimension = invocation.dimension();
  return dimension === undefined
    ? sumOfEntries(results, invocation.budget)
    : sumAlong(results, dimension, invocation.budget);
}

function argumentOf(invocation: Invocation, { name, takes }: AtomParameter, atom: Atom): Value {
  if ((takes ?? atom.takes) === "symmetric matrix") return symmetricArgument(invocation, name);
  const value = invocation.value(name);
  if (takes !== "scalar" || isScalar(value)) return value;
  throw invocation.fault(
    "shape-mismatch",
    name,
    `${invocation.roleOf(name)} must be a scalar, but this is ${describeShape(value.shape)}.`,
  );
}

/** Has the atom check its own constants, and the shapes of its arguments. */
export function checkedUse(invocation: Invocation, call: AtomCall, names: string[], values: Value[]): AtomUse {
  const fault = atomOf(call).fault?.(
    call,
    values.map(({ shape }) => shape),
  );
  if (!fault) return useOf(invocation, call, ...names);
  throw invocation.fault(
    names.includes(fault.parameter) ? "shape-mismatch" : "bad-argument",
    fault.parameter,
    fault.message,
  );
}

export function callOf(atom: Atom): Implementation {
  const variable = atom.parameters.filter(({ constant }) => !constant);
  const names = variable.map(({ name }) => name);
  const numeric = atom.parameters.find(({ constant }) => constant === "number")?.name;
  return (invocation) => {
    const values = invocation.evaluator.each(
      names.map((name) => invocation.node(name)),
      (_, at) => argumentOf(invocation, variable[at], atom),
    );
    const call: AtomCall = {
      atom: atom.name,
      ...(numeric && { number: numberArgument(invocation, numeric, "a finite number", Number.isFinite) }),
    };
    const use = checkedUse(invocation, call, names, values);
    return atom.takes === "entries" ? applyEntrywise(use, values, invocation) : reduce(invocation, use, values);
  };
}
