import type { Problem } from "../../model/problem";
import { isSettingKey, SETTING_KEYS, settingFault, SETTINGS } from "../../model/settings";
import type { ModelDocument } from "../document";
import type { Evaluator } from "../evaluate/evaluator";
import { numberAt } from "../evaluate/numbers";
import { isBareWord } from "../names";
import { closestWord, withSuggestion } from "../spelling";
import type { OptionStatement } from "../syntax/tree";

export type Options = Pick<Problem, "options" | "optionRanges">;

function readValue(statement: OptionStatement, evaluator: Evaluator): string | number | boolean {
  const { value } = statement;
  if (value.kind === "boolean") return value.value;
  if (value.kind === "string") return evaluator.textOf({ start: value.start + 1, end: value.end - 1 });
  if (isBareWord(statement, (name) => evaluator.document.meanings.has(name))) return evaluator.textOf(value);
  return numberAt(value, "A setting", evaluator);
}

/** The model's `threads` before anything is evaluated. One that has to be worked out, or is wrong, counts as 1. */
export function statedThreads({ statements, text }: ModelDocument): Pick<Options["options"], "threads"> {
  const option = statements.find((each) => each.kind === "option" && each.name.text === "threads");
  if (option?.kind !== "option") return {};
  const { value } = option;
  if (value.kind === "number" && !settingFault("threads", value.value)) return { threads: value.value };
  return { threads: text.slice(value.start, value.end) === "auto" ? "auto" : 1 };
}

export function readOption(statement: OptionStatement, into: Options, evaluator: Evaluator): void {
  const { findings, document } = evaluator;
  const key = statement.name.text;
  if (!isSettingKey(key)) {
    const finding = { code: "bad-setting", message: `There is no setting ${key}.`, span: statement.name };
    const begun = SETTING_KEYS.find((known) => key.length > 2 && known.startsWith(key.slice(0, 6)));
    findings.push(
      withSuggestion(finding, begun ?? closestWord(key, SETTING_KEYS), `The settings are ${SETTING_KEYS.join(", ")}.`),
    );
    return;
  }
  const earlier = into.optionRanges[key];
  into.optionRanges[key] = document.lines.rangeOf(statement);
  if (earlier) {
    const message = `${key} is already set on line ${earlier.line}. Keep one of them.`;
    findings.push({ code: "duplicate-setting", message, span: statement.name });
  }
  const value = readValue(statement, evaluator);
  const message = settingFault(key, value);
  if (message === undefined) {
    Object.assign(into.options, { [key]: value });
  } else {
    const suggestion = typeof value === "string" ? closestWord(value, SETTINGS[key].words.map(String)) : undefined;
    findings.push(withSuggestion({ code: "bad-setting", message, span: statement.value }, suggestion));
  }
}
