import type { Finding } from "../finding";
import { closestWord, withSuggestion } from "../spelling";
import type { Call, Expression, Name } from "../syntax/tree";
import { FUNCTION_NAMES, type FunctionName, FUNCTIONS, isFunctionName, signatureOf } from "./catalog";

export interface MatchedCall {
  name: FunctionName;
  /** By parameter name. */
  arguments: Map<string, Expression>;
}

/** What other tools call these functions. */
const OTHER_NAMES = new Map([
  ["norm", "norm2"],
  ["norm_fro", "norm2"],
  ["norm_nuc", "nuclear_norm"],
  ["normNuc", "nuclear_norm"],
  ["square", "sum_squares"],
  ["sumsqr", "sum_squares"],
  ["hinge", "pos"],
  ["relu", "pos"],
  ["maximum", "max"],
  ["minimum", "min"],
  ["ln", "log"],
  ["tr", "trace"],
  ["identity", "eye"],
  ["length", "rows"],
  ["len", "rows"],
  ["size", "rows"],
  ["read_csv", "load"],
]);

function unknownFunction(name: Name, isValue: boolean): Finding {
  const finding = { code: "unknown-function", message: `There is no function ${name.text}.`, span: name };
  if (isValue)
    return withSuggestion(finding, undefined, `Write ${name.text}[…] to index, or ${name.text} * (…) to multiply.`);
  return withSuggestion(finding, OTHER_NAMES.get(name.text) ?? closestWord(name.text, FUNCTION_NAMES));
}

/** Pairs a call's arguments with the function's parameters. `isValue`: the model has declared the called name. */
export function matchArguments(call: Call, isValue: boolean): MatchedCall | Finding {
  const name = call.name.text;
  if (!isFunctionName(name)) return unknownFunction(call.name, isValue);
  const { parameters } = FUNCTIONS[name];
  const usage = `Write ${signatureOf(name)}.`;
  const matched = new Map<string, Expression>();
  for (const { name: key, value } of call.arguments) {
    const parameter = parameters.find((each) =>
      key ? each.name === key.text : !each.named && !matched.has(each.name),
    );
    if (parameter && !matched.has(parameter.name)) {
      matched.set(parameter.name, value);
    } else if (!key) {
      const message = `${name} takes no further argument${parameters.some((each) => each.named) ? " without a name" : ""}. ${usage}`;
      return { code: "bad-argument", message, span: value };
    } else if (parameter) {
      return { code: "bad-argument", message: `${key.text} is given twice.`, span: key };
    } else {
      const finding = { code: "bad-argument", message: `${name} has no argument called ${key.text}.`, span: key };
      const begun = parameters.find(
        (each) => each.named && key.text.length > 2 && each.name.startsWith(key.text.slice(0, 3)),
      );
      return withSuggestion(
        finding,
        begun?.name ??
          closestWord(
            key.text,
            parameters.map((each) => each.name),
          ),
        usage,
      );
    }
  }
  const missing = parameters.find((each) => !each.optional && !matched.has(each.name));
  if (missing)
    return { code: "bad-argument", message: `${name} needs its argument ${missing.name}. ${usage}`, span: call };
  return { name, arguments: matched };
}
