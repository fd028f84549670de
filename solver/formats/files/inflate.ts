import { constants, gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { DataError } from "../../model/data-source";
import { LIMITS } from "../../model/limits";
import { formatBytes } from "./too-large";

const INFLATERS = { gzip: gunzipSync, zlib: inflateSync, raw: inflateRawSync };

interface InflateOptions {
  wrapper: keyof typeof INFLATERS;
  /** What the container says the result's size is. It may lie, so it can only lower the limit. */
  declaredSize?: number;
  limit?: number;
}

export function damaged(what: string): DataError {
  return new DataError("file-damaged", `The file is damaged or cut short: ${what}.`);
}

/** Runs a library's decoder, whose errors mean nothing to a user. */
export function decoded<Result>(what: string, decode: () => Result): Result {
  try {
    return decode();
  } catch (error) {
    throw error instanceof DataError ? error : damaged(`${what} cannot be decoded`);
  }
}

/** Inflating stops at the limit, so a small file can never claim gigabytes. */
export function inflate(
  packed: Uint8Array,
  { wrapper, declaredSize, limit = LIMITS.fileBytes }: InflateOptions,
): Buffer {
  const allowed = Math.min(limit, Math.max(LIMITS.inflatedBytes, LIMITS.inflationRatio * packed.length));
  const refusal = (): DataError => {
    const message = `The file inflates to more than ${formatBytes(allowed)}, which is the limit for a compressed file of its size.`;
    return new DataError("file-too-large", allowed < limit ? `${message} Save it uncompressed.` : message);
  };
  if (declaredSize !== undefined && declaredSize > allowed) throw refusal();
  // One chunk of the right size spares a second copy of the result.
  const chunkSize = Math.max((declaredSize ?? 0) + 1, 1 << 18);
  try {
    return INFLATERS[wrapper](packed, { maxOutputLength: declaredSize || allowed, chunkSize });
  } catch (error) {
    const isTooLong = (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
    throw isTooLong && !declaredSize ? refusal() : damaged("its compressed data does not inflate as it should");
  }
}

/** As much as the start of a zlib stream gives, which is at most about a thousand times its length. */
export function inflateStart(packedStart: Uint8Array): Buffer {
  try {
    return inflateSync(packedStart, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    throw damaged("its compressed data does not inflate");
  }
}
