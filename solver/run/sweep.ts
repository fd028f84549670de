import { DataCache } from "../formats/data-cache";
import { Arena } from "../linalg/heap";
import type { Diagnostic } from "../model/diagnostic";
import type { SweepPlan, SweepReport, SweepRun } from "../model/report";
import { leastPoint, sweepPoints } from "../report/sweep-points";
import { KeptModel } from "./kept-model";
import { fileError, type ModelReading } from "./prepare";
import type { RunHooks, RunRequest } from "./request";
import { isParam, planFault } from "./sweep-plan";

/** Solves for each value in turn, and does so once for each value of the param that is averaged over. */
export function runSweep(request: RunRequest, plan: SweepPlan, hooks: RunHooks = {}): SweepReport {
  const { name, values, average } = plan;
  const runs: SweepRun[] = [];
  const model = new KeptModel(new DataCache(), new Arena());
  let diagnostics: Diagnostic[];
  try {
    diagnostics = sweepInto(runs, model, request, plan, hooks);
  } finally {
    model.dispose();
  }
  const points = sweepPoints(runs, values.length, average?.values.length ?? 1);
  const least = plan.least === undefined ? undefined : leastPoint(points, plan.least);
  return { name, runs, ...(average && { average }), points, ...(least && { least }), diagnostics };
}

/** Returns the faults of the sweep itself. */
function sweepInto(
  runs: SweepRun[],
  model: KeptModel,
  request: RunRequest,
  plan: SweepPlan,
  hooks: RunHooks,
): Diagnostic[] {
  const { name, values, average } = plan;
  const passes = average?.values ?? [undefined];
  const base = model.read(request, hooks);
  if (!base.problem) return base.diagnostics;
  const fault = planFault(plan, base.problem);
  if (fault) return [fileError(request.file, "bad-sweep", fault)];
  const sweepsParam = isParam(base.problem, name);

  const solveAt = (value: number, averagedAt: number | undefined): SweepRun => {
    const varied = { ...(sweepsParam && { [name]: value }), ...(average && { [average.name]: averagedAt ?? 0 }) };
    const where = `${name} = ${value}${average ? `, ${average.name} = ${averagedAt}` : ""}`;
    const runHooks = withStagePrefix(hooks, `${where} (${runs.length + 1} of ${passes.length * values.length})`);
    const prepared: ModelReading =
      sweepsParam || average
        ? model.read({ ...request, params: { ...request.params, ...varied } }, runHooks, runs.length > 0)
        : { ...base, seconds: { read: 0, setup: 0 } };
    if (!sweepsParam) prepared.settings = { ...prepared.settings, [name]: value };
    if (runs.length === 0) {
      const { read, setup } = prepared.seconds;
      prepared.seconds = { read: read + base.seconds.read, setup: setup + base.seconds.setup };
    }
    // A sweep of a setting is there to compare runs, so none of them may inherit anything from another.
    if (!sweepsParam) model.forget();
    const report = model.solve(prepared, request, runHooks);
    return { value, ...(average && { averagedAt }), report };
  };
  const isCancelled = (): boolean =>
    runs.length > 0 && (runs.at(-1)?.report.status === "cancelled" || !!hooks.isCancelled?.());
  for (const averagedAt of passes) {
    model.forget();
    for (const value of values) if (!isCancelled()) runs.push(solveAt(value, averagedAt));
  }
  return [];
}

function withStagePrefix(hooks: RunHooks, prefix: string): RunHooks {
  const { onProgress } = hooks;
  if (!onProgress) return hooks;
  return { ...hooks, onProgress: (progress) => onProgress({ ...progress, stage: `${prefix}: ${progress.stage}` }) };
}
