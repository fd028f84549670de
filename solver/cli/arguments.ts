import { parseSettingText } from "../model/settings";
import { sweepRangeFault, sweepValues, type SweepRange } from "../model/sweep-values";
import type { RunRequest } from "../run/request";
import { UsageError } from "./outcome";

export interface Flags {
  set?: string[];
  param?: string[];
  out?: string;
  values?: string;
  from?: string;
  to?: string;
  steps?: string;
  log?: boolean;
}

export const DEFAULT_STEPS = 10;

function splitAssignment(flag: string, text: string): [string, string] {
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

/** Names and the values of settings are checked by the run, as they are for the editor and the library. */
export function requestFor(file: string, { set = [], param = [] }: Flags): RunRequest {
  const settings = set.map((text) => splitAssignment("--set", text));
  const params = param.map((text) => splitAssignment("--param", text));
  return {
    file,
    settings: Object.fromEntries(settings.map(([key, text]) => [key, parseSettingText(text)])),
    params: Object.fromEntries(params.map(([name, text]) => [name, numberFor(`--param ${name}`, text)])),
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
