// Which of a model's jobs speak for it. The panel, the status bar, the hints and the Problems view all ask here.
import type { Settings } from "../../solver/model/settings";
import type { Job, JobRequest } from "../workbench";

type Kind = JobRequest["kind"];

export function running(jobs: readonly Job[]): Job | undefined {
  return jobs.findLast((job) => !job.result);
}

/** The latest job of this kind that has ended, and describes the model as it is now. */
export function current(jobs: readonly Job[], kind: Kind): Job | undefined {
  return jobs.findLast((job) => job.request.kind === kind && job.result && !job.stale);
}

/** The current job of this kind, or failing that the latest stale one. */
export function shown(jobs: readonly Job[], kind: Kind): Job | undefined {
  return current(jobs, kind) ?? jobs.findLast((job) => job.request.kind === kind && job.result);
}

/** What is said of the model in one line. An analysis does not tell whether it solves, so it comes last. */
export function headline(jobs: readonly Job[]): Job | undefined {
  const answer = jobs.findLast(
    ({ request, stale }) => !stale && (request.kind === "solve" || request.kind === "sweep"),
  );
  return running(jobs) ?? answer ?? current(jobs, "relax") ?? current(jobs, "analyze");
}

/** False for a job that was refused, crashed or was stopped before it had anything. */
export function hasFindings({ result }: Pick<Job, "result">): boolean {
  if (result?.kind === "solve") return result.report.status !== "invalid";
  if (result?.kind === "analyze") return result.report.status === "analyzed";
  if (result?.kind === "relax") return result.report.status === "relaxed";
  return result?.kind === "sweep" && result.report.runs.length > 0;
}

/** A sweep that came to nothing does not take the place of the one before. */
export function shownSweep(jobs: readonly Job[]): Job | undefined {
  return shown(jobs.filter(hasFindings), "sweep");
}

/** What the panel set over the model's own settings for this job. Recording gaps changes nothing. */
export function trialOf({ overrides }: Pick<Job, "overrides">): Partial<Settings> {
  return Object.fromEntries(Object.entries(overrides.settings ?? {}).filter(([key]) => key !== "gaps"));
}

/** The trial settings that an analysis must be for: those of the last solve or analysis. */
export function trialInForce(jobs: readonly Job[]): Partial<Settings> {
  const last = jobs.findLast(
    ({ request: { kind }, result, stale }) => result && !stale && (kind === "solve" || kind === "analyze"),
  );
  return last ? trialOf(last) : {};
}

/** The current analysis, if it is for the settings in force. */
export function currentAnalysis(jobs: readonly Job[]): Job | undefined {
  const describe = (settings: Partial<Settings>): string => JSON.stringify(Object.entries(settings).sort());
  const wanted = describe(trialInForce(jobs));
  return current(
    jobs.filter((job) => describe(trialOf(job)) === wanted),
    "analyze",
  );
}
