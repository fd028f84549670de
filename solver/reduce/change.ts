import { traitsOf } from "../atoms/terms";
import { isSame } from "../linalg/subsets";
import type { Region } from "../model/cone";
import type { LinearMap } from "../model/matrix";
import type { AffinePart, AtomCall, Problem, Shape, Term, Variable } from "../model/problem";

/**
 * How much of what was prepared for one problem can serve another. After a change of `vectors`, which are the bounds,
 * costs, constants and the weights of terms that are not quadratic, every factorisation still holds.
 */
export type Change = "vectors" | "matrices";

export function changeBetween(before: Problem, after: Problem): Change {
  const isKept =
    allPairs(before.variables, after.variables, isSameVariable) &&
    allPairs(before.constraints, after.constraints, (a, b) => isSameKind(a, b) && areSameParts(a.parts, b.parts)) &&
    allPairs(before.objective.terms, after.objective.terms, hasSameMatrices);
  return isKept ? "vectors" : "matrices";
}

/** Of two problems with the same matrices. */
export function haveSameTerms(before: Problem, after: Problem): boolean {
  return allPairs(
    before.objective.terms,
    after.objective.terms,
    (a, b) => hasSameWeights(a, b) && isSame(a.argument.constant, b.argument.constant),
  );
}

/** Whether they differ at most in their constraints, their linear costs and their constant. It looks at no entry. */
export function shareVariablesAndTerms(before: Problem, after: Problem): boolean {
  const never = (): boolean => false;
  return (
    allPairs(before.variables, after.variables, never) && allPairs(before.objective.terms, after.objective.terms, never)
  );
}

function allPairs<Item>(first: readonly Item[], second: readonly Item[], test: (a: Item, b: Item) => boolean): boolean {
  return first.length === second.length && first.every((item, k) => item === second[k] || test(item, second[k]));
}

export function isSameMap(a: LinearMap | undefined, b: LinearMap | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.rows !== b.rows || a.cols !== b.cols) return false;
  if (a.kind === "dense" && b.kind === "dense" && a.scaling && b.scaling)
    return isSame(a.scaling.factors, b.scaling.factors) && isSameMap(a.scaling.map, b.scaling.map);
  if (a.kind === "dense" && b.kind === "dense") return isSame(a.values, b.values);
  if (a.kind === "kronecker" && b.kind === "kronecker") return isSameMap(a.left, b.left) && isSameMap(a.right, b.right);
  if (a.kind === "sparse" && b.kind === "sparse")
    return isSame(a.values, b.values) && isSame(a.rowIndex, b.rowIndex) && isSame(a.columnStart, b.columnStart);
  return a.kind === b.kind;
}

function areSameParts(first: AffinePart[], second: AffinePart[]): boolean {
  return allPairs(first, second, (a, b) => a.variable === b.variable && a.scale === b.scale && isSameMap(a.map, b.map));
}

/** The same cone, with the same ends infinite and the same ends equal. */
function isSameKind(a: Region & { shape: Shape }, b: Region & { shape: Shape }): boolean {
  if (!isSame(a.shape, b.shape) || (a.cone !== b.cone && JSON.stringify(a.cone) !== JSON.stringify(b.cone)))
    return false;
  if (a.lower === b.lower && a.upper === b.upper) return true;
  const isAlike = (x: number, y: number): boolean => x === y || Number.isFinite(x + y);
  return a.lower.every(
    (low, i) =>
      isAlike(low, b.lower[i]) &&
      isAlike(a.upper[i], b.upper[i]) &&
      Math.sign(a.upper[i] - low) === Math.sign(b.upper[i] - b.lower[i]),
  );
}

function isSameVariable(a: Variable, b: Variable): boolean {
  if (!isSameKind(a, b) || a.symmetric !== b.symmetric) return false;
  if (!a.definition || !b.definition) return a.definition === b.definition;
  const areSameArguments = allPairs(a.definition.arguments, b.definition.arguments, (x, y) =>
    areSameParts(x.parts, y.parts),
  );
  return areSameArguments && isSameCall(a.definition.function, b.definition.function);
}

function isSameCall(a: AtomCall, b: AtomCall): boolean {
  const isSameGrouping = isSame(a.groups?.groupOf, b.groups?.groupOf);
  return a.atom === b.atom && a.number === b.number && isSameMap(a.matrix, b.matrix) && isSameGrouping;
}

function hasSameWeights(a: Term, b: Term): boolean {
  return a.weight === b.weight && isSame(a.weights, b.weights);
}

function hasSameMatrices(a: Term, b: Term): boolean {
  if (!isSameCall(a.function, b.function) || !areSameParts(a.argument.parts, b.argument.parts)) return false;
  // Where an argument has no constant, its term may join a variable's own function.
  const hasConstant = ({ argument }: Term): boolean => argument.constant.some((entry) => entry !== 0);
  return traitsOf(a).quadratic ? hasSameWeights(a, b) : hasConstant(a) === hasConstant(b);
}
