import type { SourceRange } from "../model/diagnostic";
import type { Affine, Problem, Term } from "../model/problem";
import type { ConvexFunction, Smoothness } from "../atoms/convex-function";
import type { ShrinkageTables } from "../atoms/joint/shrinkage";

/** A function of an affine expression, one summand of the objective. */
export interface Piece {
  function: ConvexFunction;
  argument: Affine;
  /** The terms that it stands for; none if it is only a variable's cone. */
  terms: Term[];
  range: SourceRange;
}

export interface SmoothPiece extends Piece {
  function: ConvexFunction & { smooth: Smoothness };
}

/** h_k: a variable's set together with those nonsmooth terms of it alone that share one prox with the set. */
export interface OwnFunction {
  function: ConvexFunction;
  terms: Term[];
  /** No terms, no bounds and no symmetry: h_k = 0. */
  isZero: boolean;
  /** Present if it is only hinges, group norms, bounds and symmetry. */
  tables?: () => ShrinkageTables;
}

/**
 * The problem with its objective sorted by how each summand can be handled, the form that every method starts from:
 *
 *     minimize  c'x + Σ smooth_i(B_i x + b_i) + Σ own_k(x_k) + Σ coupled_j(C_j x + d_j)   subject to   l ≤ Ax ≤ u
 *
 * Each term of the problem is in exactly one of the three lists.
 */
export interface Composite {
  problem: Problem;
  smooth: SmoothPiece[];
  /** One for each variable. */
  own: OwnFunction[];
  /** Nonsmooth terms of general expressions, and what had no joint prox with a variable's own function. */
  coupled: Piece[];
}

/** A point of a problem, in WebAssembly memory. */
export interface PrimalDual {
  x: Float64Array;
  /** One for each row: the slope of the minimum in the row's bound, so ≥ 0 at a lower end and ≤ 0 at an upper end. */
  y: Float64Array;
}

/**
 * A primal and dual point of a composite, in WebAssembly memory. At an optimum,
 * 0 ∈ c + Σ B_i'∇smooth_i + ∂own(x) + Σ C_j' subgradients[j] − A'y.
 */
export interface Candidate extends PrimalDual {
  /** For each coupled piece, a subgradient of its function at its argument. */
  subgradients: Float64Array[];
}

/** A candidate of a two-block iteration, whose x is the second block's. */
export interface SplitCandidate extends Candidate {
  /** Each coupled piece's last prox output, where its zeros and bounds are exact. */
  copies?: Float64Array[];
  /** The first block's x. A substituted variable is then taken from it, so its equation shows how far apart the two are. */
  firstBlock?: Float64Array;
  /** Only x is wanted of it. */
  skipsDuals?: boolean;
}
