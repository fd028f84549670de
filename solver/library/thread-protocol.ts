import type { SolveResult } from "../report/public-types";
import type { RunRequest } from "../run/request";
import type { Options, SolveOptions } from "./interfaces";

/** What a call's shared flag may hold. Whichever thread changes it from `waiting` answers the call. */
export const CallState = { waiting: 0, running: 1, cancelled: 2 } as const;

export interface SolveCall {
  kind: "solve";
  model: number;
  /** Sent when the thread does not have the model yet. */
  request?: RunRequest;
  options: Omit<SolveOptions, "onProgress" | "isCancelled">;
  state: Int32Array;
}

export type Order = SolveCall | { kind: "drop"; model: number };

/** A thread takes its calls in order, and ends each with `done`. One that was cancelled as it waited has no result. */
export type Answer =
  | { kind: "progress"; progress: Parameters<NonNullable<Options["onProgress"]>>[0] }
  | { kind: "done"; result?: SolveResult };
