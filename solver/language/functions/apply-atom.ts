import type { Atom, Domain, EntrywiseAtom, Sign, WeightedCall } from "../../atoms/atom";
import { atomOf } from "../../atoms/atoms";
import { evaluateAtom, resultCount } from "../../atoms/results";
import { dense, entryCount, type Matrix } from "../../model/matrix";
import { formatNumber } from "../../model/naming";
import { type AtomCall, type Shape, sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { compositionComplaint, type Demand } from "../convexity/complaints";
import { isAffine, isFlawed } from "../convexity/curvature";
import { signsOf, signsOfWord, signWord } from "../convexity/signs";
import type { Evaluator } from "../evaluate/evaluator";
import { Fault } from "../finding";
import { entrywise } from "../labels/match";
import type { Span } from "../syntax/tree";
import { broadcastEntries, combineEntries, mapEntries } from "../values/entrywise";
import { broadcastLinear } from "../values/linear";
import * as V from "../values/value";
import type { Constant, Value } from "../values/value";

export interface AtomUse {
  /** As the model spells it. */
  name: string;
  call: AtomCall;
  span: Span;
  /** Where each argument stands. */
  places: readonly Span[];
}

/** A decomposition takes about this many times n³ steps of a plain loop. */
const SPECTRAL_COST = 2;

function isSpectral({ takes }: Atom, { matrix }: AtomCall): boolean {
  return takes !== "entries" && takes !== "vector" && !matrix;
}

const DOMAINS: Record<Domain, string> = {
  nonnegative: "entries of at least zero",
  positive: "entries above zero",
  semidefinite: "a positive semidefinite matrix",
  definite: "a positive definite matrix",
};

function domainInWords(atom: Atom, call: AtomCall, count: number): string {
  const domain = Array.from({ length: count }, (_, index) => atom.domain?.(call, index)).findLast((each) => each);
  return domain ? ` It needs ${DOMAINS[domain]}.` : "";
}

function entrywiseOnConstants(
  atom: EntrywiseAtom,
  { name, call }: AtomUse,
  values: readonly Constant[],
  shape: Shape,
  budget: Budget,
): Matrix {
  const results =
    values.length === 1
      ? mapEntries(values[0], budget, (x) => atom.value(call, x))
      : combineEntries(values[0], values[1], budget, (x, y) => atom.value(call, x, y));
  if (V.isFiniteMap(results)) return results;
  const at = V.entriesOf(V.constantOf(results), budget).findIndex((result) => !Number.isFinite(result));
  const entries = values.map((value) => formatNumber(broadcastEntries(value, shape, budget)[at]));
  throw new Fault(
    "not-finite",
    `${name}(${entries.join(", ")}) has no finite value.${domainInWords(atom, call, values.length)}`,
  );
}

function resultsOf(name: string, call: AtomCall, values: readonly Constant[], budget: Budget): Float64Array {
  const atom = atomOf(call);
  const [first] = values;
  const [rows, cols] = [V.rowsOf(first), V.colsOf(first)];
  budget.spend(rows * cols * (isSpectral(atom, call) ? SPECTRAL_COST * Math.min(rows, cols) : 1));
  // A norm ignores zero entries, so a sparse argument need not be written out.
  const { stored } = first;
  const skipsZeros =
    stored.kind === "sparse" && !call.groups && (atom.term?.isEuclideanNorm ?? atom.term?.isSymmetricNorm);
  const matrices = skipsZeros
    ? [dense(entryCount(stored), 1, stored.values.subarray(0, entryCount(stored)))]
    : values.map((value) => dense(V.rowsOf(value), V.colsOf(value), V.entriesOf(value, budget)));
  const results = evaluateAtom(call, matrices);
  if (results.every(Number.isFinite)) return results;
  throw new Fault(
    "not-finite",
    `${name} has no finite value for these numbers.${domainInWords(atom, call, values.length)}`,
  );
}

/** The value of an objective's term whose variables cancel. */
export function termValue(
  { function: call, weight, weights }: WeightedCall,
  argument: Constant,
  budget: Budget,
): number {
  const total = resultsOf(call.atom, call, [argument], budget).reduce(
    (sum, result, i) => sum + result * (weights?.[i] ?? 1),
    0,
  );
  return (atomOf(call).curvature(call) === "convex" ? weight : -weight) * total;
}

function termOf(use: AtomUse, values: readonly Value[], shape: Shape, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const { name, call, span, places } = use;
  const atom = atomOf(call);
  const signs = values.map(signsOf);
  const wordsWith = (zeroAs: Sign): Sign[] => signs.map((each) => signWord(each, zeroAs));
  const operands = (): Omit<Demand, "need">[] =>
    values.map((value, at) => ({
      value,
      span: places[at] ?? span,
      place: `${values.length > 1 ? "this" : "the"} argument of ${name}`,
    }));
  const complaint = values.every(isAffine)
    ? undefined
    : compositionComplaint(atom, call, wordsWith("nonnegative"), operands(), evaluator);
  const linears = values.map((value) =>
    atom.takes === "entries" ? broadcastLinear(V.asLinear(value, budget), shape, budget) : V.asLinear(value, budget),
  );
  budget.reserveRecord();
  for (const { parts } of linears) budget.reserveParts(parts.length);
  return V.linearOf({
    kind: "term",
    function: call,
    shape,
    arguments: linears,
    span,
    curvature: atom.curvature(call),
    signs:
      signsOfWord(atom.sign(call, wordsWith("nonnegative"))) & signsOfWord(atom.sign(call, wordsWith("nonpositive"))),
    isSpectral: isSpectral(atom, call),
    isFlawed: complaint !== undefined || values.some(isFlawed),
    finding: complaint && evaluator.withCircumstances(complaint),
  });
}

function areConstants(values: readonly Value[]): values is readonly Constant[] {
  return values.every((value) => value.kind === "constant");
}

/**
 * A function's results: numbers if its arguments are constants, and otherwise a new source. An entrywise function
 * matches and keeps labels. A use that breaks the rules is no error yet, since a `let` may only report it.
 */
export function applyAtom(use: AtomUse, values: readonly Value[], evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const { name, call } = use;
  const atom = atomOf(call);
  if (atom.takes === "entries") {
    return entrywise(values, budget, (aligned) => {
      const shape = aligned
        .map((value) => value.shape)
        .reduce((a, b) => V.commonShape(a, b, (first, second) => `take ${name} of ${first} and ${second}`));
      return areConstants(aligned)
        ? V.constantOf(entrywiseOnConstants(atom, use, aligned, shape, budget))
        : termOf(use, aligned, shape, evaluator);
    });
  }
  const count = resultCount(call, sizeOf(values[0].shape));
  if (sizeOf(values[0].shape) === 0) {
    // A norm of no entries is zero, but they have no largest.
    if (
      count === 0 ||
      atom.sign(
        call,
        values.map(() => "unknown"),
      ) === "nonnegative"
    )
      return V.constantOf(budget.dense(count, 1));
    throw new Fault("bad-argument", `${name} needs at least one entry.`, { span: use.places[0] });
  }
  if (areConstants(values)) return V.constantOf(dense(count, 1, resultsOf(name, call, values, budget)));
  return termOf(use, values, V.shapeOf(count, 1), evaluator);
}
