import type { Diagnostic } from "../report/public-types";

/** What a command gives. Only one of the two forms is ever built. */
export interface Outcome {
  /** Decides the exit code. */
  status: string;
  diagnostics: Diagnostic[];
  json: () => { diagnostics: Diagnostic[] };
  summary: () => string[];
}

export interface Output {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
}

/** A fault in the arguments themselves. */
export class UsageError extends Error {}

export function exitCodeOf(status: string): number {
  if (status === "invalid") return 2;
  return ["solved", "analyzed", "valid", "relaxed", "feasible", "converted"].includes(status) ? 0 : 1;
}
