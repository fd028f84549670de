import type { Cone } from "./cone";
import type { Diagnostic, SourceRange } from "./diagnostic";
import type { Labels } from "./labels";
import type { WrittenLimits } from "./limit";
import type { LinearMap, Matrix } from "./matrix";
import type { Output } from "./output";
import type { Settings } from "./settings";
import type { Shape } from "./shape";
import type { ExpressionFacts, ModelSymbol } from "./symbol";

export type { Shape };

export function sizeOf(shape: Shape): number {
  return (shape[0] ?? 1) * (shape[1] ?? 1);
}

/** One entry with a name of its own: a column or a row of an MPS or LP file, or a row of a packed family. */
export interface Member {
  name: string;
  range: SourceRange;
  /** If the entry belongs to a vector or matrix constraint: that constraint, as one object for all its entries. */
  whole?: { name: string; shape: Shape; labels?: Labels };
}

export interface Variable {
  /** As reported: `x`, or `x{3}` in a family. */
  name: string;
  shape: Shape;
  labels?: Labels;
  /** Where its entries start in the flat vector of all variables. */
  offset: number;
  /** One bound an entry; infinite where there is none. */
  lower: Float64Array;
  upper: Float64Array;
  /** A symmetric matrix is stored whole, both triangles. */
  symmetric: boolean;
  /** A cone that it lies in, besides its bounds. */
  cone?: Cone;
  /** Present if the model did not declare it: it stands for a function's results. Such variables come last. */
  definition?: Definition;
  start?: Float64Array;
  range: SourceRange;
  /** If present, results and messages name each entry instead of the variable. */
  members?: Member[];
}

/** scale · map · vec(variable). The scale stands apart so that negating never copies a matrix. */
export interface AffinePart {
  variable: number;
  scale: number;
  map: LinearMap;
}

/** Σ parts + constant. Parts are sorted by variable, at most one for each. */
export interface Affine {
  shape: Shape;
  parts: AffinePart[];
  constant: Float64Array;
}

/** Disjoint sets of entries: `groupOf[i]` is the group of entry i, from 0 up to `count`. */
export interface Grouping {
  groupOf: Int32Array;
  count: number;
}

/** A function of solver/atoms, with the arguments that must be constants. */
export interface AtomCall {
  atom: string;
  /** Such as the threshold of `huber`. */
  number?: number;
  /** Such as the P of `quad_form`, with both triangles stored. */
  matrix?: Matrix;
  /** With these, a function that makes one number of a vector makes one of each group. */
  groups?: Grouping;
}

/**
 * A variable's entries are the results of this call. The arguments may hold earlier defined variables, and the reader
 * has checked that the whole model is convex by the rules of composition.
 */
export interface Definition {
  function: AtomCall;
  arguments: Affine[];
}

/**
 * weight · Σ_i weights_i · (result i of the function), negated if the function is concave. All weights are above zero,
 * but a group's may be zero. The argument depends on a declared variable, and on no defined one.
 */
export interface Term {
  function: AtomCall;
  weight: number;
  /** All 1, if absent. Only for a function with a result for each entry or group. */
  weights?: Float64Array;
  argument: Affine;
  range: SourceRange;
  /** It may not join a variable's own function, since another rank has that. */
  standsApart?: boolean;
}

/** Always the function to minimise: under `maximize` it is the negative of what the user wrote. */
export interface Objective {
  sense: "minimize" | "maximize";
  /** One coefficient for each entry of the flat vector. */
  linear: Float64Array;
  constant: number;
  terms: Term[];
  range: SourceRange;
}

/**
 * lower ≤ Σ parts ≤ upper, entry by entry. `L op R` is stored as (L − R)'s variable parts against R's constant minus
 * L's, so a dual is the objective's slope in the right-hand constant. The parts may be empty.
 */
export interface Constraint {
  /** As reported: `fit`, `agree{2}` or `line 12`. */
  name: string;
  shape: Shape;
  labels?: Labels;
  /** Where its entries start in the flat vector of all rows. */
  offset: number;
  parts: AffinePart[];
  lower: Float64Array;
  upper: Float64Array;
  /** If present, Σ parts − lower lies in cones of this kind, each in consecutive rows, and `upper` is infinite. */
  cone?: Cone;
  /** It was written `B << A` and is stored as `A >> B`, so its slope in the written right side is minus its dual. */
  isMirrored?: boolean;
  /** If a file spells the cone in other coordinates: each cone's stored rows are this matrix times the file's. */
  basis?: Matrix;
  /** The right side as written, when it is not just the bound; only for showing both sides of a violation. */
  right?: Affine;
  range: SourceRange;
  members?: Member[];
}

export interface Parameter {
  name: string;
  value: number;
  range: SourceRange;
}

/** A checked model as immutable plain data. Arrays may be shared between its parts. */
export interface Problem {
  file: string;
  variables: Variable[];
  objective: Objective;
  constraints: Constraint[];
  parameters: Parameter[];
  /** In the order of the text. They hold functions, so they stay on the thread that read the model. */
  outputs?: Output[];
  written?: WrittenLimits;
  /** Set if the problem was made from the user's to test advice, so that nothing about it needs explaining. */
  isAside?: boolean;
  /** Set if it lacks something of the user's model, so that mending it may not mend that. */
  isExcerpt?: boolean;
  /** What the model's `options` section sets, and where. */
  options: Partial<Settings>;
  optionRanges: Partial<Record<keyof Settings, SourceRange>>;
}

/** What reading a model gives. There is a problem exactly when no diagnostic is an error. */
export interface ReadOutcome {
  problem?: Problem;
  diagnostics: Diagnostic[];
  /** For a `.admm` model, even one with errors: each name that could be evaluated. */
  symbols?: ModelSymbol[];
  /** If they were asked for. */
  expressions?: ExpressionFacts[];
}

/** The length of the flat vector that holds these variables, or these constraints' rows. */
export function flatSize(items: readonly { offset: number; shape: Shape }[]): number {
  const last = items.at(-1);
  return last ? last.offset + sizeOf(last.shape) : 0;
}

/** Those that the model declares, which are all that a user may see. */
export function declaredVariables({ variables }: Pick<Problem, "variables">): Variable[] {
  return variables.filter(({ definition }) => !definition);
}
