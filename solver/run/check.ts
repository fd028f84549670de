import { DataCache } from "../formats/data-cache";
import { declaredVariables, flatSize } from "../model/problem";
import { catchingOutOfMemory, prepare } from "./prepare";
import type { CheckReport, RunRequest } from "./request";

/** An editor checks at every pause in typing, and must not read a large table each time. */
const cache = new DataCache();

export function runCheck(request: RunRequest): CheckReport {
  const check = (): CheckReport => {
    const { problem, diagnostics, read } = prepare(request, {}, { cache, describesExpressions: true });
    const size = problem && { variables: flatSize(declaredVariables(problem)), rows: flatSize(problem.constraints) };
    const { symbols, expressions, dataFiles = [] } = read ?? {};
    return { diagnostics, size, options: problem?.options, symbols, expressions, dataFiles };
  };
  return catchingOutOfMemory(request.file, check, (error) => ({ diagnostics: [error], dataFiles: [] }));
}
