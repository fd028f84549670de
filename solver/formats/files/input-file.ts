import { closeSync, constants, fstatSync, openSync, readSync, statSync } from "node:fs";
import { pollCancellation } from "../../model/cancellation";
import { DataError } from "../../model/data-source";
import type { ByteSource } from "./byte-source";
import { tooLarge } from "./too-large";

/** A slow disk gives this much in a fraction of a second, after which the user may have cancelled. */
const MOST_BYTES_A_READ = 2 ** 24;

/**
 * Runs `read` on a regular file of at most `limit` bytes.
 * @throws DataError, whose message does not name the file
 */
export function withInputFile<Result>(path: string, limit: number, read: (source: ByteSource) => Result): Result {
  const descriptor = openRegularFile(path);
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) throw notRegular(stats.isDirectory());
    if (stats.size > limit) throw tooLarge("The file", stats.size, limit);
    return read({ size: stats.size, readInto: (target, position) => fill(descriptor, target, position) });
  } finally {
    closeSync(descriptor);
  }
}

function openRegularFile(path: string): number {
  try {
    // Merely opening a device can have effects, and opening a pipe waits for a writer.
    const stats = statSync(path);
    if (!stats.isFile()) throw notRegular(stats.isDirectory());
    return openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    throw asDataError(error);
  }
}

function fill(descriptor: number, target: Uint8Array, position: number): number {
  let filled = 0;
  for (let count = -1; filled < target.length && count !== 0; filled += count) {
    pollCancellation();
    try {
      count = readSync(
        descriptor,
        target,
        filled,
        Math.min(target.length - filled, MOST_BYTES_A_READ),
        position + filled,
      );
    } catch (error) {
      throw asDataError(error);
    }
  }
  return filled;
}

function notRegular(isFolder: boolean): DataError {
  return new DataError("not-a-file", isFolder ? "It is a folder, not a file." : "It is not a regular file.");
}

function asDataError(error: unknown): DataError {
  if (error instanceof DataError) return error;
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR") return new DataError("file-not-found", "There is no such file.");
  const reason = code === "EACCES" || code === "EPERM" ? "permission was denied" : `the system reported ${code}`;
  return new DataError("file-unreadable", `The file could not be read: ${reason}.`);
}
