import type { Diagnostic, SourceRange } from "./diagnostic";
import type { Labels } from "./labels";
import type { LinearMap, Matrix } from "./matrix";
import type { Output } from "./output";
import type { Settings } from "./settings";

/** A scalar, a vector or a matrix. Entries are stored column by column. */
export type Shape = readonly [] | readonly [length: number] | readonly [rows: number, cols: number];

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
  psd: boolean;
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

/** A convex function of the argument's entries. `norm1` stands for `sum(abs(e))` too, and `sum_squares` for `e^2`. */
export type TermFunction =
  | { kind: "sum_squares" | "norm1" | "norm2" | "norm_inf" | "nuclear_norm" | "neg_log_det" | "pos" | "logistic" }
  | { kind: "huber"; threshold: number }
  /** e'Pe, with both triangles of P stored. The reader has checked that P is positive semidefinite. */
  | { kind: "quad_form"; matrix: Matrix }
  /** `groupOf[i]` is entry i's index into `weights`. */
  | { kind: "group_norm"; groupOf: Int32Array; weights: Float64Array };

/** weight · function(argument), with weight > 0 and an argument that depends on a variable. */
export interface Term {
  function: TermFunction;
  weight: number;
  argument: Affine;
  range: SourceRange;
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
  /** What the model's `options` section sets, and where. */
  options: Partial<Settings>;
  optionRanges: Partial<Record<keyof Settings, SourceRange>>;
}

/** What an editor can learn about a declared name only by evaluating the model. */
export interface ModelSymbol {
  name: string;
  /** Absent for a family whose members differ in shape. */
  shape?: Shape;
  /** Of a scalar constant. */
  value?: number;
  /** The number of members, for a family. */
  members?: number;
  /** Set for a constraint, whose name may also be that of a value. */
  isConstraint?: boolean;
}

/** What reading a model gives. There is a problem exactly when no diagnostic is an error. */
export interface ReadOutcome {
  problem?: Problem;
  diagnostics: Diagnostic[];
  /** For a `.admm` model, even one with errors: each name that could be evaluated. */
  symbols?: ModelSymbol[];
}

/** The length of the flat vector that holds these variables, or these constraints' rows. */
export function flatSize(items: readonly { offset: number; shape: Shape }[]): number {
  const last = items.at(-1);
  return last ? last.offset + sizeOf(last.shape) : 0;
}
