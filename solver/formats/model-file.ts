import { DataError } from "../model/data-source";
import { LIMITS } from "../model/limits";
import { readBytes, unzipped } from "./files/byte-source";
import { decodeText } from "./files/decode-text";
import { withInputFile } from "./files/input-file";

export type ModelFormat = "admm" | "mps" | "lp";

/** The format that a file's name stands for, gzipped or not, in any letter case. */
export function modelFormatOf(file: string): ModelFormat | undefined {
  const extension = /\.(admm|mps|qps|lp)(?:\.gz)?$/i.exec(file)?.[1].toLowerCase();
  return extension === "qps" ? "mps" : (extension as ModelFormat | undefined);
}

/** @throws DataError */
export function readModelText(file: string): string {
  const format = modelFormatOf(file);
  if (!format) {
    throw new DataError("unknown-format", "A model's name must end in .admm, .mps, .qps or .lp, with or without .gz.");
  }
  const limit = format === "admm" ? LIMITS.modelBytes : LIMITS.fileBytes;
  return withInputFile(file, limit, (source) => decodeText(readBytes(unzipped(source, limit))));
}
