import { existsSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import type { CheckpointPlan } from "../cluster/checkpoint";
import { MpiJob } from "../cluster/mpi-job";
import { launchedAs, MpiUnavailable } from "../cluster/mpi-library";
import { decodeChoices, type Relayed, relayLine } from "../cluster/relay";
import { type ClusterRequest, solveAcross } from "../cluster/solve-across";
import { readModelText } from "../formats/model-file";
import { DataError } from "../model/data-source";
import type { SolveReport } from "../model/report";
import type { RunHooks, RunRequest } from "../run/request";
import type { Flags } from "./arguments";
import { BlockingOutput } from "./blocking-output";
import { solveCommand } from "./commands";
import { checkFolder } from "./destination";
import { type Outcome, UsageError } from "./outcome";

export const DEFAULT_CHECKPOINT_SECONDS = 30;
const [STANDARD_OUTPUT, STANDARD_ERROR] = [1, 2];
/** If every rank lacks MPI, rank 0 has said so and the launcher has ended the job by then. */
const SILENT_MS = 3000;
const FOLLOWED: Outcome = { status: "solved", diagnostics: [], json: () => ({ diagnostics: [] }), summary: () => [] };

let joinedRank: number | undefined;

/** Whether this is a rank other than 0. It prints nothing and ends with 0, so that the job's output and exit code are rank 0's. */
export function isFollower(argv: string[]): boolean {
  return argv.includes("--mpi") && (joinedRank ?? launchedAs().rank) > 0;
}

/** `solve`, on one process or as a rank of a job. */
export function solveAnywhere(file: string, flags: Flags, hooks: RunHooks): Outcome {
  if (flags.checkpointEvery !== undefined && flags.checkpoint === undefined)
    throw new UsageError("--checkpoint-every needs --checkpoint.");
  if (flags.checkpoint !== undefined && !flags.mpi) throw new UsageError("--checkpoint needs --mpi.");
  if (!flags.mpi) return solveCommand(file, flags, hooks);
  const job = join();
  if (job.rank === 0) return lead(job, file, flags, hooks);
  const request = job.broadcast<ClusterRequest | undefined>(undefined);
  if (request) solveOrAbort(job, request, { isCancelled: hooks.isCancelled });
  job.leave();
  return FOLLOWED;
}

function join(): MpiJob {
  try {
    const job = new MpiJob();
    joinedRank = job.rank;
    return job;
  } catch (error) {
    if (!(error instanceof MpiUnavailable)) throw error;
    // Rank 0's machine may have what this one lacks, and would then wait for it.
    if (launchedAs().rank > 0) setTimeout(() => fail(launchedAs().rank, error.message), SILENT_MS);
    throw new UsageError(error.message);
  }
}

/** Rank 0 checks the arguments against its own disk, and sends the others the request and the model's text, or nothing. */
function lead(job: MpiJob, file: string, flags: Flags, hooks: RunHooks): Outcome {
  let hasSent = false;
  try {
    const checkpoint = checkpointPlan(flags);
    const editor = flags.relay === undefined ? undefined : editorOf(flags.relay);
    return solveCommand(file, flags, hooks, (given) => {
      const request = { ...given, ...editor?.choices, text: textOf(given), checkpoint };
      hasSent = true;
      const report = solveOrAbort(job, job.broadcast(request), { ...hooks, ...editor?.hooks });
      // Nothing is written until all ranks have come through.
      job.leave();
      editor?.tell({ kind: "done", report });
      return report;
    });
  } finally {
    if (!hasSent) {
      job.broadcast(undefined);
      job.leave();
    }
  }
}

function editorOf(word: string): { choices: Partial<RunRequest>; hooks: RunHooks; tell(message: Relayed): unknown } {
  const choices = decodeChoices(word);
  if (!choices) throw new UsageError("--relay is for the editor's Solve on Cluster.");
  const output = new BlockingOutput(STANDARD_OUTPUT);
  const tell = (message: Relayed): unknown => output.write(relayLine(message));
  const hooks: RunHooks = {
    onProgress: (progress) => tell({ kind: "progress", progress }),
    onRead: (dataFiles) => tell({ kind: "read", dataFiles }),
  };
  return { choices, hooks, tell };
}

/** Without it, each rank tries the file itself, and the usual error comes of that. */
function textOf({ file }: RunRequest): string | undefined {
  try {
    return /\.admm$/i.test(file) ? readModelText(file) : undefined;
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}

function checkpointPlan({ checkpoint: path, checkpointEvery }: Flags): CheckpointPlan | undefined {
  if (path === undefined) return undefined;
  if (path === "") throw new UsageError("--checkpoint needs the name of a file.");
  if (!existsSync(dirname(path))) throw new UsageError(`Could not write ${path}: its folder does not exist.`);
  checkFolder(dirname(path), path);
  const seconds = checkpointEvery === undefined ? DEFAULT_CHECKPOINT_SECONDS : Number(checkpointEvery);
  if (!(seconds > 0))
    throw new UsageError(`--checkpoint-every takes a number of seconds above 0, not "${checkpointEvery}".`);
  return { path, seconds };
}

/** The other ranks are waiting in a reduction, so a failure here can only end the whole job. */
function solveOrAbort(job: MpiJob, request: ClusterRequest, hooks: RunHooks): SolveReport {
  try {
    return solveAcross(request, hooks, job);
  } catch (error) {
    fail(job.rank, error instanceof Error ? error.message : String(error));
    job.abort(2);
    throw error;
  }
}

function fail(rank: number, message: string): void {
  writeSync(STANDARD_ERROR, `admm: error: on rank ${rank}: ${message}\n`);
  process.exitCode = 2;
}
