import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { SolveReport } from "../../solver/model/report";
import type { JobResult } from "../workbench";
import { latest, type LoggedJob } from "./job-log";
import { comparedJobs } from "./panel-state";

/** Change the number when the shape of a job or a report changes, so that an older file is not read. */
const FILE_NAME = "panel-jobs-1.bin";
/** About how much of one job's values is kept. */
const MOST_BYTES = 16 * 2 ** 20;
/** What a name with its range takes. */
const NAME_BYTES = 100;

interface Stored {
  model: string;
  jobs: readonly LoggedJob[];
}

/** Keeps what the panel shows of one model in a file of bounded size, so that it outlives a reload of the window. */
export class JobStore {
  private writing = Promise.resolve();
  private newest?: Stored;

  constructor(private readonly folder: string) {}

  /** Never rejects: the results are still on screen, and failing to keep them is not worth an interruption. */
  save(model: string, jobs: readonly LoggedJob[]): Promise<void> {
    const wanted = (this.newest = { model, jobs });
    this.writing = this.writing
      .then(async () => {
        // One edit makes every job stale, each with an event of its own, and only the last state counts.
        if (wanted !== this.newest) return;
        await mkdir(this.folder, { recursive: true });
        await writeFile(join(this.folder, FILE_NAME), serialize({ model, jobs: worthKeeping(jobs) } satisfies Stored));
      })
      .catch((error: unknown) => console.warn("The ADMM panel could not keep its results.", error));
    return this.writing;
  }

  /** Nothing if the file is missing, damaged or about another model. */
  async load(model: string): Promise<readonly LoggedJob[]> {
    try {
      const stored = deserialize(await readFile(join(this.folder, FILE_NAME))) as Stored;
      return stored.model === model ? stored.jobs : [];
    } catch {
      return [];
    }
  }
}

function worthKeeping(jobs: readonly LoggedJob[]): LoggedJob[] {
  const shown = new Set([latest(jobs, "solve"), latest(jobs, "analyze"), latest(jobs, "sweep")]);
  const compared = new Set<LoggedJob>(comparedJobs(jobs));
  return jobs.flatMap((job) => {
    const result = job.result && (shown.has(job) || compared.has(job)) && slimmed(job.result, shown.has(job));
    return result ? { ...job, progress: undefined, result } : [];
  });
}

function slimmed(result: JobResult, keepValues: boolean): JobResult {
  if (result.kind === "solve") {
    const fits = keepValues && bytesOf(result.report) <= MOST_BYTES;
    return fits ? result : { kind: "solve", report: withoutValues(result.report) };
  }
  if (result.kind !== "sweep") return result;
  const history = { curves: [], marks: [], rate: null };
  const runs = result.report.runs.map(({ value, report }) => ({
    value,
    report: { ...report, constraints: [], diagnostics: [], history },
  }));
  const fits = runs.reduce((sum, run) => sum + bytesOf(run.report), 0) <= MOST_BYTES;
  const kept = fits ? runs : runs.map(({ value, report }) => ({ value, report: withoutValues(report) }));
  return { kind: "sweep", report: { ...result.report, runs: kept } };
}

function withoutValues(report: SolveReport): SolveReport {
  return { ...report, variables: [], constraints: [] };
}

function bytesOf({ variables, constraints }: SolveReport): number {
  let bytes = 0;
  for (const { members } of [...variables, ...constraints]) bytes += NAME_BYTES * (1 + (members?.length ?? 0));
  for (const { values } of variables) bytes += values.byteLength;
  for (const { duals } of constraints) bytes += 3 * duals.byteLength;
  return bytes;
}
