import { LIMITS } from "../model/limits";
import type { Finding } from "./finding";
import { type Names, resolveNames } from "./names";
import { LineIndex } from "./syntax/line-index";
import { parse, type Syntax } from "./syntax/parse";

/** All that the text alone tells about a model. Reading it loads no data and evaluates nothing. */
export interface ModelDocument extends Syntax, Names {
  text: string;
  lines: LineIndex;
}

/** Works on any text. One that is past the size limit has no statements, and an error that says so. */
export function parseModel(text: string): ModelDocument {
  if (text.length > LIMITS.modelBytes) {
    const message = `The model is larger than ${LIMITS.modelBytes / 2 ** 20} MiB. Keep its data in a file, and read that with load.`;
    const finding: Finding = { code: "limit-exceeded", message, span: { start: 0, end: 0 } };
    return { ...parseModel(""), findings: [finding] };
  }
  const lines = new LineIndex(text);
  const syntax = parse(text, lines);
  const names = resolveNames(syntax.statements);
  return { text, lines, ...syntax, ...names, findings: [...syntax.findings, ...names.findings] };
}
