// What the Compare view's forms hold as text, and what that text asks for.
import type { Parameter } from "../../solver/model/problem";
import { parseSettingText, SETTING_KEYS, settingFault, SETTINGS, type Settings } from "../../solver/model/settings";
import { sweepRangeFault, type SweepRange } from "../../solver/model/sweep-values";
import { formatNumber } from "../format";
import { MOST_AVERAGED_VALUES, MOST_SWEEP_POINTS } from "../messages";

export type Reading<Value> = { value: Value; fault?: undefined } | { fault: string };

const TRIED_KEYS = ["method", "rho", "alpha"] as const;
export type TrialText = Record<(typeof TRIED_KEYS)[number], string>;

export interface SweepText extends Record<"from" | "to" | "count", string> {
  scale: SweepRange["scale"];
}

/** The settings that say how the iteration runs. Limits and threads have no effect worth a chart. */
const SETTING_RANGES = new Map<string, SweepText>([
  ["rho", { from: "0.01", to: "100", count: "13", scale: "log" }],
  ["alpha", { from: "0.001", to: "1", count: "13", scale: "log" }],
  ["beta", { from: "1", to: "1000", count: "13", scale: "log" }],
  ["tolerance", { from: "0.01", to: "1e-8", count: "7", scale: "log" }],
]);

/** An empty field leaves that setting to the model. */
export function readTrial(text: TrialText): Reading<Partial<Settings>> {
  const entries = TRIED_KEYS.filter((key) => text[key].trim() !== "").map(
    (key) => [key, parseSettingText(text[key])] as const,
  );
  const fault = entries.map(([key, value]) => settingFault(key, value)).find(Boolean);
  return fault ? { fault } : { value: Object.fromEntries(entries) };
}

export function sweepableNames(parameters: Parameter[]): string[] {
  return [...new Set([...parameters.map(({ name }) => name), ...SETTING_RANGES.keys()])];
}

/** A positive param falls through two decades on each side of its value, as a LASSO path goes from sparse to dense. */
export function suggestSweep(name: string, parameters: Parameter[]): SweepText {
  const value = parameters.find((parameter) => parameter.name === name)?.value;
  const text = (from: number, to: number, count: string, scale: SweepText["scale"]): SweepText => ({
    from: formatNumber(from),
    to: formatNumber(to),
    count,
    scale,
  });
  if (value === undefined) return SETTING_RANGES.get(name) ?? text(0, 1, "11", "linear");
  if (value > 0) return text(100 * value, value / 100, "41", "log");
  return text(value === 0 ? 0 : 2 * value, value === 0 ? 1 : 0, "21", "linear");
}

export function readSweep(name: string, text: SweepText, parameters: Parameter[]): Reading<SweepRange> {
  const [from, to, count] = [text.from, text.to, text.count].map((field) => {
    const value = parseSettingText(field);
    return typeof value === "number" ? value : NaN;
  });
  if (!(Number.isInteger(count) && count >= 2 && count <= MOST_SWEEP_POINTS)) {
    return { fault: `Points must be a whole number from 2 to ${MOST_SWEEP_POINTS}.` };
  }
  const range = { from, to, count, scale: text.scale };
  const setting = parameters.some((parameter) => parameter.name === name)
    ? undefined
    : SETTING_KEYS.find((key) => key === name);
  const fault = sweepRangeFault(range) ?? (setting && (settingFault(setting, from) ?? settingFault(setting, to)));
  return fault ? { fault } : { value: range };
}

/** The values to average over: a range of whole numbers such as `1:5`, or a list. */
export function readAveraged(text: string): Reading<number[]> {
  const range = /^\s*(-?\d+)\s*:\s*(-?\d+)\s*$/.exec(text)?.slice(1).map(Number);
  const values = range
    ? Array.from({ length: Math.min(range[1] - range[0], MOST_AVERAGED_VALUES) + 1 }, (_, k) => range[0] + k)
    : text.split(",").map(parseSettingText);
  const areNumbers = values.every((value): value is number => Number.isFinite(value));
  if (areNumbers && values.length >= 2 && values.length <= MOST_AVERAGED_VALUES) return { value: values };
  return { fault: `Average over 2 to ${MOST_AVERAGED_VALUES} values: a range such as 1:5, or a list with commas.` };
}

export function firstTrial(options: Partial<Settings>): TrialText {
  return { method: options.method ?? SETTINGS.method.default, rho: "", alpha: "" };
}
