import type { Arena } from "../linalg/heap";
import type { Diagnostic } from "../model/diagnostic";
import type { Residuals } from "../model/report";
import type { Settings } from "../model/settings";
import type { Candidate, Composite } from "../reduce/composite";
import type { Monitor, Stop } from "./monitor/monitor";

/** How a candidate measures up on the user's own, unscaled model. */
export interface Verdict extends Residuals {
  solved: boolean;
  /** Of the function to minimise, its constant included. */
  objective: number;
}

/** What an engine is given besides the model. */
export interface Run {
  settings: Settings;
  /** Lives until the results are copied out. */
  arena: Arena;
  monitor: Monitor;
  /**
   * The only judge of `solved`. It costs a few products with every matrix and two evaluations and a prox of every
   * function, so call it when cheaper signs say that the end is near. It does not change the candidate.
   */
  verify(candidate: Candidate): Verdict;
  /** The previous answer of a sweep, or of an earlier phase, with this model's sizes. */
  warmStart?: Candidate;
  /** Present if the model is a reduced one and the monitor is detailed: records the curves in the full model's terms. */
  recordDetails?(x: Float64Array, firstBlock: Float64Array): void;
  /** Present in a sweep: for factorisations that the next run may reuse, after checking that its data is the same. */
  cache?: { arena: Arena; entries: Map<string, unknown> };
}

interface Ending {
  /** The last finite iterate. */
  point: Candidate;
  /** Where `point.x` is the shrinkage block of a two-block run that was stopped: the other block's x. */
  firstBlock?: Float64Array;
  /** How the model was split into blocks, in a sentence. */
  splitting: string;
  rho: number | null;
  alpha: number | null;
  /** Warnings and advice. For `diverged`, also the error that explains it. */
  diagnostics: Diagnostic[];
}

/** `solved` must come straight after a `verify` that said so, of the same point; certificates must have been checked. */
export type Outcome = Ending &
  (
    | { status: "solved" | "diverged" | Stop }
    /** Multipliers of the rows that prove that no point meets them. */
    | { status: "infeasible"; farkas: Float64Array }
    /** `point.x` is feasible, and the objective falls without end along the ray. */
    | { status: "unbounded"; ray: Float64Array }
  );

export type Engine = (model: Composite, run: Run) => Outcome;
