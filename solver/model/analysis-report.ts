import type { Diagnostic, SourceRange } from "./diagnostic";
import type { Method } from "./settings";

export type Clause = "a" | "b" | "c" | "d" | "e" | "f" | "g";

export interface ClauseFinding {
  /** Null when it is unknown. */
  holds: boolean | null;
  reason: string;
  /** The block, term or constraint that decides it. */
  range?: SourceRange;
}

export interface StepsizeBound {
  value: number;
  basis: "proved" | "estimated";
  /** What the bound does and does not promise for this model, in a plain sentence. */
  meaning: string;
}

/** The strongest convergence result whose conditions the model meets. */
export interface Coverage {
  result: "theorem-3.1" | "corollary-3.1" | "section-4.1" | "two-block" | "back-substitution" | "none";
  reason: string;
  /** The largest α that the result covers, where none of the bounds gives it. */
  provedUpTo?: number;
}

export type BoundName = "theorem" | "descent" | "twoBlock" | "stability" | "fromStart";
export type ConstantName = "gamma" | "sigma" | "tau" | "normE";

/** Whatever a report may lack. */
export type FigureName = BoundName | ConstantName | "recommended" | "tuned" | "predicted" | "measured" | "rateCurve";

/** A run from the model's start with a fixed ρ and α. */
export interface TrialRun {
  rho: number;
  alpha: number;
  /** A run is `circling` if it went round without closing in, and `unfinished` if it was stopped to save time. */
  outcome: "solved" | "diverged" | "circling" | "unfinished";
  iterations: number;
}

/** The iteration at one α, linearised at the solution. */
export interface Spectrum {
  alpha: number;
  rate: number;
  /** The largest, as real and imaginary parts. Of a conjugate pair, only the upper one. */
  eigenvalues: [number, number][];
}

export interface StepsizeFindings extends Record<BoundName, StepsizeBound | null> {
  /** For the report's ρ. */
  recommended: number | null;
  /** The pair that solved the model soonest. A ρ that the settings give is kept. */
  tuned: Omit<TrialRun, "outcome"> | null;
}

/** The result of `analyze`. Every number in it is finite; one that cannot be had is null, with its reason in `missing`. */
export interface AnalysisReport {
  formatVersion: 1;
  status: "analyzed";
  method: Exclude<Method, "auto">;
  /** The penalty that every figure is for, and the stepsize that `rate` is for. */
  rho: number;
  alpha: number;
  blocks: { name: string; size: number; range: SourceRange }[];
  assumptions: Record<Clause, ClauseFinding>;
  coverage: Coverage;
  constants: Record<ConstantName, number | null>;
  stepsize: StepsizeFindings;
  rate: { predicted: number | null; measured: number | null };
  /** The predicted factor per iteration, by rising α. */
  rateCurve: { alpha: number; rate: number }[];
  /** For the same values of α. */
  spectra: Spectrum[];
  /** In the order in which they were run. */
  trials: TrialRun[];
  missing: Partial<Record<FigureName, string>>;
  diagnostics: Diagnostic[];
}

/** What an analysis under way has found so far. */
export interface InterimAnalysis extends Omit<AnalysisReport, "blocks" | "diagnostics"> {
  blockCount: number;
}

/** An analysis that gave nothing: the input was bad, the user cancelled, or the set-up took all the time. */
export interface AnalysisFailure {
  formatVersion: 1;
  status: "invalid" | "cancelled" | "time_limit";
  diagnostics: Diagnostic[];
}
