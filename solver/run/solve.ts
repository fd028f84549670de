import { withArena } from "../linalg/heap";
import type { Diagnostic } from "../model/diagnostic";
import type { SolveReport } from "../model/report";
import { resolveSettings } from "../model/settings";
import { invalidReport } from "../report/solve-report";
import { catchingOutOfMemory, prepare } from "./prepare";
import { solveOnce } from "./prepared-model";
import type { RunHooks, RunRequest } from "./request";

export function runSolve(request: RunRequest, hooks: RunHooks = {}): SolveReport {
  return catchingOutOfMemory(
    request.file,
    () => withArena((arena) => solveOnce(prepare(request, hooks, { arena }), request, hooks)),
    (error) => failedReport(request.file, error),
  );
}

export function failedReport(file: string, error: Diagnostic): SolveReport {
  return invalidReport(file, resolveSettings(), [error], { read: 0, setup: 0 });
}
