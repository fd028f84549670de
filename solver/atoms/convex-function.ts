import type { Arena } from "../linalg/heap";
import type { ProxDerivative } from "./prox-derivative";

/** What Assumption A needs to know about a function. */
export interface FunctionTraits {
  /** Which case of A(d) it meets as an h: a polyhedral epigraph, a sum of group norms (with those), or neither. */
  errorBound: "polyhedral" | "group-norm" | "none";
  /** As A(c) asks of a g. */
  strictlyConvex: boolean;
}

export interface Smoothness {
  /** out = ∇f(point) */
  gradient(point: Float64Array, out: Float64Array): void;
  /** out = ∇²f(point) · direction. Huber's loss takes its generalised second derivative. */
  hessianTimes(point: Float64Array, direction: Float64Array, out: Float64Array): void;
  /** Upper and lower bounds on the Hessian's eigenvalues. Either may be costly the first time. */
  lipschitz(): number;
  strongConvexity(): number;
  /** The Hessian is the same everywhere. */
  quadratic: boolean;
}

/** Entry i is in group `groupOf[i]`. */
export interface Partition {
  groupOf: Int32Array;
  count: number;
}

export interface Interior {
  /** out = ∇f(point), for the point whose value was last asked for. */
  gradient(point: Float64Array, out: Float64Array): void;
  /** out = a point well inside the domain, if zero is not one. */
  centre?(out: Float64Array): void;
  /** Whether it is a function of a symmetric matrix, whose gradient is exactly symmetric. */
  isSymmetric?: boolean;
}

/**
 * A closed convex function of `size` numbers, its weight included. All arrays are in WebAssembly memory, `out` never
 * overlaps an input, and no call allocates. An instance may keep a warm start, which never changes an answer by more
 * than rounding or a stated inner tolerance.
 */
export interface ConvexFunction {
  readonly size: number;
  readonly traits: FunctionTraits;
  /** Bounds, symmetry and the semidefinite cone count as met, since they are checked apart. −log det may give ∞. */
  value(point: Float64Array): number;
  /** out = argmin_u f(u) + ‖u − point‖² / (2 · step) */
  prox(point: Float64Array, step: number, out: Float64Array): void;
  /**
   * A cheaper prox for an iteration whose points settle: its error shrinks with their movement, so it has the same
   * fixed points. Nothing may be judged by it.
   */
  approximateProx?(point: Float64Array, step: number, out: Float64Array): void;
  /** The prox with one step an entry. Present exactly when f is a sum over entries. */
  proxEntrywise?(point: Float64Array, steps: Float64Array, out: Float64Array): void;
  /** Present if f is a sum over many groups of entries. Its prox takes steps that are equal within each group. */
  readonly byGroups?: Partition & { prox(point: Float64Array, steps: Float64Array, out: Float64Array): void };
  /**
   * The exact derivative of the prox at `point`, where a formula is known. The steps are all equal unless f has
   * `proxEntrywise`. It keeps what it needs in `arena`.
   */
  proxDerivative?(point: Float64Array, steps: Float64Array, arena: Arena): ProxDerivative | undefined;
  /**
   * lim f(x + t · direction) / t, the slope far out along a ray. Where that is infinite, this gives the slope of the
   * nearest direction with a finite one, and `offDomain` is the distance to that direction, in the largest entry.
   */
  recession(direction: Float64Array): { slope: number; offDomain: number };
  /** Present exactly when the gradient is Lipschitz. */
  readonly smooth?: Smoothness;
  /** Present if it is not, but there is one inside the domain. */
  readonly inside?: Interior;
}

export type Recession = ReturnType<ConvexFunction["recession"]>;

export const POLYHEDRAL: FunctionTraits = { errorBound: "polyhedral", strictlyConvex: false };
export const STRICTLY_CONVEX: FunctionTraits = { errorBound: "none", strictlyConvex: true };

/** The cheapest prox that an iteration may use. */
export function iterateProx(fn: ConvexFunction, point: Float64Array, step: number, out: Float64Array): void {
  if (fn.approximateProx) fn.approximateProx(point, step, out);
  else fn.prox(point, step, out);
}
