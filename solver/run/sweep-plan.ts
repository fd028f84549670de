import { listNames } from "../model/naming";
import type { Problem } from "../model/problem";
import type { SweepAxis, SweepPlan } from "../model/report";
import { isSettingKey, SETTING_KEYS, settingFault, SETTINGS } from "../model/settings";
import { OBJECTIVE } from "../report/sweep-points";

export function isParam({ parameters }: Problem, name: string): boolean {
  return parameters.some((parameter) => parameter.name === name);
}

/** What is wrong with the plan for this model, as a sentence, if anything. */
export function planFault(plan: SweepPlan, problem: Problem): string | undefined {
  return sweptFault(plan, problem) ?? averageFault(plan, problem) ?? leastFault(plan, problem);
}

function hasValues({ values }: SweepAxis): boolean {
  return values.length > 0 && values.every(Number.isFinite);
}

function sweptFault({ name, values }: SweepPlan, problem: Problem): string | undefined {
  if (!hasValues({ name, values })) return "A sweep needs at least one value, and each must be a finite number.";
  if (isParam(problem, name)) return undefined;
  if (isSettingKey(name) && SETTINGS[name].numbers)
    return values.map((value) => settingFault(name, value)).find(Boolean);
  const choices = [
    ...problem.parameters.map((parameter) => parameter.name),
    ...SETTING_KEYS.filter((key) => SETTINGS[key].numbers),
  ];
  return `"${name}" is neither a param of the model nor a numeric setting. Choose from ${choices.join(", ")}.`;
}

function averageFault({ name, average }: SweepPlan, { parameters }: Problem): string | undefined {
  if (!average) return undefined;
  const others = parameters.map((parameter) => parameter.name).filter((other) => other !== name);
  if (!others.includes(average.name)) {
    const fault = average.name === name ? "is the name being swept" : "is not a param of the model";
    const advice = others.length > 0 ? `Choose from ${others.join(", ")}.` : "Declare one, as in param fold = 1.";
    return `An average needs a second param, and "${average.name}" ${fault}. ${advice}`;
  }
  if (!hasValues(average)) return "An average needs at least one value, and each must be a finite number.";
  const isRepeated = new Set(average.values).size < average.values.length;
  return isRepeated
    ? `A value of ${average.name} is given twice, which would understate the standard error.`
    : undefined;
}

function leastFault({ least }: SweepPlan, { outputs = [] }: Problem): string | undefined {
  const output = outputs.find(({ name }) => name === least);
  if (least === undefined || (output ? output.shape.length === 0 : least === OBJECTIVE)) return undefined;
  if (output) return `${least} has several entries, so it has no least value. Name its sum or mean with another let.`;
  const scalars = outputs.filter(({ shape }) => shape.length === 0).map(({ name }) => name);
  if (scalars.length === 0) return `The model has no output "${least}". Name one with let, or ask for ${OBJECTIVE}.`;
  return `The model has no output "${least}". Its scalar outputs are ${listNames(scalars)}.`;
}
