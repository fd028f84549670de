import type { Diagnostic } from "../model/diagnostic";
import { fileError } from "../run/prepare";
import type { RunHooks, RunRequest } from "../run/request";
import type { AsyncOptions, Options, SolveOptions, SweepOptions } from "./interfaces";

const EVERYWHERE = ["settings", "params", "data", "onProgress"] as const;
const OF_A_FILE = [...EVERYWHERE, "text", "allowedFolders", "isCancelled"] as const;

export const OPTION_NAMES = {
  file: OF_A_FILE satisfies readonly (keyof Options)[],
  sweep: [...OF_A_FILE, "average", "least"] satisfies (keyof SweepOptions)[],
  solve: [...EVERYWHERE, "isCancelled", "warmStart"] satisfies (keyof SolveOptions)[],
  solveAsync: [...EVERYWHERE, "signal", "warmStart"] satisfies (keyof AsyncOptions)[],
};

export function optionWarnings(file: string, options: object, known: readonly string[]): Diagnostic[] {
  return Object.keys(options)
    .filter((name) => !known.includes(name))
    .map((name) => `There is no option "${name}" here, so it was ignored. The options are ${known.join(", ")}.`)
    .map((message) => ({ ...fileError(file, "unknown-option", message), severity: "warning" }));
}

export function withWarnings<Result extends { diagnostics: unknown[] }>(
  result: Result,
  warnings: Diagnostic[],
): Result {
  return warnings.length === 0 ? result : { ...result, diagnostics: [...result.diagnostics, ...warnings] };
}

export function requestFor(file: string, { text, settings, params, data, allowedFolders }: Options): RunRequest {
  if (typeof file !== "string") throw new TypeError("The first argument must be the model's file name.");
  if (text !== undefined && typeof text !== "string") throw new TypeError("The text option must be a string.");
  return { file, text, settings, params, data, allowedFolders };
}

export function hooksFor({ onProgress, isCancelled }: Options): RunHooks {
  return {
    onProgress: onProgress && (({ stage, iteration, seconds }) => onProgress({ stage, iteration, seconds })),
    isCancelled,
  };
}
