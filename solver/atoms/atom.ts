import type { Arena } from "../linalg/heap";
import type { DenseMatrix, Matrix } from "../model/matrix";
import type { AtomCall, Shape, Term } from "../model/problem";
import type { Columns, Combination, ConeForm } from "./cone-form";
import type { ConvexFunction } from "./convex-function";

export type Curvature = "convex" | "concave";
export type Sign = "nonnegative" | "nonpositive" | "unknown";
export type Monotonicity = "rising" | "falling" | "neither";

export interface AtomParameter {
  name: string;
  description: string;
  /** The field of the call that it fills. Without one, it is an argument: an expression that may hold variables. */
  constant?: "number" | "matrix";
  /** What a later argument must be, where that differs from what the atom `takes`. */
  takes?: "scalar" | "symmetric matrix";
}

/** Where an argument must lie. The first two are about each entry, and the others about a symmetric matrix. */
export type Domain = "nonnegative" | "positive" | "semidefinite" | "definite";

export function isOfEntries(domain: Domain | undefined): boolean {
  return domain === "nonnegative" || domain === "positive";
}

/** Whether the function is finite on the edge of the domain, so that a point may rest there. */
export function isClosed(domain: Domain | undefined): boolean {
  return domain === "nonnegative" || domain === "semidefinite";
}

/** A call that makes no sense. The message is a whole sentence about the parameter with this name. */
export interface CallFault {
  parameter: string;
  message: string;
}

/** All that is known about one function. Nothing outside its own file asks for it by name. */
export type Atom = EntrywiseAtom | ReducingAtom | LinearAtom;

interface AtomTraits {
  /** As a model spells it. */
  name: string;
  /** What a model calls the sum of its results, if it has a word for that. */
  sumName?: string;
  summary: string;
  /** Of one result, as plain text. */
  formula: string;
  parameters: AtomParameter[];
  curvature(call: AtomCall): Curvature;
  /** Of its results, given its arguments' signs. */
  sign(call: AtomCall, signs: Sign[]): Sign;
  /** In the argument with this index, given all its arguments' signs. */
  monotonicity(call: AtomCall, signs: Sign[], index: number): Monotonicity;
  /** Of the argument with this index, if it is restricted. */
  domain?(call: AtomCall, index: number): Domain | undefined;
  /** Checks its constants, and how its arguments' shapes fit each other. */
  fault?(call: AtomCall, shapes: Shape[]): CallFault | undefined;
  /** Present if it has a cheap prox, so that in an objective it can stay whole. */
  term?: TermTraits;
}

/** It has one result for each entry of its one or two arguments, which have one shape. */
export interface EntrywiseAtom extends AtomTraits {
  takes: "entries";
  /** Outside its domain, ∞ if it is convex and −∞ if it is concave. */
  value(call: AtomCall, ...entries: number[]): number;
  coneForm(form: ConeForm, call: AtomCall, ...entries: number[]): Combination;
  /** Of two arguments: what it is of the one with this index, while the other is this constant. */
  againstConstant?(index: number, other: number): SimplerForm | undefined;
}

/** weight · atom(e) + slope · e + constant, for an atom that has a prox. */
export interface SimplerForm {
  atom: string;
  weight: number;
  slope: number;
  constant: number;
}

/** It makes one number of its arguments. If it takes a vector, a call with `groups` makes one of each group. */
export interface ReducingAtom extends AtomTraits {
  takes: "vector" | "matrix" | "symmetric matrix";
  value(call: AtomCall, ...values: DenseMatrix[]): number;
  coneForm(form: ConeForm, call: AtomCall, ...columns: Columns[]): Combination;
}

/** A linear map that is cheaper as equations than as a matrix. It keeps its argument's shape, and its cone form is exact. */
export interface LinearAtom extends AtomTraits {
  takes: "columns";
  value(call: AtomCall, values: DenseMatrix): Float64Array;
  coneForm(form: ConeForm, call: AtomCall, columns: Columns): Combination[];
}

/** What of a term decides its function. */
export type WeightedCall = Pick<Term, "function" | "weight" | "weights">;

/** The slopes of max(left · t, right · t), with left ≤ 0 ≤ right. */
export interface Slopes {
  left: number;
  right: number;
}

/** How a term behaves far out along a ray. */
export type FarBehaviour =
  /** It grows faster than any line, except where its matrix (see `quadratic`) is flat. */
  | { kind: "curved" }
  /** Its slope is `factor` times this function of degree one. */
  | { kind: "sloped"; like: AtomCall; factor: number }
  /** Each entry may move only to this side, where it falls towards a limit. */
  | { kind: "fading"; side: 1 | -1 }
  /** In any direction of its domain it falls for ever, more slowly than any line. */
  | { kind: "sinking" };

/** How a method may treat the function, negated if it is concave, as a summand of an objective. */
export interface TermTraits {
  create(term: WeightedCall, shape: Shape, arena: Arena): ConvexFunction;
  /** Whether what `create` makes has a Lipschitz gradient. */
  isSmooth: boolean;
  /** Whether its cone form needs only bounds and squares. */
  isPiecewiseQuadratic: boolean;
  /** Whether it rises without end in every direction in which it is not constant. */
  isCoercive: boolean;
  /** Whether it can fall for ever towards a limit that it never reaches. */
  isAsymptotic?: boolean;
  /** Whether it is zero on a set and infinite elsewhere, and so a constraint in all but name. */
  isIndicator?: boolean;
  far(call: AtomCall): FarBehaviour;
  /** Of a norm that is their sum, and whose prox lowers each by the step. They may be written to `work`. */
  magnitudes?(point: Float64Array, shape: Shape, work: Float64Array): Float64Array;
  /** p, if f(t · e) = t^p · f(e) for t > 0. A weight can then move into the argument. */
  degree?: number;
  /** P, if the unweighted sum of its results is e'Pe. */
  quadratic?(call: AtomCall, size: number): Matrix;
  // The rest say which other functions of a variable it can share one prox with.
  /** Each result is a hinge at zero. */
  hinge?: Slopes;
  /** Each result is a strictly convex function of one entry. */
  isCurvedByEntry?: boolean;
  /** Each result is the Euclidean norm of its entries. */
  isEuclideanNorm?: boolean;
  /** It is a norm that is blind to the order and the signs of the entries. */
  isSymmetricNorm?: boolean;
  /** It is this function of the singular values, or of a symmetric matrix's eigenvalues. */
  spectrum?: "sum" | "logarithms";
}

export const ANY_EXPRESSION: AtomParameter = { name: "e", description: "An expression or a constant." };

export const SYMMETRIC_MATRIX: AtomParameter = { name: "S", description: "A symmetric matrix, affine or constant." };

/** For a function that rises with each entry, and is zero where they all are. */
export const KEEPING_ORDER = {
  sign: (_call: AtomCall, [sign]: Sign[]): Sign => sign,
  monotonicity: (): Monotonicity => "rising",
};

/** The traits of a convex function that is least at zero, where it is zero, and grows with each entry's magnitude. */
export const LIKE_A_NORM = {
  curvature: (): Curvature => "convex",
  sign: (): Sign => "nonnegative",
  monotonicity: (_call: AtomCall, signs: Sign[], index: number): Monotonicity =>
    signs[index] === "nonnegative" ? "rising" : signs[index] === "nonpositive" ? "falling" : "neither",
};
