import { copyCandidate } from "../reduce/candidate";
import { DataCache } from "../formats/data-cache";
import { CompileMemo } from "../language/memo";
import { Arena, withArena } from "../linalg/heap";
import type { Diagnostic } from "../model/diagnostic";
import type { Problem } from "../model/problem";
import type { SweepPlan, SweepReport } from "../model/report";
import { isSettingKey, SETTING_KEYS, settingFault, SETTINGS } from "../model/settings";
import { catchingOutOfMemory, fileError, prepare, type Prepared } from "./prepare";
import type { RunHooks, RunRequest } from "./request";
import { solvePrepared, type Continuation } from "./solve";

/** Solves for each value in turn. A sweep of a `param` starts each solve from the last answer, on the same factors. */
export function runSweep(request: RunRequest, plan: SweepPlan, hooks: RunHooks = {}): SweepReport {
  const report: SweepReport = { name: plan.name, runs: [], diagnostics: [] };
  const startArena = new Arena();
  try {
    report.diagnostics = catchingOutOfMemory(
      request.file,
      () => withArena((arena) => sweepInto(report, request, plan, hooks, { arena, startArena })),
      (error) => [error],
    );
  } finally {
    startArena.dispose();
  }
  return report;
}

function sweepInto(
  report: SweepReport,
  request: RunRequest,
  { name, values }: SweepPlan,
  hooks: RunHooks,
  { arena, startArena }: { arena: Arena; startArena: Arena },
): Diagnostic[] {
  const memory = { arena, cache: new DataCache(), memo: new CompileMemo() };
  const base = prepare(request, hooks, memory);
  if (!base.problem) return base.diagnostics;
  const isParam = base.problem.parameters.some((parameter) => parameter.name === name);
  const fault = planFault({ name, values }, base.problem, isParam);
  if (fault) return [fileError(request.file, "bad-sweep", fault)];

  const continuation: Continuation = {
    cache: { arena, entries: new Map() },
    keep(point) {
      startArena.dispose();
      continuation.warmStart = copyCandidate(point, startArena);
    },
  };
  for (const [index, value] of values.entries()) {
    const stage = (progress: { stage: string }): string =>
      `${name} = ${value} (${index + 1} of ${values.length}): ${progress.stage}`;
    const { onProgress } = hooks;
    const runHooks: RunHooks = {
      ...hooks,
      onProgress: onProgress && ((progress) => onProgress({ ...progress, stage: stage(progress) })),
    };
    const prepared: Prepared = isParam
      ? prepare({ ...request, params: { ...request.params, [name]: value } }, runHooks, memory, index > 0)
      : { ...base, settings: { ...base.settings, [name]: value }, seconds: { read: 0, setup: 0 } };
    if (index === 0)
      prepared.seconds = {
        read: prepared.seconds.read + base.seconds.read,
        setup: prepared.seconds.setup + base.seconds.setup,
      };
    // ρ, α and β leave the answer alone, so a warm start would finish at once and hide what they do to the iteration.
    if (!isParam && ["rho", "alpha", "beta"].includes(name)) continuation.warmStart = undefined;
    const solved = withArena((runArena) => solvePrepared(prepared, request, runHooks, runArena, continuation));
    report.runs.push({ value, report: solved });
    if (solved.status === "cancelled" || hooks.isCancelled?.()) break;
  }
  return [];
}

function planFault({ name, values }: SweepPlan, { parameters }: Problem, isParam: boolean): string | undefined {
  if (values.length === 0 || !values.every(Number.isFinite))
    return "A sweep needs at least one value, and each must be a finite number.";
  if (isParam) return undefined;
  if (isSettingKey(name) && SETTINGS[name].numbers)
    return values.map((value) => settingFault(name, value)).find(Boolean);
  const choices = [
    ...parameters.map((parameter) => parameter.name),
    ...SETTING_KEYS.filter((key) => SETTINGS[key].numbers),
  ];
  return `"${name}" is neither a param of the model nor a numeric setting. Choose from ${choices.join(", ")}.`;
}
