import type { SolveReport } from "../../solver/model/report";
import type { Activity, ComparedRun, Outcome, PanelState } from "../../webview/messages";
import { current, currentAnalysis, hasFindings, running, shown, shownSweep } from "../results/shown";
import type { Job, JobResult } from "../workbench";
import { notesOf } from "./notes";
import { conflictDiagnostics, summarizeAnalysis, summarizeRelaxation, summarizeRun } from "./summaries";
import { summarizeSweep } from "./sweep";

/** One for each colour of the charts. */
const MOST_COMPARED_RUNS = 8;

interface Subject extends Pick<PanelState, "model" | "options"> {
  jobs: readonly Job[];
}

type SolvedJob = Job & { ordinal: number; result: { kind: "solve"; report: SolveReport } };

/** Works out which parts of the panel's state have changed, so that progress does not resend the finished runs. */
export class StateTracker {
  private readonly sent = new Map<keyof PanelState, unknown[]>();

  /** Everything that differs from the last call. */
  changes({ model, options, jobs }: Subject): Partial<PanelState> {
    const changes: Partial<PanelState> = {};
    const track = <Key extends keyof PanelState>(key: Key, causes: unknown[], make: () => PanelState[Key]): void => {
      const before = this.sent.get(key);
      if (before?.length === causes.length && before.every((cause, k) => cause === causes[k])) return;
      this.sent.set(key, causes);
      changes[key] = make();
    };
    const active = running(jobs);
    const [run, analysis, sweep] = [shown(jobs, "solve"), shownAnalysis(jobs), shownSweep(jobs)];
    const lastSweep = current(jobs, "sweep");
    const failedSweep = lastSweep && !hasFindings(lastSweep) ? lastSweep : undefined;
    const compared = comparedJobs(jobs);

    track("model", [model?.uri], () => model);
    track("options", [JSON.stringify(options)], () => options);
    track("activity", [active?.id, active?.progress], () => (active ? activityOf(active) : null));
    track("run", identify(run), () => outcomeOf(run, runIn));
    track("compared", compared.flatMap(identify), () => compared.map(toComparedRun));
    track("analysis", identify(analysis), () => outcomeOf(analysis, analysisIn));
    track("sweep", identify(sweep), () => outcomeOf(sweep, sweepIn));
    track("failedSweep", identify(failedSweep), () => outcomeOf<never>(failedSweep, () => undefined));
    const relaxation = current(jobs, "relax");
    track("relaxation", identify(relaxation), () => outcomeOf(relaxation, relaxationIn));
    return changes;
  }
}

/** The latest solves that have curves to lay over each other. */
function comparedJobs(jobs: readonly Job[]): SolvedJob[] {
  const ran = (job: Job): job is SolvedJob => job.result?.kind === "solve" && job.result.report.status !== "invalid";
  return jobs.filter(ran).slice(-MOST_COMPARED_RUNS);
}

/** An analysis of other settings than the run on show had would contradict that run. */
function shownAnalysis(jobs: readonly Job[]): Job | undefined {
  const latest = shown(jobs, "analyze");
  const stale = latest?.stale ?? "this is for other settings than the last run had.";
  return currentAnalysis(jobs) ?? (latest && { ...latest, stale });
}

function identify(job: Job | undefined): unknown[] {
  return [job?.result, job?.stale];
}

function activityOf({ id, request, progress }: Job): Activity {
  return { kind: request.kind, job: id, progress };
}

function outcomeOf<Report>(
  job: Job | undefined,
  summarize: (result: JobResult, job: Job) => Report | undefined,
): Outcome<Report> | null {
  if (!job?.result) return null;
  const { id, stale, overrides, result } = job;
  // The conflict lists its own members, so one of them is enough to give the cause.
  const inConflict = new Set(result.kind === "solve" ? conflictDiagnostics(result.report).slice(1) : []);
  const report = summarize(result, job);
  return { job: id, stale, overrides: overrides.settings ?? {}, report, ...notesOf(result, inConflict) };
}

function runIn(result: JobResult): ReturnType<typeof summarizeRun> | undefined {
  return result.kind === "solve" ? summarizeRun(result.report) : undefined;
}

function analysisIn(result: JobResult): ReturnType<typeof summarizeAnalysis> | undefined {
  return result.kind === "analyze" && result.report.status === "analyzed"
    ? summarizeAnalysis(result.report)
    : undefined;
}

function relaxationIn(result: JobResult): ReturnType<typeof summarizeRelaxation> | undefined {
  return result.kind === "relax" ? summarizeRelaxation(result.report) : undefined;
}

function sweepIn(result: JobResult, { request }: Job): ReturnType<typeof summarizeSweep> | undefined {
  if (result.kind !== "sweep" || request.kind !== "sweep" || result.report.runs.length === 0) return undefined;
  return summarizeSweep(result.report, request.plan);
}

function toComparedRun({ id, ordinal, stale, result }: SolvedJob): ComparedRun {
  const { status, objective, iterations, settings, seconds, history } = result.report;
  const curves = history.curves.filter(({ group }) => group === "primal" || group === "dual" || group === "objective");
  return {
    ordinal,
    job: id,
    stale,
    status,
    objective,
    iterations,
    settings,
    curves,
    seconds: seconds.setup + seconds.solve,
  };
}
