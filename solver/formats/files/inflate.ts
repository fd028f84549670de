import { gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { DataError } from "../../model/data-source";
import { formatBytes } from "./too-large";

const INFLATERS = { gzip: gunzipSync, zlib: inflateSync, raw: inflateRawSync };

export function inflate(packed: Uint8Array, wrapper: keyof typeof INFLATERS, limit: number): Buffer {
  try {
    return INFLATERS[wrapper](packed, { maxOutputLength: limit });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") {
      throw new DataError("file-too-large", `It inflates to more than the limit of ${formatBytes(limit)}.`);
    }
    throw new DataError("file-damaged", "Its compressed data is damaged or cut short.");
  }
}
