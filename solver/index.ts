import { Compiled } from "./library/compiled-model";
import type { CompiledModel, Options, SweepOptions } from "./library/interfaces";
import { hooksFor, OPTION_NAMES, optionWarnings, requestFor, withWarnings } from "./library/options";
import { analyzeResult, asRecord, checkResult, solveResult, sweepResult } from "./report/public-result";
import type { AnalyzeResult, CheckResult, SolveResult, SweepResult } from "./report/public-types";
import { runAnalyze } from "./run/analyze";
import { runCheck } from "./run/check";
import { runSolve } from "./run/solve";
import { runSweep } from "./run/sweep";

export type { AsyncOptions, CompiledModel, Options, SolveOptions, SweepOptions } from "./library/interfaces";
export type { Status } from "./model/report";
export type { Settings } from "./model/settings";
export type { AnalyzeResult, CheckResult, Diagnostic, SolveResult, SweepResult, Value } from "./report/public-types";

/** Solves a `.admm`, `.mps`, `.qps` or `.lp` file. A bad model gives the status `invalid`, not an exception. */
export function solve(file: string, options: Options = {}): SolveResult {
  const result = solveResult(runSolve(requestFor(file, options), hooksFor(options)), asRecord);
  return withWarnings(result, optionWarnings(file, options, OPTION_NAMES.file));
}

/** Reads a model once, to solve it many times with other params. A bad model gives diagnostics, not an exception. */
export function compile(file: string, options: Options = {}): CompiledModel {
  return new Compiled(file, options);
}

/** Says whether multi-block ADMM converges on the model, and for which dual stepsizes. */
export function analyze(file: string, options: Options = {}): AnalyzeResult {
  const result = analyzeResult(runAnalyze(requestFor(file, options), hooksFor(options)));
  return withWarnings(result, optionWarnings(file, options, OPTION_NAMES.file));
}

/** Reads and validates a model without solving it. */
export function check(file: string, options: Options = {}): CheckResult {
  return withWarnings(
    checkResult(runCheck(requestFor(file, options))),
    optionWarnings(file, options, OPTION_NAMES.file),
  );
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
  const result = sweepResult(runSweep(requestFor(file, options), plan, hooksFor(options)), asRecord);
  return withWarnings(result, optionWarnings(file, options, OPTION_NAMES.sweep));
}
