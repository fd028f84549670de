// How a job reports to the editor that launched it: as marked lines among whatever else the launcher prints.
import { deserialize, serialize } from "node:v8";
import type { Progress } from "../model/history";
import type { SolveReport } from "../model/report";
import type { RunRequest } from "../run/request";

const MARK = "admm-relay-1:";

export type Relayed =
  | { kind: "progress"; progress: Progress }
  | { kind: "read"; dataFiles: string[] }
  | { kind: "done"; report: SolveReport };

type Choices = Pick<RunRequest, "settings" | "defaults" | "params">;

/** As one word with no character that a remote shell would act on. */
export function encodeChoices({ settings, defaults, params }: Choices): string {
  return Buffer.from(JSON.stringify({ settings, defaults, params })).toString("hex");
}

/** Nothing, if the word is not one of `encodeChoices`. */
export function decodeChoices(word: string): Choices | undefined {
  try {
    const { settings, defaults, params } = JSON.parse(Buffer.from(word, "hex").toString()) as Choices;
    return { settings, defaults, params };
  } catch {
    return undefined;
  }
}

export function relayLine(message: Relayed): string {
  return `${MARK}${serialize(message).toString("base64")};\n`;
}

/** A launcher may put a label before each line. */
export function readRelayLine(line: string): Relayed | undefined {
  const [start, end] = [line.indexOf(MARK), line.lastIndexOf(";")];
  if (start < 0 || end < start) return undefined;
  try {
    return deserialize(Buffer.from(line.slice(start + MARK.length, end), "base64")) as Relayed;
  } catch {
    return undefined;
  }
}
