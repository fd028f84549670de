import type { Arena } from "../linalg/heap";
import type { Diagnostic } from "../model/diagnostic";
import type { Settings } from "../model/settings";
import type { Candidate, Composite } from "../reduce/composite";
import type { OrderingMemory } from "../systems/sparse";
import type { Certifier, Verdict } from "../verify/verdict";
import type { Monitor, Stop } from "./monitor/monitor";

/** What a method is given besides the model. */
export interface Run {
  /** Whether the point that has just passed would face a second round, which a few more iterations may spare it. */
  isBarelySolved?: () => boolean;
  /** A point whose duality gap is above this, in the objective's units, faces a second round even if it passes. */
  plainGap?: number;
  /** An earlier round's answer stands if this one finds no better. */
  isConfirming?: boolean;
  settings: Settings;
  /** Lives until the results are copied out. */
  arena: Arena;
  monitor: Monitor;
  /**
   * The only judge of `solved`. It costs a few products with every matrix and two evaluations and a prox of every
   * function, so call it when cheaper signs say that the end is near. It does not change the candidate.
   */
  verify(candidate: Candidate): Verdict;
  /** The only judge of `infeasible` and `unbounded`. */
  certifier: Certifier;
  /** The last answer of a prepared model, or the point of an earlier phase. */
  warmStart?: Candidate;
  /** The start is the answer for other data. */
  isRepeat?: boolean;
  orderings?: OrderingMemory;
}

interface Ending {
  /** The last finite iterate. */
  point: Candidate;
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

export interface Method {
  /** A later call is for a model with the same matrices, after a solve that succeeded, and may reuse what that one built. */
  solve(model: Composite, run: Run): Outcome;
}
