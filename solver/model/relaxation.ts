import type { Diagnostic, SourceRange } from "./diagnostic";

/** One limit that has to move, as the model writes it. */
export interface LimitChange {
  /** The param, the row or the bounded entry, such as `capacity[Porto]`. */
  name: string;
  /** As the model writes it. Where it writes none, as in `a <= b`, this is 0: a constant added on the right. */
  from: number;
  to: number;
  /** Such as "Raise the limit of capacity[Porto] from 83.2 to 90". */
  description: string;
  range: SourceRange;
}

/** A new text for one number of the model. */
export interface RelaxingEdit {
  range: SourceRange;
  text: string;
  /** Such as "Raise budget from 100 to 125". */
  description: string;
}

/** The least total change of limits that makes a model feasible, as plain data. */
export interface RelaxReport {
  file: string;
  /** `feasible` needs no change. `unsolved` means that none was found, and a diagnostic says why. */
  status: "relaxed" | "feasible" | "unsolved" | "cancelled" | "invalid";
  /** The sum of the changes' sizes, each in its own units. */
  total: number | null;
  /** Largest first. */
  changes: LimitChange[];
  /**
   * Apply all or none: together they were applied to the text and solved. They change only numbers and params that the
   * model writes, so they can differ from `changes`. Empty if those alone cannot make the model feasible.
   */
  edits: RelaxingEdit[];
  diagnostics: Diagnostic[];
}
