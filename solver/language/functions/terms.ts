import type { WeightedCall } from "../../atoms/atom";
import { atomOf } from "../../atoms/atoms";
import { evaluateAtom, resultCount } from "../../atoms/results";
import { dense, entryCount } from "../../model/matrix";
import { type AtomCall, sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import type { Span } from "../syntax/tree";
import { mapEntries } from "../values/entrywise";
import {
  checkedConstant,
  colsOf,
  type Constant,
  constantOf,
  entriesOf,
  firstTerm,
  linearOf,
  rowsOf,
  SCALAR,
  shapeOf,
  scalar,
  type Value,
} from "../values/value";

export interface TermUse {
  name: string;
  function: AtomCall;
  /** It gives one result for each entry, instead of one in all. */
  entrywise?: boolean;
  span: Span;
}

/** A decomposition takes about this many times n³ steps of a plain loop. */
const SPECTRAL_COST = 2;

function resultsOf(call: AtomCall, argument: Constant, budget: Budget): Float64Array {
  const { takes, name, term } = atomOf(call);
  const [rows, cols] = [rowsOf(argument), colsOf(argument)];
  if (rows * cols === 0) return new Float64Array(resultCount(call, 0));
  budget.spend(rows * cols * (term?.spectrum ? SPECTRAL_COST * Math.min(rows, cols) : 1));
  const results = evaluateAtom(call, [dense(rows, cols, entriesOf(argument, budget))]);
  if (results.every(Number.isFinite)) return results;
  const reason = takes === "symmetric matrix" ? `${name} needs a positive definite matrix` : "it is too large to hold";
  throw new Fault("not-finite", `This term has no finite value: ${reason}.`);
}

/** The term's value at a constant point. */
export function termValue(
  { function: call, weight, weights }: WeightedCall,
  argument: Constant,
  budget: Budget,
): number {
  const total = resultsOf(call, argument, budget).reduce((sum, result, i) => sum + result * (weights?.[i] ?? 1), 0);
  return (atomOf(call).curvature(call) === "convex" ? weight : -weight) * total;
}

function evaluateOnConstant({ function: call, entrywise }: TermUse, argument: Constant, budget: Budget): Constant {
  const atom = atomOf(call);
  if (entrywise && atom.takes === "entries")
    return checkedConstant(mapEntries(argument, budget, (entry) => atom.value(call, entry)));
  if (call.groups) return constantOf(dense(call.groups.count, 1, resultsOf(call, argument, budget)));
  // A norm or a sum of squares ignores zero entries, so a sparse argument need not be written out.
  const { stored } = argument;
  if (atom.term?.degree && (atom.takes === "entries" || atom.takes === "vector")) {
    const count = entryCount(stored);
    const entries = stored.kind === "identity" ? budget.filled(count, 1) : stored.values.subarray(0, count);
    argument = constantOf(dense(count, 1, entries));
  }
  return scalar(termValue({ function: call, weight: 1 }, argument, budget));
}

/** A number if the argument is a constant, and otherwise a new source for the objective to weigh. */
export function applyTerm(use: TermUse, argument: Value, budget: Budget): Value {
  if (argument.kind === "constant") return evaluateOnConstant(use, argument, budget);
  const inner = firstTerm(argument);
  if (inner) {
    const message = `The argument of ${use.name} must be affine, but it holds ${inner.name}. Convex terms can be added and weighted, but not nested.`;
    throw new Fault("not-convex", message, { span: use.span });
  }
  if (sizeOf(argument.shape) === 0 && !use.entrywise && !use.function.groups) return scalar(0);
  budget.reserveRecord();
  budget.reserveParts(argument.parts.length);
  const { groups } = use.function;
  const shape = use.entrywise ? argument.shape : groups ? shapeOf(groups.count, 1) : SCALAR;
  return linearOf({ kind: "term", name: use.name, function: use.function, shape, argument, span: use.span });
}
