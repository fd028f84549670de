import { resolve } from "node:path";
import type { GivenNumbers } from "../model/given";
import type { SweepAxis } from "../model/report";
import { parseSettingText } from "../model/settings";
import { MOST_SWEEP_VALUES, sweepRangeFault, sweepValues, type SweepRange } from "../model/sweep-values";
import type { RunRequest } from "../run/request";
import { UsageError } from "./outcome";

export interface Flags {
  set?: string[];
  param?: string[];
  data?: string[];
  out?: string;
  values?: string;
  from?: string;
  to?: string;
  steps?: string;
  log?: boolean;
  average?: string;
  least?: string;
  image?: string[];
  verbose?: boolean;
  mpi?: boolean;
  relay?: string;
  checkpoint?: string;
  checkpointEvery?: string;
}

export const DEFAULT_STEPS = 10;

export function splitAssignment(flag: string, text: string): [string, string] {
  const at = text.indexOf("=");
  const name = text.slice(0, Math.max(at, 0)).trim();
  if (name === "") throw new UsageError(`${flag} takes name=value, not "${text}".`);
  return [name, text.slice(at + 1)];
}

function numberFor(subject: string, text: string): number {
  const value = parseSettingText(text.replaceAll("−", "-"));
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new UsageError(`${subject} must be a finite number, not "${text}".`);
}

/** A number, or a vector or matrix as a model writes it: `[1, 2]` or `[1, 2; 3, 4]`. */
function numbersFor(subject: string, text: string): GivenNumbers {
  const inside = /^\s*\[(.*)\]\s*$/s.exec(text)?.[1];
  if (inside === undefined) return numberFor(subject, text);
  const rows = inside
    .split(";")
    .map((row) => row.split(",").map((entry) => numberFor(`Each entry of ${subject}`, entry.trim())));
  return rows.length === 1 ? rows[0] : rows;
}

/** Names and the values of settings are checked by the run, as they are for the editor and the library. */
export function requestFor(file: string, { set = [], param = [], data = [] }: Flags): RunRequest {
  const settings = set.map((text) => splitAssignment("--set", text));
  const params = param.map((text) => splitAssignment("--param", text));
  const files = data.map((text) => splitAssignment("--data", text));
  const [pathless] = files.find(([, path]) => path === "") ?? [];
  if (pathless) throw new UsageError(`--data ${pathless} needs the path of a file after the =.`);
  return {
    file,
    settings: Object.fromEntries(settings.map(([key, text]) => [key, parseSettingText(text)])),
    params: Object.fromEntries(params.map(([name, text]) => [name, numbersFor(`--param ${name}`, text)])),
    // A path on the command line starts at the current folder, as the shell's completion does.
    data: Object.fromEntries(files.map(([name, path]) => [name, { path: resolve(path) }])),
  };
}

export function valuesToSweep({ values, from, to, steps, log }: Flags): number[] {
  if (values !== undefined && (from ?? to ?? steps ?? log) === undefined) {
    return values.split(",").map((text) => numberFor("Each of --values", text));
  }
  if (values !== undefined || from === undefined || to === undefined) {
    throw new UsageError(
      "Give either a list, as --values 1,2,5, or a range, as --from 1 --to 100 [--steps 20] [--log].",
    );
  }
  const range: SweepRange = {
    from: numberFor("--from", from),
    to: numberFor("--to", to),
    count: steps === undefined ? DEFAULT_STEPS : numberFor("--steps", steps),
    scale: log ? "log" : "linear",
  };
  const fault = sweepRangeFault(range);
  if (fault) throw new UsageError(fault);
  return sweepValues(range);
}

/** Reads `fold=1:5`, or a list such as `seed=3,7,11`. */
export function axisToAverage({ average }: Flags): SweepAxis | undefined {
  if (average === undefined) return undefined;
  const [name, text] = splitAssignment("--average", average);
  if (!text.includes(":")) return { name, values: text.split(",").map((each) => numberFor("Each of --average", each)) };
  const [first, last, ...rest] = text.split(":").map((end) => numberFor("Each end of --average", end));
  const count = last - first + 1;
  if (
    rest.length > 0 ||
    !Number.isInteger(first) ||
    !Number.isInteger(last) ||
    count < 1 ||
    count > MOST_SWEEP_VALUES
  ) {
    throw new UsageError(
      `--average takes a list, or a rising range of at most ${MOST_SWEEP_VALUES} whole numbers as in fold=1:5, not "${text}".`,
    );
  }
  return { name, values: Array.from({ length: count }, (_, k) => first + k) };
}
