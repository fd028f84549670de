import { flatSize } from "../model/problem";
import { catchingOutOfMemory, prepare } from "./prepare";
import type { CheckReport, RunRequest } from "./request";

export function runCheck(request: RunRequest): CheckReport {
  const check = (): CheckReport => {
    const { problem, diagnostics, read } = prepare(request, {}, {});
    const size = problem && { variables: flatSize(problem.variables), rows: flatSize(problem.constraints) };
    return { diagnostics, size, dataFiles: read?.dataFiles ?? [] };
  };
  return catchingOutOfMemory(request.file, check, (error) => ({ diagnostics: [error], dataFiles: [] }));
}
