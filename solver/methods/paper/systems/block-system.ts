import type { Arena } from "../../../linalg/heap";
import { totalEntryCount } from "../../../model/matrix";
import type { Gram } from "../gram";
import { sparseSystem } from "./sparse-system";
import { TallSystem } from "./tall-system";
import { WideSystem } from "./wide-system";

/** A block's Hessian is ρ · penalty + objective. */
export interface Hessian {
  penalty: Gram;
  objective: Gram;
}

/** Solves with diag(diagonal) + ρ · (the penalty's general terms) + (the objective's general terms). */
export interface BlockSystem {
  /** Whether it divides by the diagonal, which must then be positive. */
  readonly needsDiagonal: boolean;
  /** The matrix entries that a solve passes over. */
  readonly work: number;
  prepare(rho: number, diagonal: Float64Array): void;
  /** Follows `prepare`. It only calls kernels, so it may run on another thread. */
  factor?(): void;
  succeeded(): boolean;
  solve(rhs: Float64Array): void;
}

/** Past this order a dense factor takes minutes. */
const LARGEST_DENSE_ORDER = 8000;
/** Dense kernels beat sparse ones down to about one stored entry in this many. */
const DENSE_ADVANTAGE = 8;
const SMALL_AREA = 2500;

/** A dense factor on the smaller side, else a sparse one, else nothing. `poll` throws to stop a long factorisation. */
export function createSystem(hessian: Hessian, arena: Arena, poll: () => void): BlockSystem | undefined {
  const { size } = hessian.penalty;
  const terms = [...hessian.penalty.general, ...hessian.objective.general];
  const rows = terms.reduce((total, { map }) => total + map.rows, 0);
  const entries = totalEntryCount(terms);
  if (rows * size > Math.max(SMALL_AREA, DENSE_ADVANTAGE * entries)) return sparseSystem(hessian, entries, arena, poll);
  if (Math.min(rows, size) > LARGEST_DENSE_ORDER) return undefined;
  // A form is square, so a wide system has none.
  return rows < size ? new WideSystem(hessian, rows, arena) : new TallSystem(hessian, arena);
}
