import type { JobResult } from "../workbench";
import { hasFindings } from "./shown";

const MOST_JOBS_OF_ONE_MODEL = 16;
export const MOST_JOBS = 100;
export const MOST_BYTES = 256 * 2 ** 20;

interface Kept {
  readonly uri: { toString(): string };
  readonly result?: JobResult;
}

/**
 * The latest jobs, oldest first, within a count and a memory budget. A running job and the last to end always stay. A
 * model's last solve, analysis and sweep that found something go only after all its other jobs.
 */
export class JobHistory<Job extends Kept> {
  private readonly bytes = new Map<Job, number>();

  of(uri: Kept["uri"]): Job[] {
    const key = uri.toString();
    return this.all().filter((job) => job.uri.toString() === key);
  }

  all(): Job[] {
    return [...this.bytes.keys()];
  }

  /** Call when a job starts, and again when it ends. Returns the jobs that made way for it. */
  keep(job: Job): Job[] {
    this.bytes.set(job, sizeOf(job.result));
    const before = this.all();
    const lastOfKind = new Map(before.filter(hasFindings).map((one) => [`${one.result?.kind} ${one.uri}`, one]));
    const precious = new Set(lastOfKind.values());
    const forgetOldest = (jobs: Job[], isOverBudget: () => boolean): void => {
      const inOrder = jobs.sort((a, b) => Number(precious.has(a)) - Number(precious.has(b)));
      for (const old of inOrder) if (old !== job && old.result && isOverBudget()) this.forget(old);
    };
    const totalBytes = (): number => [...this.bytes.values()].reduce((total, bytes) => total + bytes, 0);
    forgetOldest(this.of(job.uri), () => this.of(job.uri).length > MOST_JOBS_OF_ONE_MODEL);
    forgetOldest(this.all(), () => this.bytes.size > MOST_JOBS || totalBytes() > MOST_BYTES);
    return before.filter((old) => !this.bytes.has(old));
  }

  forget(job: Job): void {
    this.bytes.delete(job);
  }
}

/** A rough size in bytes of plain data. A list's first entry stands for all, unless they are few. */
export function sizeOf(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value !== "object" || value === null) return typeof value === "string" ? 16 + value.length : 8;
  if (Array.isArray(value) && value.length > 100) return value.length * sizeOf(value[0]);
  return Object.values(value).reduce((total: number, part) => total + sizeOf(part), 32);
}
