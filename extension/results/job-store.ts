import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Job } from "../workbench";
import { MOST_BYTES, MOST_JOBS, sizeOf } from "./job-history";

/** Version 0.1.0 kept one model's jobs in this file, without their inputs. */
const EARLIER_FILE = "panel-jobs-1.bin";
const TOO_LARGE = "The result was too large to keep when the window closed. Run it again to see it.";

export type StoredJob = Omit<Job, "uri" | "progress" | "stale">;

/** Keeps finished jobs whole through a restart: a folder for each model, and in it a file for each job. */
export class JobStore {
  private readonly root: string;
  private writing?: Promise<void>;

  constructor(
    private readonly folder: string,
    private readonly limits = { models: MOST_JOBS, bytes: MOST_BYTES },
  ) {
    this.root = join(folder, "jobs");
  }

  /** Makes these the model's stored jobs. Never rejects: failing to keep them is not worth an interruption. */
  save(model: string, jobs: readonly StoredJob[]): Promise<void> {
    const ended = jobs.filter(({ result }) => result);
    this.writing = (this.writing ?? this.prune(model))
      .then(() => this.write(model, ended))
      .catch((error: unknown) => console.warn("ADMM Workbench could not keep its results.", error));
    return this.writing;
  }

  /** Oldest first, without any whose file is damaged. */
  async load(model: string): Promise<StoredJob[]> {
    const folder = this.folderOf(model);
    const files = await Promise.all((await namesIn(folder)).map((name) => read<StoredJob>(join(folder, name))));
    const jobs = files.flatMap((job) => (job?.result ? job : [])).sort((a, b) => a.id - b.id);
    return jobs.length > 0 ? jobs : this.earlierJobs(model);
  }

  private async earlierJobs(model: string): Promise<StoredJob[]> {
    const stored = await read<{ model: string; jobs: StoredJob[] }>(join(this.folder, EARLIER_FILE));
    return stored?.model === model ? stored.jobs.map((job, k) => ({ ...job, id: k + 1 })) : [];
  }

  private async write(model: string, jobs: readonly StoredJob[]): Promise<void> {
    const folder = this.folderOf(model);
    const wanted = new Map(jobs.map((job) => [`${job.id}.bin`, job]));
    const present = await namesIn(folder);
    await mkdir(folder, { recursive: true });
    for (const [name, { id, ordinal, request, overrides, inputs, result }] of wanted) {
      if (present.includes(name)) continue;
      const kept = sizeOf(result) <= this.limits.bytes ? result : { kind: "failed" as const, message: TOO_LARGE };
      await writeFile(join(folder, name), serialize({ id, ordinal, request, overrides, inputs, result: kept }));
    }
    for (const name of present) if (!wanted.has(name)) await rm(join(folder, name), { force: true });
    if (jobs.length === 0) await rm(folder, { recursive: true, force: true });
    if (present.length === 0 && (await this.earlierJobs(model)).length > 0) await rm(join(this.folder, EARLIER_FILE));
  }

  /** Models that are never opened again would pile up, so those that ran longest ago are dropped. */
  private async prune(spared: string): Promise<void> {
    const others = (await namesIn(this.root)).map((name) => join(this.root, name));
    const folders = await Promise.all(others.filter((path) => path !== this.folderOf(spared)).map(measure));
    let total = 0;
    for (const [rank, { path, bytes }] of folders.sort((a, b) => b.changedAt - a.changedAt).entries()) {
      total += bytes;
      if (rank >= this.limits.models || total > this.limits.bytes) await rm(path, { recursive: true, force: true });
    }
  }

  private folderOf(model: string): string {
    return join(this.root, createHash("sha256").update(model).digest("hex").slice(0, 32));
  }
}

function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}

function read<Value>(file: string): Promise<Value | undefined> {
  return readFile(file)
    .then((bytes) => deserialize(bytes) as Value)
    .catch(() => undefined);
}

async function measure(path: string): Promise<{ path: string; bytes: number; changedAt: number }> {
  const files = await Promise.all((await namesIn(path)).map((name) => stat(join(path, name))));
  const bytes = files.reduce((total, { size }) => total + size, 0);
  return { path, bytes, changedAt: Math.max(0, ...files.map(({ mtimeMs }) => mtimeMs)) };
}
