import type { ModelDocument } from "../document";
import { FUNCTIONS, isFunctionName, parameterLabel, signatureOf } from "../functions/catalog";
import type { Position } from "../syntax/line-index";
import { argumentName, cursorAt, openCallAt } from "./cursor";

export interface SignatureHelp {
  label: string;
  documentation: string;
  /** `start` and `end` are offsets into the label. */
  parameters: { start: number; end: number; documentation: string }[];
  /** Absent when the cursor is past the last parameter. */
  activeParameter?: number;
}

export function signatureHelp(document: ModelDocument, position: Position): SignatureHelp | undefined {
  const call = openCallAt(cursorAt(document, document.lines.offsetAt(position)));
  const name = call?.name.image ?? "";
  if (!call || !isFunctionName(name)) return undefined;
  const { summary, parameters } = FUNCTIONS[name];
  const names = call.arguments.map(argumentName);
  const current = names.pop();
  const unused = parameters.filter((parameter) => !names.includes(parameter.name));
  const active = current
    ? parameters.find((parameter) => parameter.name === current)
    : unused.at(names.filter((given) => given === undefined).length);
  let end = name.length - 1;
  const spans = parameters.map((parameter) => {
    const start = end + ", ".length;
    end = start + parameterLabel(parameter).length;
    return { start, end, documentation: parameter.description };
  });
  return {
    label: signatureOf(name),
    documentation: summary,
    parameters: spans,
    activeParameter: active && parameters.indexOf(active),
  };
}
