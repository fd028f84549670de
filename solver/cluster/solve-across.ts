import type { MemberShare } from "../language/sharing/member-share";
import { type Arena, withArena } from "../linalg/heap";
import { withThreads } from "../linalg/parallel/threads";
import { normInf } from "../linalg/vector";
import { Conference, type RunAcross } from "../methods/across/conference";
import { type Diagnostic, hasErrors } from "../model/diagnostic";
import type { Problem } from "../model/problem";
import type { Ranks } from "../model/ranks";
import type { SolveReport } from "../model/report";
import { finishedReport, invalidReport } from "../report/solve-report";
import { Judge } from "../run/judge";
import type { ModelReading } from "../run/prepare";
import type { RunHooks, RunRequest } from "../run/request";
import { CertifierAcross } from "./certifier-across";
import { Verifier } from "../verify/verifier";
import { Checkpoint, type CheckpointPlan } from "./checkpoint";
import { joinReports } from "./join-reports";
import { partOf } from "./part";
import { readPart } from "./read-part";
import { solveInRounds } from "./rounds-across";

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

  const judge = new Judge(new Verifier(model, settings.tolerance, arena, overlap));
  const { verifier, verify } = judge;
  const certifier = new CertifierAcross(part, settings, monitor);
  const run: RunAcross = { settings, arena, monitor, verify, certifier: certifier.watching(verify) };
  const refined = solveInRounds(part, run, { judge, certifier, resumed });
  if ("severity" in refined) return invalidReport(read.file, settings, [refined], seconds);
  const report = finishedReport({
    ...{ problem, run, verifier, seconds, outcome: refined.outcome, verdict: refined.verdict },
    namedModel: () => model,
    explanation: certifier.explanation,
    diagnostics: [...diagnostics, ...notes, ...unknownOutputs(read, share)],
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
