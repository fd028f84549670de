import { closeSync, fsyncSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

type Content = Iterable<string> | Uint8Array;

const CHARACTERS_A_WRITE = 1 << 16;

const REASONS = new Map([
  ["ENOENT", "its folder does not exist"],
  ["ENOTDIR", "part of its path is a file, not a folder"],
  ["EEXIST", "part of its path is a file, not a folder"],
  ["EACCES", "permission was denied"],
  ["EPERM", "permission was denied, or another program has it open"],
  ["EBUSY", "another program has it open"],
  ["EROFS", "the disk is read-only"],
  ["ENOSPC", "the disk is full"],
]);

export class WriteError extends Error {
  constructor(path: string, cause: unknown) {
    const { code = "", message } = cause as NodeJS.ErrnoException;
    super(`Could not write ${path}: ${REASONS.get(code) ?? message}.`, { cause });
  }
}

/** Joins small pieces, so that each write to the system is worth its cost. */
export function* inBatches(pieces: Iterable<string>): Generator<string> {
  let batch = "";
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < CHARACTERS_A_WRITE) continue;
    yield batch;
    batch = "";
  }
  yield batch;
}

/**
 * Writes a file whole, or leaves what was there.
 * @throws WriteError
 */
export function writeWhole(path: string, content: Content): void {
  writeAllWhole([{ path, content }]);
}

/**
 * Writes every file beside its place first, and moves them in only once all are complete.
 * @throws WriteError
 */
export function writeAllWhole(files: { path: string; content: Content }[]): void {
  const drafts: { path: string; draft: string; target: string }[] = [];
  let current = "";
  try {
    for (const { path, content } of files) {
      const { target, mode } = destinationOf((current = path));
      const draft = join(dirname(target), `.admm-${Math.random().toString(36).slice(2)}.tmp`);
      const descriptor = openSync(draft, "wx", mode);
      drafts.push({ path, draft, target });
      fillAndClose(descriptor, content);
    }
    for (const { path, draft, target } of drafts) {
      current = path;
      renameSync(draft, target);
    }
  } catch (error) {
    for (const { draft } of drafts) rmSync(draft, { force: true });
    throw new WriteError(current, error);
  }
}

/** A file that is replaced keeps its permissions, and a link to it stays a link. */
function destinationOf(path: string): { target: string; mode?: number } {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing) return { target: path };
  if (!existing.isFile()) throw new Error("it is not a regular file");
  return { target: realpathSync(path), mode: existing.mode };
}

function fillAndClose(descriptor: number, content: Content): void {
  try {
    for (const batch of content instanceof Uint8Array ? [content] : inBatches(content))
      writeFileSync(descriptor, batch);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
