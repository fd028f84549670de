import { LIMITS } from "../model/limits";
import type { Finding } from "./finding";
import { type Names, resolveNames } from "./names";
import { LineIndex } from "./syntax/line-index";
import { parse, type Syntax } from "./syntax/parse";
import { formatCount } from "./wording";

/** All that the text alone tells about a model. Reading it loads no data and evaluates nothing. */
export interface ModelDocument extends Syntax, Names {
  text: string;
  lines: LineIndex;
}

/** A count that is near enough and stores nothing, unlike the tokens themselves. */
function hasTooManyTokens(text: string): boolean {
  if (text.length <= LIMITS.modelTokens) return false;
  const token = /#.*|\w+(?:\.\w+)?|\S/g;
  let count = 0;
  while (count <= LIMITS.modelTokens && token.test(text)) count++;
  return count > LIMITS.modelTokens;
}

function excessOf(text: string): string | undefined {
  if (text.length > LIMITS.modelBytes) return `is larger than ${LIMITS.modelBytes / 2 ** 20} MiB`;
  return hasTooManyTokens(text)
    ? `has more than ${formatCount(LIMITS.modelTokens)} names, numbers and symbols`
    : undefined;
}

/** Works on any text. One that is past a size limit has no statements, and an error that says so. */
export function parseModel(text: string): ModelDocument {
  const excess = excessOf(text);
  if (excess) {
    const message = `The model ${excess}. Keep its data in a file, and read that with load.`;
    const findings: Finding[] = [{ code: "limit-exceeded", message, span: { start: 0, end: 0 } }];
    return { ...parseModel(""), text, lines: new LineIndex(text), findings };
  }
  const lines = new LineIndex(text);
  const syntax = parse(text, lines);
  const names = resolveNames(syntax.statements);
  return { text, lines, ...syntax, ...names, findings: [...syntax.findings, ...names.findings] };
}
