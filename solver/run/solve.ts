import { autoEngine } from "../methods/auto";
import type { Candidate, Composite } from "../reduce/composite";
import type { Run } from "../methods/method";
import { paperEngine } from "../methods/paper/engine";
import { reduceBy } from "../reduce/reduction";
import { stacking } from "../reduce/stacking/stacking";
import { toComposite } from "../reduce/to-composite";
import { withArena, type Arena } from "../linalg/heap";
import { withThreads } from "../linalg/parallel/threads";
import type { Diagnostic } from "../model/diagnostic";
import { flatSize, type Problem } from "../model/problem";
import type { SolveReport } from "../model/report";
import { resolveSettings, type Settings } from "../model/settings";
import { finishedReport, invalidReport } from "../report/solve-report";
import { catchingOutOfMemory, prepare, type Prepared } from "./prepare";
import type { RunHooks, RunRequest } from "./request";
import { startRun } from "./start-run";

/** What a sweep carries from one solve to the next. */
export interface Continuation {
  cache: Run["cache"];
  warmStart?: Candidate;
  /** Receives a solved point while its memory is still valid. */
  keep(point: Candidate): void;
}

export function runSolve(request: RunRequest, hooks: RunHooks = {}): SolveReport {
  return catchingOutOfMemory(
    request.file,
    () => withArena((arena) => solvePrepared(prepare(request, hooks, { arena }), request, hooks, arena)),
    (error) => failedReport(request.file, error),
  );
}

function failedReport(file: string, error: Diagnostic): SolveReport {
  return invalidReport(file, resolveSettings(), [error], { read: 0, setup: 0 });
}

export function solvePrepared(
  prepared: Prepared,
  request: RunRequest,
  hooks: RunHooks,
  arena: Arena,
  continuation?: Continuation,
): SolveReport {
  const { problem, diagnostics, seconds } = prepared;
  if (!problem) return invalidReport(request.file, prepared.settings, diagnostics, seconds);
  const { settings, notes } = withGapsMethod(prepared.settings, problem);
  const isAuto = settings.method === "auto";
  return withThreads(settings.threads, () => {
    const options = { ...hooks, detailed: request.detailed };
    const { model, run, judge } = startRun(
      problem,
      settings,
      options,
      arena,
      (written) => reduceBy(isAuto ? [stacking] : [], written, arena).reduced,
    );
    run.cache = continuation?.cache;
    if (fits(continuation?.warmStart, model)) run.warmStart = continuation?.warmStart;
    const outcome = isAuto ? autoEngine(model, run) : paperEngine(model, run);
    const verdict = judge.finalVerdict(outcome.point);
    if (verdict.solved) continuation?.keep(outcome.point);
    return finishedReport({
      problem,
      // A conflict and a ray are told in the user's own names, which regrouping loses.
      namedModel: () => (model.problem === problem ? model : toComposite(problem, arena)),
      run,
      outcome,
      verdict,
      verifier: judge.verifier,
      diagnostics: [...diagnostics, ...notes],
      seconds,
    });
  });
}

/** The gaps belong to the paper's iteration, so asking for them picks it. */
function withGapsMethod(settings: Settings, problem: Problem): { settings: Settings; notes: Diagnostic[] } {
  if (!settings.gaps || settings.method !== "auto") return { settings, notes: [] };
  const message = "The gaps are defined for the paper's iteration, so this run used method = gauss_seidel.";
  const range = problem.optionRanges.gaps ?? problem.objective.range;
  return {
    settings: { ...settings, method: "gauss_seidel" },
    notes: [{ severity: "info", code: "gaps-method", message, file: problem.file, ...range }],
  };
}

/** A `param` can change the model's sizes, and then the last answer is no start. */
function fits(start: Candidate | undefined, { problem, coupled }: Composite): boolean {
  return (
    start?.x.length === flatSize(problem.variables) &&
    start.y.length === flatSize(problem.constraints) &&
    start.subgradients.length === coupled.length &&
    coupled.every((piece, k) => start.subgradients[k].length === piece.function.size)
  );
}
