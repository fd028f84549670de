import { withArena } from "../../linalg/heap";
import { dense, entryCount } from "../../model/matrix";
import { sizeOf, type TermFunction } from "../../model/problem";
import { createFunction } from "../../atoms/create-function";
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
  scalar,
  type Value,
} from "../values/value";

export interface TermUse {
  name: string;
  function: TermFunction;
  /** It gives one result for each entry, instead of one in all. */
  entrywise?: boolean;
  span: Span;
}

/** A decomposition takes about this many times n³ steps of a plain loop. */
const SPECTRAL_COST = 2;
/** These ignore zero entries, so a sparse argument need not be written out. */
const ZERO_BLIND = new Set<TermFunction["kind"]>(["sum_squares", "norm1", "norm2", "norm_inf"]);

/** The function's value at a constant point. For an entrywise function, that is the sum over the entries. */
export function termValue(fn: TermFunction, argument: Constant, budget: Budget): number {
  const { shape } = argument;
  if (sizeOf(shape) === 0) return 0;
  const isSpectral = fn.kind === "nuclear_norm" || fn.kind === "neg_log_det";
  budget.spend(sizeOf(shape) * (isSpectral ? SPECTRAL_COST * Math.min(rowsOf(argument), colsOf(argument)) : 1));
  const entries = entriesOf(argument, budget);
  const value = withArena((arena) => createFunction(fn, shape, 1, arena).value(arena.adopt(entries)));
  if (Number.isFinite(value)) return value;
  const reason = fn.kind === "neg_log_det" ? "log_det needs a positive definite matrix" : "it is too large to hold";
  throw new Fault("not-finite", `This term has no finite value: ${reason}.`);
}

function evaluateOnConstant({ function: fn, entrywise }: TermUse, argument: Constant, budget: Budget): Constant {
  const { stored } = argument;
  if (entrywise) {
    return withArena((arena) => {
      const [single, point] = [createFunction(fn, [], 1, arena), arena.vector(1)];
      return checkedConstant(mapEntries(argument, budget, (entry) => single.value(point.fill(entry))));
    });
  }
  if (!ZERO_BLIND.has(fn.kind)) return scalar(termValue(fn, argument, budget));
  const count = entryCount(stored);
  const entries = stored.kind === "identity" ? budget.filled(count, 1) : stored.values.subarray(0, count);
  return scalar(termValue(fn, constantOf(dense(count, 1, entries)), budget));
}

/** A number if the argument is a constant, and otherwise a new source for the objective to weigh. */
export function applyTerm(use: TermUse, argument: Value, budget: Budget): Value {
  if (argument.kind === "constant") return evaluateOnConstant(use, argument, budget);
  const inner = firstTerm(argument);
  if (inner) {
    const message = `The argument of ${use.name} must be affine, but it holds ${inner.name}. Convex terms can be added and weighted, but not nested.`;
    throw new Fault("not-convex", message, { span: use.span });
  }
  if (sizeOf(argument.shape) === 0 && !use.entrywise) return scalar(0);
  budget.reserveRecord();
  budget.reserveParts(argument.parts.length);
  const shape = use.entrywise ? argument.shape : SCALAR;
  return linearOf({ kind: "term", name: use.name, function: use.function, shape, argument, span: use.span });
}
