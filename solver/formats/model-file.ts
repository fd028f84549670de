import { DataError } from "../model/data-source";
import type { Diagnostic } from "../model/diagnostic";
import { LIMITS } from "../model/limits";
import type { Member, Problem } from "../model/problem";
import { attempt } from "./files/attempt";
import { readBytes, unzipped } from "./files/byte-source";
import { decodeText, isLegacyText } from "./files/decode-text";
import { withInputFile } from "./files/input-file";
import { quote } from "./wording";

const WORD = /[\w\x80-\uffff]+/g;
const FORMATS = { admm: "admm", mps: "mps", qps: "mps", lp: "lp", cbf: "cbf", "dat-s": "sdpa" } as const;

export type ModelFormat = (typeof FORMATS)[keyof typeof FORMATS];

export const MODEL_EXTENSIONS = Object.keys(FORMATS) as (keyof typeof FORMATS)[];
/** For a message: ".admm, .mps or .lp". */
export const MODEL_ENDINGS: string = MODEL_EXTENSIONS.map((each) => `.${each}`)
  .join(", ")
  .replace(/, (?=[^,]*$)/, " or ");

/** The format that a file's name stands for, gzipped or not, in any letter case. */
export function modelFormatOf(file: string): ModelFormat | undefined {
  const ending = /\.([\w-]+)$/.exec(file.replace(/\.gz$/i, ""))?.[1].toLowerCase();
  const extension = MODEL_EXTENSIONS.find((each) => each === ending);
  return extension && FORMATS[extension];
}

export function usualExtensionOf(format: ModelFormat): string {
  return MODEL_EXTENSIONS.find((each) => FORMATS[each] === format) ?? format;
}

export interface ModelText {
  text: string;
  isEncodingGuessed: boolean;
}

function readModelBytes(file: string): Buffer {
  const format = modelFormatOf(file);
  const limit = format === "admm" ? LIMITS.modelBytes : LIMITS.programBytes;
  return withInputFile(file, limit, (source) => {
    if (format) return readBytes(unzipped(source, limit));
    throw new DataError("unknown-format", `A model's name must end in ${MODEL_ENDINGS}, with or without .gz.`);
  });
}

/** @throws DataError */
export function readModelFile(file: string): ModelText {
  const bytes = readModelBytes(file);
  return { text: decodeText(bytes), isEncodingGuessed: isLegacyText(bytes) };
}

/**
 * A model's text as an editor holds it. An editor that takes a Windows-1252 file for UTF-8 turns each accented letter
 * into U+FFFD, so every word that still stands in the file gets its letters back from there.
 */
export function restoredText(file: string, given: string): ModelText {
  const text = given.replace(/^\ufeff/, "");
  const bytes = text.includes("\ufffd") ? attempt(() => readModelBytes(file)) : undefined;
  const saved = bytes && isLegacyText(bytes) ? attempt(() => decodeText(bytes)) : undefined;
  if (!bytes || saved === undefined) return { text, isEncodingGuessed: false };
  const withPlainLineEnds = (lines: string): string => lines.replace(/\r\n?/g, "\n");
  const garbled = bytes.toString("utf8");
  if (withPlainLineEnds(garbled) === withPlainLineEnds(text)) return { text: saved, isEncodingGuessed: true };

  // Both texts have the same ASCII, so their words come in step. Two that were garbled alike cannot be told apart.
  const originals = new Map<string, string | undefined>();
  const savedWords = saved.matchAll(WORD);
  for (const [word] of garbled.matchAll(WORD)) {
    const original = savedWords.next().value?.[0];
    if (word.includes("\ufffd"))
      originals.set(word, !originals.has(word) || originals.get(word) === original ? original : undefined);
  }
  return { text: text.replace(WORD, (word) => originals.get(word) ?? word), isEncodingGuessed: true };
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
