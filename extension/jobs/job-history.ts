import type { JobResult } from "../workbench";

const MOST_JOBS_OF_ONE_MODEL = 16;
const MOST_JOBS = 100;
const MOST_BYTES = 256 * 2 ** 20;

interface Kept {
  readonly uri: { toString(): string };
  readonly result?: JobResult;
}

/** The latest jobs, oldest first, within a count and a memory budget. A running job and the last to end always stay. */
export class JobHistory<Job extends Kept> {
  private readonly bytes = new Map<Job, number>();

  of(uri: Kept["uri"]): Job[] {
    const key = uri.toString();
    return this.all().filter((job) => job.uri.toString() === key);
  }

  all(): Job[] {
    return [...this.bytes.keys()];
  }

  /** Call when a job starts, and again when it ends. */
  keep(job: Job): void {
    this.bytes.set(job, sizeOf(job.result));
    const forgetOldest = (jobs: Job[], isOverBudget: () => boolean): void => {
      for (const old of jobs) if (old !== job && old.result && isOverBudget()) this.bytes.delete(old);
    };
    const totalBytes = (): number => [...this.bytes.values()].reduce((total, bytes) => total + bytes, 0);
    forgetOldest(this.of(job.uri), () => this.of(job.uri).length > MOST_JOBS_OF_ONE_MODEL);
    forgetOldest(this.all(), () => this.bytes.size > MOST_JOBS || totalBytes() > MOST_BYTES);
  }
}

/** A rough size in bytes of plain data. A list's first entry stands for all, unless they are few. */
function sizeOf(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value !== "object" || value === null) return typeof value === "string" ? 16 + value.length : 8;
  if (Array.isArray(value) && value.length > 100) return value.length * sizeOf(value[0]);
  return Object.values(value).reduce((total: number, part) => total + sizeOf(part), 32);
}
