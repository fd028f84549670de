import type { SourceRange } from "./diagnostic";

/** Consecutive entries whose bound or limit moves by `slope` for each unit that a `Limit` rises. */
export interface LimitRun {
  of: "bounds" | "rows";
  /** In the flat vector of all variables, or of all rows. */
  first: number;
  count: number;
  end: "lower" | "upper" | "both";
  slope: number;
}

/** Where the model's text holds a number, with its sign. */
export interface Literal {
  range: SourceRange;
  /** In a layout of fixed columns: the most characters that fit. */
  width?: number;
}

/**
 * A quantity that a user could change to relax a model, in the terms of its text. The `budget` of
 * `2 * a + 15 <= budget` is one with the value 100, though the row is stored with a limit of 85.
 */
export interface Limit {
  /** Absent if nothing in the text stands for it, as in `a <= b`. */
  value?: number;
  /** All that it moves. */
  runs: LimitRun[];
  /** Of a param or a named constant, or of one of its entries. */
  name?: string;
  /** Set if it is one summand of a side, rather than the whole side. */
  isSummand?: boolean;
  /** Present if an edit there would change it. */
  literal?: Literal;
}

/** The limits that a model writes as numbers or params. Only an infeasible model needs them, so they are found late. */
export type WrittenLimits = () => Limit[];
