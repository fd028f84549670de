import type { Monitor, Stop } from "../monitor/monitor";
import type { Restriction } from "./restriction";

/** What the check over all columns found at the point that a round starts from. The vectors are over all entries or rows. */
export interface Anchor {
  x: Float64Array;
  /** Of everything but the shrinkage, and the part of that which is not due to the rows. */
  gradient: Float64Array;
  ownSlope: Float64Array;
  rows: Float64Array;
  rowValue: number;
  objective: number;
  /** A violation of optimality this large would be a relative error of 1. */
  scale: number;
}

export interface RoundHooks {
  monitor: Monitor;
  /** Called after each iteration. */
  record: (point: Float64Array) => void;
}

export interface RoundEnding {
  point: Float64Array;
  reason: "converged" | "polished" | "budget" | Stop;
}

/** Solves the problem in the entries of one working set, again and again from newer anchors. */
export interface Round {
  readonly problem: Restriction;
  /** Completes "updated by …". */
  readonly description: string;
  /** Until the violation is within the target. `isGaining` says that the last polish helped, so that another may do. */
  solve(anchor: Anchor, target: number, iterations: number, isGaining: boolean): RoundEnding;
  /** Of a round with two blocks: the last iteration's first block, and its ρ relative to the metric. */
  readonly firstBlock?: Float64Array;
  readonly rho?: number;
}
