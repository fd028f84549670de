import { formatNumber } from "../../model/naming";
import type { ModelSymbol } from "../../model/symbol";
import { atomOf } from "../../atoms/atoms";
import { type FunctionName, FUNCTIONS } from "../functions/catalog";
import type { Declaration } from "../names";
import { countOf, describeShape } from "../wording";

export const KEYWORD_HELP = new Map([
  ["param", "A scalar that a run may override or sweep: param lambda = 0.1"],
  ["data", 'A constant: data A = load("table.csv")'],
  ["var", "A block of unknowns, as in var x[n] >= 0. Blocks are updated in the order of their declarations."],
  ["minimize", "The objective: a sum of affine expressions and of convex terms with nonnegative weights."],
  ["maximize", "The objective: a sum of affine expressions, minus convex terms with nonnegative weights."],
  ["subject to", "Starts the constraints: name: left == right, with <= and >= too, or lo <= e <= hi."],
  ["options", "Starts the solver's settings, one key = value a line."],
  ["inf", "Infinity, for a bound or a right-hand side."],
]);

export const ATTRIBUTE_HELP = new Map([
  ["in", "Both bounds: in [lo, hi]"],
  ["symmetric", "The matrix equals its transpose."],
  ["psd", "The matrix is symmetric and positive semidefinite."],
  ["start", "The first iterate, which is otherwise zero."],
]);

export function describeFunction(name: FunctionName): string[] {
  const { summary, atom } = FUNCTIONS[name];
  if (!atom) return [summary];
  const { formula, sumName } = atomOf({ atom });
  return [summary, `${name === sumName ? "It adds up" : "It is"} ${formula}.`];
}

export function symbolFor({ name, kind }: Declaration, symbols: readonly ModelSymbol[] = []): ModelSymbol | undefined {
  if (kind === "index") return undefined;
  return symbols.findLast(
    (symbol) => symbol.name === name.text && (symbol.isConstraint ?? false) === (kind === "constraint"),
  );
}

/** As in "a vector of 3", "a scalar, 0.5" or "a family of 5 members, each a 2 x 2 matrix". */
export function describeSymbol({ shape, value, members }: ModelSymbol): string {
  const each = shape ? describeShape(shape) : "of several shapes";
  if (members !== undefined) return `a family of ${countOf(members, "member")}, ${shape ? "each " : ""}${each}`;
  return value === undefined ? each : `${each}, ${formatNumber(value)}`;
}
