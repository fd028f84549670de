import { readCbf } from "../formats/conic/read-cbf";
import { readSdpa } from "../formats/conic/read-sdpa";
import { createDataSource, type DataSourceOptions } from "../formats/data-source";
import { readLp } from "../formats/lp/read-lp";
import { encodingWarnings, modelFormatOf, readModelFile, restoredText } from "../formats/model-file";
import { readMps } from "../formats/mps/read-mps";
import { compileModel, type CompileOptions } from "../language/compile";
import type { CompileMemo } from "../language/memo";
import { DataError } from "../model/data-source";
import { FILE_START } from "../model/diagnostic";
import type { ReadOutcome } from "../model/problem";
import type { RunRequest } from "./request";

const READERS = { mps: readMps, lp: readLp, cbf: readCbf, sdpa: readSdpa };

/** Dense data is read straight into `arena`, so the problem must not outlive it. */
export interface ReadRequest
  extends Pick<RunRequest, "file" | "text" | "params" | "data">, Omit<DataSourceOptions, "modelFile"> {
  relaxIntegers?: boolean;
  /** For reading the same model again with other `params`. */
  memo?: CompileMemo;
  threads?: CompileOptions["threads"];
  describesExpressions?: boolean;
  share?: CompileOptions["share"];
}

export interface ReadResult extends ReadOutcome {
  /** File input and parsing only: evaluating a model's expressions is set-up. */
  readSeconds: number;
  /** The absolute path of every data file that the model asked for, found or not. */
  dataFiles: string[];
}

/** Reads a model of any format. Bad input gives diagnostics, never an exception. */
export function readProblem(request: ReadRequest): ReadResult {
  const { file, text: given } = request;
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  try {
    const { text, isEncodingGuessed } = given === undefined ? readModelFile(file) : restoredText(file, given);
    const format = modelFormatOf(file);
    const result =
      format && format !== "admm" ? readProgram(text, format, request, elapsed) : readModel(text, request, elapsed);
    if (isEncodingGuessed && result.problem) result.diagnostics.push(...encodingWarnings(result.problem));
    return result;
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    const { code, message } = error;
    const diagnostics = [{ severity: "error" as const, code, message, file, ...FILE_START }];
    return { diagnostics, readSeconds: elapsed(), dataFiles: [] };
  }
}

function readProgram(
  text: string,
  format: keyof typeof READERS,
  request: ReadRequest,
  elapsed: () => number,
): ReadResult {
  const { file, params = {}, data = {}, relaxIntegers } = request;
  const [param] = Object.keys(params);
  if (param !== undefined)
    throw new DataError("unknown-param", `There is no param ${param}: only a .admm model has params.`);
  const [given] = Object.keys(data);
  if (given !== undefined)
    throw new DataError("unknown-data", `There is no data ${given}: only a .admm model has data.`);
  let readSeconds = elapsed();
  const outcome = READERS[format](text, { file, relaxIntegers, onParsed: () => (readSeconds = elapsed()) });
  return { ...outcome, readSeconds, dataFiles: [] };
}

function readModel(text: string, request: ReadRequest, elapsed: () => number): ReadResult {
  const {
    file,
    params,
    data: given,
    allowedFolders,
    unsaved,
    arena,
    cache,
    memo,
    threads,
    describesExpressions,
  } = request;
  const data = createDataSource({ modelFile: file, allowedFolders, unsaved, arena, cache });
  let textSeconds = elapsed();
  const onParsed = (): number => (textSeconds = elapsed());
  const outcome = compileModel(text, {
    share: request.share,
    file,
    data,
    params,
    given,
    arena,
    memo,
    threads,
    describesExpressions,
    onParsed,
  });
  return Object.assign(outcome, { readSeconds: textSeconds + data.readSeconds, dataFiles: [...data.requestedFiles] });
}
