import type { InterimAnalysis } from "./analysis-report";

/**
 * One curve of a run. It is thinned to a bounded number of points by keeping each stretch's least and greatest value,
 * so no spike is lost.
 */
export interface Curve {
  /**
   * `primal` and `dual` are relative residuals, comparable with the tolerance. `step` is ‖x_k⁺ − x_k‖ for the block or
   * family in the label, `violation` the worst relative violation of the labelled constraint, and `gap` is Δp, Δd or
   * their sum. The objective is in the model's own sense.
   */
  group: "primal" | "dual" | "objective" | "step" | "violation" | "gap";
  label: string;
  iterations: number[];
  values: number[];
}

/** A moment at which ρ, α or the phase changed. */
export interface Mark {
  iteration: number;
  kind: "rho" | "alpha" | "phase";
  label: string;
}

/** residual ≈ `atStart` · `factor` ^ (iteration − `from`), fitted by least squares between `from` and `to`. */
export interface FittedRate {
  factor: number;
  atStart: number;
  from: number;
  to: number;
}

export interface History {
  curves: Curve[];
  marks: Mark[];
  rate: FittedRate | null;
}

/** A snapshot of a run under way. It holds the whole history so far, so any one of them can be dropped. */
export interface Progress {
  /** In plain words, such as "Reading", "Factorising" or "ADMM". */
  stage: string;
  iteration: number;
  seconds: number;
  tolerance: number;
  history: History;
  /** During an analysis, what it has found so far. */
  analysis?: InterimAnalysis;
}

/** What one stage of a run did. */
export interface Phase {
  name: string;
  description: string;
  iterations: number;
  seconds: number;
}
