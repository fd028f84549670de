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

export type BoundName = "theorem" | "descent" | "twoBlock" | "stability";
export type ConstantName = "gamma" | "sigma" | "tau" | "normE";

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
  stepsize: Record<BoundName, StepsizeBound | null> & { recommended: number | null };
  rate: { predicted: number | null; measured: number | null };
  /** The predicted factor per iteration, by rising α. */
  rateCurve: { alpha: number; rate: number }[];
  missing: Partial<Record<BoundName | ConstantName | "recommended" | "predicted" | "measured" | "rateCurve", string>>;
  diagnostics: Diagnostic[];
}

/** An analysis that gave nothing: the input was bad, or the user cancelled. */
export interface AnalysisFailure {
  formatVersion: 1;
  status: "invalid" | "cancelled";
  diagnostics: Diagnostic[];
}
