import { DataError } from "../model/data-source";
import type { Diagnostic } from "../model/diagnostic";
import { LIMITS } from "../model/limits";
import type { Member, Problem } from "../model/problem";
import { readBytes, unzipped } from "./files/byte-source";
import { decodeText, isLegacyText } from "./files/decode-text";
import { withInputFile } from "./files/input-file";
import { quote } from "./wording";

export type ModelFormat = "admm" | "mps" | "lp";

/** The format that a file's name stands for, gzipped or not, in any letter case. */
export function modelFormatOf(file: string): ModelFormat | undefined {
  const extension = /\.(admm|mps|qps|lp)(?:\.gz)?$/i.exec(file)?.[1].toLowerCase();
  return extension === "qps" ? "mps" : (extension as ModelFormat | undefined);
}

/** @throws DataError */
export function readModelFile(file: string): { text: string; isEncodingGuessed: boolean } {
  const format = modelFormatOf(file);
  const limit = format === "admm" ? LIMITS.modelBytes : LIMITS.fileBytes;
  return withInputFile(file, limit, (source) => {
    if (!format) {
      throw new DataError(
        "unknown-format",
        "A model's name must end in .admm, .mps, .qps or .lp, with or without .gz.",
      );
    }
    const bytes = readBytes(unzipped(source, limit));
    return { text: decodeText(bytes), isEncodingGuessed: isLegacyText(bytes) };
  });
}

/** @throws DataError */
export function readModelText(file: string): string {
  return readModelFile(file).text;
}

/** A wrong guess of the code page cannot change a number, so it matters only where it shows: in a name. */
export function encodingWarnings({ file, variables, constraints }: Problem): Diagnostic[] {
  const named = [...variables, ...constraints].flatMap((item): Member[] => item.members ?? [item]);
  const doubtful = named.find(({ name }) => /[^ -~]/.test(name));
  if (!doubtful) return [];
  const message = `The file is not UTF-8, so it is read as Windows-1252, which gives the name ${quote(doubtful.name)}. If that is wrong, save it as UTF-8.`;
  return [{ severity: "warning", code: "guessed-encoding", message, file, ...doubtful.range }];
}
