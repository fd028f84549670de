import { OutOfMemoryError } from "../linalg/heap";
import { unlessCancelled } from "../model/cancellation";
import { FILE_START, hasErrors, type Diagnostic } from "../model/diagnostic";
import type { Problem } from "../model/problem";
import { isSettingKey, resolveSettings, SETTING_KEYS, settingFault, type Settings } from "../model/settings";
import { scalingWarnings } from "../report/scaling-warning";
import { readProblem, type ReadRequest, type ReadResult } from "./read-problem";
import type { RunHooks, RunRequest } from "./request";

/** A request after reading. There is a problem unless a diagnostic is an error, or the reading was cancelled. */
export interface ModelReading {
  problem?: Problem;
  settings: Settings;
  diagnostics: Diagnostic[];
  read?: ReadResult;
  seconds: { read: number; setup: number };
}

/** What may be kept from one reading of a model to the next. */
type ReadingMemory = Pick<ReadRequest, "arena" | "cache" | "memo" | "share" | "describesExpressions">;

export function fileError(file: string, code: string, message: string): Diagnostic {
  return { severity: "error", code, message, file, ...FILE_START };
}

/** Validates the settings, reads the model and layers the settings. A repeat has been warned of its scaling before. */
export function prepare(request: RunRequest, hooks: RunHooks, memory: ReadingMemory, isRepeat = false): ModelReading {
  const started = performance.now();
  const { file, text, unsaved, params, data, allowedFolders } = request;
  const faults = [...settingFaults(request.defaults), ...settingFaults(request.settings)];
  if (faults.length > 0) {
    const diagnostics = faults.map((fault) => fileError(file, "bad-setting", fault));
    return { settings: resolveSettings(), diagnostics, seconds: { read: 0, setup: 0 } };
  }
  const [defaults, overrides] = [request.defaults, request.settings] as (Partial<Settings> | undefined)[];
  const { relax_integers: relaxIntegers, tolerance } = resolveSettings(defaults, overrides);
  const history = { curves: [], marks: [], rate: null };
  hooks.onProgress?.({ stage: "Reading", iteration: 0, seconds: 0, tolerance, history });

  // A check has no arena, and runs in the background of an editor, where it should leave the other cores alone.
  const threads: ReadRequest["threads"] =
    memory.arena && ((stated) => resolveSettings(defaults, stated, overrides).threads);
  const read = unlessCancelled(hooks.isCancelled, () =>
    readProblem(Object.assign({ file, text, unsaved, params, data, allowedFolders, relaxIntegers, threads }, memory)),
  );
  if (!read) {
    const seconds = { read: (performance.now() - started) / 1000, setup: 0 };
    return { settings: resolveSettings(defaults, overrides), diagnostics: [], seconds };
  }
  hooks.onRead?.(read.dataFiles);
  const problem = hasErrors(read.diagnostics) ? undefined : read.problem;
  const diagnostics = [...read.diagnostics, ...(problem && !isRepeat ? scalingWarnings(problem) : [])];
  const settings = resolveSettings(defaults, problem?.options, overrides);
  const setup = Math.max(0, (performance.now() - started) / 1000 - read.readSeconds);
  return { problem, settings, diagnostics, read, seconds: { read: read.readSeconds, setup } };
}

/** The reading under the request's settings, unless they are faulty or the model must be read again for them. */
export function withSettings(reading: ModelReading, request: RunRequest): ModelReading | undefined {
  if (!reading.read || settingFaults(request.settings).length > 0) return undefined;
  const [defaults, overrides] = [request.defaults, request.settings] as (Partial<Settings> | undefined)[];
  const settings = resolveSettings(defaults, reading.problem?.options, overrides);
  if (settings.relax_integers !== reading.settings.relax_integers) return undefined;
  return { ...reading, settings, seconds: { read: 0, setup: 0 } };
}

function settingFaults(settings: RunRequest["settings"] = {}): string[] {
  return Object.entries(settings).flatMap(([key, value]) => {
    if (!isSettingKey(key)) return `There is no setting "${key}". The settings are ${SETTING_KEYS.join(", ")}.`;
    return value === undefined ? [] : (settingFault(key, value) ?? []);
  });
}

/** Running out of memory is a fault of the input's size, so it is reported like one. Anything else is a bug, and is thrown. */
export function catchingOutOfMemory<Result>(
  file: string,
  work: () => Result,
  fail: (error: Diagnostic) => Result,
): Result {
  try {
    return work();
  } catch (error) {
    const refused = error instanceof RangeError && /allocat|memory/i.test(error.message);
    if (!(error instanceof OutOfMemoryError || refused)) throw error;
    const cause = refused ? "The model needs more memory than this process can get." : error.message;
    return fail(fileError(file, "out-of-memory", `${cause} Store its data as sparse, or solve a smaller instance.`));
  }
}
