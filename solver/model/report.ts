import type { Diagnostic, SourceRange } from "./diagnostic";
import type { History, Phase } from "./history";
import type { Member, Parameter, Shape } from "./problem";
import type { Settings } from "./settings";

export type Status =
  "solved" | "infeasible" | "unbounded" | "diverged" | "iteration_limit" | "time_limit" | "cancelled" | "invalid";

interface Reported {
  name: string;
  shape: Shape;
  range: SourceRange;
  members?: Member[];
}

export interface VariableReport extends Reported {
  /** Column by column. */
  values: Float64Array;
  /** For a matrix, when asked for: the number of singular values above the tolerance times the largest. */
  rank?: number;
}

export interface ConstraintReport extends Reported {
  duals: Float64Array;
  /** The distance to the nearer bound; negative when the row is outside it. */
  slack: Float64Array;
  /** The amount outside the bounds over the row's own size; the row holds when this is within the tolerance. */
  violation: Float64Array;
}

/** Each is relative, and `solved` means that all three are within the tolerance. */
export interface Residuals {
  primal: number;
  dual: number;
  gap: number;
}

/** Everything about a finished run, as plain data that survives a structured clone. Public results are cut from it. */
export interface SolveReport {
  file: string;
  status: Status;
  objective: number | null;
  iterations: number;
  seconds: { read: number; setup: number; solve: number };
  settings: Settings;
  parameters: Parameter[];
  /** How the model was split into blocks, in a sentence. */
  splitting: string;
  phases: Phase[];
  /** The values in force when the run ended. */
  rho: number | null;
  alpha: number | null;
  residuals: Residuals | null;
  variables: VariableReport[];
  constraints: ConstraintReport[];
  conflict?: string[];
  diagnostics: Diagnostic[];
  history: History;
}

/** A `param` or a numeric setting, and the values to solve for in turn. A `param` wins if a name is both. */
export interface SweepPlan {
  name: string;
  values: number[];
}

export interface SweepReport {
  name: string;
  /** Shorter than the plan if the sweep was cancelled or its input was bad. */
  runs: { value: number; report: SolveReport }[];
  /** Faults of the sweep itself, such as an unknown name. */
  diagnostics: Diagnostic[];
}
