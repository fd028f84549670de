import type { Finding } from "../finding";
import { closestWord, withSuggestion } from "../spelling";
import { type Call, type Expression, type Name, spanning } from "../syntax/tree";
import { FUNCTION_NAMES, type FunctionName, FUNCTIONS, isFunctionName, signatureOf } from "./catalog";

export interface MatchedCall {
  name: FunctionName;
  /** By parameter name. */
  arguments: Map<string, Expression>;
}

/** What other tools call these functions. */
const OTHER_NAMES = new Map([
  ["pnorm", "norm"],
  ["norm_fro", "norm2"],
  ["norm_nuc", "nuclear_norm"],
  ["normNuc", "nuclear_norm"],
  ["logsumexp", "log_sum_exp"],
  ["geomean", "geo_mean"],
  ["entropy", "entr"],
  ["cholesky", "chol"],
  ["convolve", "conv"],
  ["pow", "power"],
  ["get_dummies", "dummies"],
  ["fillna", "fill"],
  ["dropna", "complete"],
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
  ["read_csv", "table"],
]);

function unknownFunction(name: Name, isValue: boolean): Finding {
  const finding = { code: "unknown-function", message: `There is no function ${name.text}.`, span: name };
  if (isValue)
    return withSuggestion(finding, undefined, `Write ${name.text}[…] to index, or ${name.text} * (…) to multiply.`);
  return withSuggestion(finding, OTHER_NAMES.get(name.text) ?? closestWord(name.text, FUNCTION_NAMES));
}

/** Renaming it alone would silently reduce along the other axis. */
function axisForDims(key: Name, value: Expression): Finding {
  const message =
    "axis counts from 0 in CVXPY and NumPy. Write dims = 1 to work down each column, or dims = 2 for along each row.";
  const isNegative = value.kind === "negate" && value.operand.kind === "number";
  const written = isNegative ? value.operand : value;
  const dims = written.kind === "number" ? (isNegative ? 3 - written.value : written.value + 1) : NaN;
  const span = spanning(key, value);
  const fixes = (dims === 1 || dims === 2 ? [dims] : [1, 2]).map((each) => ({
    title: `Change to dims = ${each}`,
    span,
    text: `dims = ${each}`,
  }));
  return { code: "bad-argument", message, span, fix: fixes };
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
    } else if (!key && value.kind === "number" && parameters.some((each) => each.name === "dims")) {
      const message = `${name} takes its direction by name: dims = 1 works down each column, and dims = 2 along each row.`;
      const fix = { title: "Insert dims =", span: { start: value.start, end: value.start }, text: "dims = " };
      return {
        code: "bad-argument",
        message,
        span: value,
        fix: value.value === 1 || value.value === 2 ? fix : undefined,
      };
    } else if (!key) {
      const message = `${name} takes no further argument${parameters.some((each) => each.named) ? " without a name" : ""}. ${usage}`;
      return { code: "bad-argument", message, span: value };
    } else if (parameter) {
      return { code: "bad-argument", message: `${key.text} is given twice.`, span: key };
    } else if (key.text === "axis" && parameters.some((each) => each.name === "dims")) {
      return axisForDims(key, value);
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
