import type { Clause, ConstantName, Coverage, FigureName, StepsizeFindings, TrialRun } from "../model/analysis-report";
import type { Diagnostic as FullDiagnostic } from "../model/diagnostic";
import type { Phase } from "../model/history";
import type { Labels } from "../model/labels";
import type { RelaxReport } from "../model/relaxation";
import type { Estimate, Residuals, Status } from "../model/report";
import type { Method } from "../model/settings";

export type Diagnostic = Omit<FullDiagnostic, "fixes">;

/** A scalar, a vector, or a matrix as an array of its rows. */
export type Value = number | number[] | number[][];

/** The same for an output, whose entries are null where it has no value, as for 0 / 0. */
export type OutputValue = number | null | (number | null)[] | (number | null)[][];

export interface SolveResult<ByName = Record<string, Value>> {
  formatVersion: 1;
  status: Status;
  /** In the model's own sense, constants included. */
  objective: number | null;
  iterations: number;
  /** `read` is file input and parsing only. */
  seconds: { read: number; setup: number; solve: number };
  method: Method;
  /** How the model was split into blocks, in a sentence. */
  splitting: string;
  phases: Phase[];
  residuals: Residuals | null;
  /** The fitted factor by which the residual shrank in each iteration. */
  rate: number | null;
  variables: ByName;
  /** The slope of the objective in each constraint's right-hand constant. */
  duals: ByName;
  /** When solved, of each variable with bounds: the slope of the objective in the bound that it rests on, else 0. */
  reducedCosts: ByName;
  /** Each `let`, at the answer. */
  outputs: Record<string, OutputValue>;
  /** Of whatever has labels: for each axis a list, or null. */
  labels: Record<"variables" | "duals" | "outputs", Record<string, Labels>>;
  /** When infeasible: constraints, and variables whose bounds take part, that cannot all hold. */
  conflict?: string[];
  /** With `gaps = true`: the primal gap, the dual gap and their sum along the run. */
  gaps?: { label: string; iterations: number[]; values: number[] }[];
  diagnostics: Diagnostic[];
}

export interface SweepResult<ByName = Record<string, Value>> {
  formatVersion: 1;
  /** `solved` if every run was, and `invalid` if the sweep or one of its runs had bad input. */
  status: "solved" | "unsolved" | "invalid";
  name: string;
  /** `averagedAt` is the value of the param that is averaged over. */
  runs: { value: number; averagedAt?: number; result: SolveResult<ByName> }[];
  average?: { name: string; values: number[] };
  /** For each value: the objective and each scalar output, averaged over its runs. */
  points: { value: number; status: Status; reason?: string; objective: Estimate; outputs: Record<string, Estimate> }[];
  /** Where the mean of the output that was asked for is least. */
  least?: { output: string; value: number } & Estimate;
  /** Faults of the sweep itself. Each run has its own. */
  diagnostics: Diagnostic[];
}

export interface RelaxResult extends Pick<RelaxReport, "status" | "total" | "changes" | "edits"> {
  formatVersion: 1;
  diagnostics: Diagnostic[];
}

export interface CheckResult {
  formatVersion: 1;
  status: "valid" | "invalid";
  /** When valid: the entries of all variables, and the rows of all constraints. */
  size?: { variables: number; rows: number };
  diagnostics: Diagnostic[];
}

/** A figure that cannot be had is null, with its reason in `missing`. */
export interface Analysis {
  formatVersion: 1;
  status: "analyzed";
  method: Exclude<Method, "auto">;
  /** The penalty that every figure is for, and the stepsize that `rate` is for. */
  rho: number;
  alpha: number;
  assumptions: Record<Clause, { holds: boolean | null; reason: string }>;
  coverage: Coverage;
  constants: Record<ConstantName, number | null>;
  stepsize: StepsizeFindings;
  /** Factors per iteration. */
  rate: { predicted: number | null; measured: number | null };
  /** The predicted factor, by rising alpha. */
  rateCurve: { alpha: number; rate: number }[];
  /** The runs from the start with a fixed rho and alpha, on which `fromStart`, `recommended` and `tuned` rest. */
  trials: TrialRun[];
  missing: Partial<Record<FigureName, string>>;
  diagnostics: Diagnostic[];
}

export type AnalyzeResult =
  Analysis | { formatVersion: 1; status: "invalid" | "cancelled" | "time_limit"; diagnostics: Diagnostic[] };
