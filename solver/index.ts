import type { GivenData, GivenNumbers } from "./model/given";
import type { Settings } from "./model/settings";
import { analyzeResult, asRecord, checkResult, solveResult, sweepResult } from "./report/public-result";
import type { AnalyzeResult, CheckResult, SolveResult, SweepResult } from "./report/public-types";
import { runAnalyze } from "./run/analyze";
import { runCheck } from "./run/check";
import type { RunHooks, RunRequest } from "./run/request";
import { runSolve } from "./run/solve";
import { runSweep } from "./run/sweep";

export type { Status } from "./model/report";
export type { Settings } from "./model/settings";
export type { AnalyzeResult, CheckResult, Diagnostic, SolveResult, SweepResult, Value } from "./report/public-types";

export interface Options {
  /** The model itself. The file is then not read, but its name still gives the format and the folder for `load`. */
  text?: string;
  /** Stronger than the model's `options` section. */
  settings?: Partial<Settings>;
  /** Each replaces the `param` statement of its name. */
  params?: Record<string, GivenNumbers>;
  /** Each replaces the `data` statement of its name. An array of records is a table. */
  data?: Record<string, GivenData>;
  /** If given, `load` reads only inside these folders, after following links. */
  allowedFolders?: string[];
  /** Called as the stage changes, and about ten times a second. */
  onProgress?: (progress: { stage: string; iteration: number; seconds: number }) => void;
  /** Polled between iterations. Once it returns true, the run ends with the status `cancelled`. */
  isCancelled?: () => boolean;
}

export interface SweepOptions extends Options {
  /** A second `param`. Every value of the sweep is solved at each of its values, and the outputs are averaged. */
  average?: { name: string; values: readonly number[] };
  /** A scalar output, or "objective". The result's `least` says at which value its mean is least. */
  least?: string;
}

/** Solves a `.admm`, `.mps`, `.qps` or `.lp` file. A bad model gives the status `invalid`, not an exception. */
export function solve(file: string, options: Options = {}): SolveResult {
  return solveResult(runSolve(requestFor(file, options), hooksFor(options)), asRecord);
}

/** Says whether multi-block ADMM converges on the model, and for which dual stepsizes. */
export function analyze(file: string, options: Options = {}): AnalyzeResult {
  return analyzeResult(runAnalyze(requestFor(file, options), hooksFor(options)));
}

/** Reads and validates a model without solving it. */
export function check(file: string, options: Options = {}): CheckResult {
  return checkResult(runCheck(requestFor(file, options)));
}

/** Solves the model for each value of a `param`, each run starting from the last, or of a numeric setting. */
export function sweep(file: string, name: string, values: readonly number[], options: SweepOptions = {}): SweepResult {
  const { average, least } = options;
  const plan = {
    name,
    values: [...values],
    average: average && { name: average.name, values: [...average.values] },
    least,
  };
  return sweepResult(runSweep(requestFor(file, options), plan, hooksFor(options)), asRecord);
}

function requestFor(file: string, { text, settings, params, data, allowedFolders }: Options): RunRequest {
  if (typeof file !== "string") throw new TypeError("The first argument must be the model's file name.");
  if (text !== undefined && typeof text !== "string") throw new TypeError("The text option must be a string.");
  return { file, text, settings, params, data, allowedFolders };
}

function hooksFor({ onProgress, isCancelled }: Options): RunHooks {
  return {
    onProgress: onProgress && (({ stage, iteration, seconds }) => onProgress({ stage, iteration, seconds })),
    isCancelled,
  };
}
