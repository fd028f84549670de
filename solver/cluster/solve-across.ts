import type { MemberShare } from "../language/sharing/member-share";
import { type Arena, withArena } from "../linalg/heap";
import { withThreads } from "../linalg/parallel/threads";
import { normInf } from "../linalg/vector";
import { Conference, type RunAcross } from "../methods/across/conference";
import { solveConsensus } from "../methods/across/consensus-run";
import { solveSpread } from "../methods/across/spread-auto";
import { type Diagnostic, hasErrors } from "../model/diagnostic";
import type { Problem } from "../model/problem";
import type { Ranks } from "../model/ranks";
import type { SolveReport } from "../model/report";
import { finishedReport, invalidReport } from "../report/solve-report";
import type { ModelReading } from "../run/prepare";
import type { RunHooks, RunRequest } from "../run/request";
import type { Certifier } from "../verify/verdict";
import { Checkpoint, type CheckpointPlan } from "./checkpoint";
import { joinReports } from "./join-reports";
import { JudgeAcross } from "./judge-across";
import { partOf } from "./part";
import { readPart } from "./read-part";

/** A certificate is found by solving other models on the whole data, which no rank has. */
const NO_CERTIFICATES: Certifier = { check: () => undefined, settle: () => undefined, findRay: () => undefined };

export interface ClusterRequest extends RunRequest {
  checkpoint?: CheckpointPlan;
}

/** Every rank calls it with the same request. Rank 0 gets the whole model's report. */
export function solveAcross(request: ClusterRequest, hooks: RunHooks, ranks: Ranks): SolveReport {
  return withArena((arena) => {
    // A launcher usually starts a rank for each core.
    const { share, ...prepared } = readPart(
      { ...request, defaults: { ...request.defaults, threads: 1 } },
      hooks,
      ranks,
      arena,
    );
    const { problem, settings, diagnostics, seconds } = prepared;
    if (!problem) return invalidReport(request.file, settings, diagnostics, seconds);
    return withThreads(settings.threads, () =>
      solvePart({ ...prepared, problem }, share, { ranks, hooks, plan: request.checkpoint }, arena),
    );
  });
}

function solvePart(
  { problem: read, settings, diagnostics, seconds }: ModelReading & { problem: Problem },
  share: MemberShare,
  { ranks, hooks, plan }: { ranks: Ranks; hooks: RunHooks; plan?: CheckpointPlan },
  arena: Arena,
): SolveReport {
  const maximize = read.objective.sense === "maximize";
  const monitor = new Conference(ranks, settings, { ...hooks, maximize });
  monitor.announce("Setting up");
  const part = partOf(read, share, ranks, arena);
  const { problem, model, overlap } = part;
  const checkpoint = plan && new Checkpoint(plan, part, () => monitor.iterations);
  monitor.saver = checkpoint;
  const resumed = checkpoint?.load(arena);
  const notes = checkpoint?.diagnostics ?? [];
  if (hasErrors(notes)) return invalidReport(read.file, settings, notes, seconds);

  const judge = new JudgeAcross(part, settings.tolerance, arena);
  const { verifier, verify } = judge;
  const run: RunAcross = { settings, arena, monitor, verify, certifier: NO_CERTIFICATES };
  const resumedRun = { ...run, settings: { ...settings, rho: resumed?.rho ?? settings.rho } };
  const outcome =
    settings.method === "auto"
      ? solveSpread(model, overlap, resumedRun, resumed?.point)
      : solveConsensus(model, overlap, run, resumed?.point);
  if ("severity" in outcome) return invalidReport(read.file, settings, [outcome], seconds);
  const verdict = judge.finalVerdict(outcome.point);
  const report = finishedReport({
    problem,
    namedModel: () => model,
    run,
    outcome,
    verdict,
    verifier,
    diagnostics: [...diagnostics, ...notes, ...judge.doubts(outcome.point, verdict), ...unknownOutputs(read, share)],
    seconds,
  });
  const violations = report.constraints.map(({ violation }) => violation.reduce((a, b) => Math.max(a, b), 0));
  const residual = violations.reduce((a, b) => Math.max(a, b), normInf(verifier.dualResiduals));
  return joinReports(report, residual, share, ranks);
}

function unknownOutputs({ outputs = [], file }: Problem, share: MemberShare): Diagnostic[] {
  return outputs
    .filter(({ range }) => share.roleAt(range) === "unknown")
    .map(({ name, range }) => {
      const message = `${name.replace(/\{.*/, "")} is left out of the result: with --mpi, a sum over all members' variables can only be added and scaled. Give the sum a let of its own.`;
      return { severity: "warning", code: "output-left-out", message, file, ...range };
    });
}
