import type { Diagnostic, SourceRange } from "./diagnostic";
import type { History, Phase } from "./history";
import type { Labels } from "./labels";
import type { Member, Parameter, Shape } from "./problem";
import type { Settings } from "./settings";

export type Status =
  "solved" | "infeasible" | "unbounded" | "diverged" | "iteration_limit" | "time_limit" | "cancelled" | "invalid";

/** A report that an older version saved lacks the optional fields, here and below. */
interface Reported {
  name: string;
  shape: Shape;
  labels?: Labels;
  range: SourceRange;
  members?: Member[];
}

export interface VariableReport extends Reported {
  /** Column by column. */
  values: Float64Array;
  /** For a matrix, when asked for: the number of singular values above the tolerance times the largest. */
  rank?: number;
  /** A value no larger than this cannot be told from zero. */
  noise?: number;
  /** If solved, and the variable has bounds: which one each entry rests on, as a value of `BINDING`. */
  binding?: Uint8Array;
  /** If solved, and the variable has bounds: the objective's slope in the bound that an entry rests on, else 0. */
  reducedCosts?: Float64Array;
}

/** The value of a `let` at the reported point. An entry that has none there is NaN. */
export interface OutputReport extends Reported {
  values: Float64Array;
  noise?: number;
}

export interface ConstraintReport extends Reported {
  duals: Float64Array;
  /** The distance to the nearer bound; negative when the row is outside it. */
  slack: Float64Array;
  /** The amount outside the bounds over the row's own size; the row holds when this is within the tolerance. */
  violation: Float64Array;
  /** A dual no larger than this cannot be told from zero. */
  noise?: number;
  /** If solved: which limit each row rests on, as a value of `BINDING`. */
  binding?: Uint8Array;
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
  /** In the order of the text. An infeasible or unbounded model has none. */
  outputs?: OutputReport[];
  conflict?: string[];
  diagnostics: Diagnostic[];
  history: History;
}

/** A name, and the values that it takes in turn. */
export interface SweepAxis {
  name: string;
  values: number[];
}

/** A `param` or a numeric setting to sweep. A `param` wins if a name is both. */
export interface SweepPlan extends SweepAxis {
  /** A second `param`. Every value of the sweep is solved at each of its values, and the outputs are averaged. */
  average?: SweepAxis;
  /** A scalar output, or "objective": the value at which its mean is least gets marked. */
  least?: string;
}

export interface SweepRun {
  value: number;
  /** The value of the param that is averaged over, if there is one. */
  averagedAt?: number;
  report: SolveReport;
}

/** Over the runs at one value of a sweep. There is a mean only if all of them were solved and gave a number. */
export interface Estimate {
  mean: number | null;
  /** The sample standard deviation over the root of the count. One run has none. */
  standardError: number | null;
}

/** What the runs at one value of a sweep come to. Without `average` there is one run, and a mean is its value. */
export interface SweepPoint {
  value: number;
  /** `solved` if all runs were, and else that of the first that was not. `cancelled` if some never started. */
  status: Status;
  /** That run's first error. */
  reason?: string;
  /** Of all its runs together. */
  iterations: number;
  seconds: number;
  objective: Estimate;
  /** Each scalar output. All points of a sweep have the same names in the same order. */
  outputs: (Estimate & { name: string })[];
}

export interface SweepReport {
  name: string;
  /** In the order of solving. Shorter than the plan if the sweep was cancelled or its input was bad. */
  runs: SweepRun[];
  average?: SweepAxis;
  /** One for each value that has a run. */
  points?: SweepPoint[];
  /** If the plan asked, and some point has a mean of that output: the index of the point where it is least. */
  least?: { output: string; point: number };
  /** Faults of the sweep itself, such as an unknown name. */
  diagnostics: Diagnostic[];
}
