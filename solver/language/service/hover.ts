import type { SourceRange } from "../../model/diagnostic";
import type { ModelSymbol } from "../../model/symbol";
import type { SolveReport } from "../../model/report";
import { isSettingKey, SETTINGS } from "../../model/settings";
import type { ModelDocument } from "../document";
import { isFunctionName, signatureOf } from "../functions/catalog";
import type { Declaration } from "../names";
import type { Position } from "../syntax/line-index";
import * as T from "../syntax/tokens";
import { is, type Token } from "../syntax/tokens";
import type { Statement } from "../syntax/tree";
import { excerpt } from "../wording";
import { intentOf } from "./blocks";
import { type Cursor, cursorAt, occurrenceAt, wordAt } from "./cursor";
import { ATTRIBUTE_HELP, describeFunction, describeSymbol, KEYWORD_HELP, symbolFor } from "./descriptions";
import { ResultsByStatement } from "./results";

/** All of it is plain text, for the editor to escape. */
export interface Hover {
  range: SourceRange;
  /** One line in the model's own language. */
  code: string;
  paragraphs: string[];
}

/** What is known beyond the text: from the last check, and from a solve of this very text. */
export interface Knowledge {
  symbols?: readonly ModelSymbol[];
  report?: SolveReport;
}

type Content = Omit<Hover, "range">;

const CODE_LENGTH = 120;

function resultOf(statement: Statement, document: ModelDocument, { report }: Knowledge): string[] {
  const result = report && new ResultsByStatement(report).describe(statement, document.lines.lineAt(statement.start));
  return result ? [`Last solve: ${result}.`] : [];
}

/** The comment at the end of the statement's last line. */
function remarkOn({ end }: Statement, { comments, lines, text }: ModelDocument): string[] {
  const comment = comments.find(({ start }) => start >= end);
  const isOnLine = comment && lines.lineAt(comment.start) === lines.lineAt(end);
  return isOnLine ? [excerpt(text, comment, 4 * CODE_LENGTH).replace(/^#+\s*/, "")] : [];
}

function describeDeclaration(declaration: Declaration, document: ModelDocument, knowledge: Knowledge): Content {
  const { kind, name, statement, set } = declaration;
  if (kind === "index") {
    return {
      code: excerpt(document.text, { start: name.start, end: (set ?? name).end }, CODE_LENGTH),
      paragraphs: ["An index."],
    };
  }
  const symbol = symbolFor(declaration, knowledge.symbols);
  const shape = symbol ? [`${name.text} is ${describeSymbol(symbol)}.`] : [];
  const paragraphs = [...remarkOn(statement, document), ...shape, ...resultOf(statement, document, knowledge)];
  return { code: excerpt(document.text, statement, CODE_LENGTH), paragraphs };
}

function describeWord(
  word: Token,
  { statement, tokens }: Cursor,
  document: ModelDocument,
  knowledge: Knowledge,
): Content | undefined {
  if (!statement) return undefined;
  const { image } = word;
  const intent = intentOf(statement);
  if (isFunctionName(image) && is(tokens[tokens.indexOf(word) + 1], T.OpenRound, T.OpenCurly)) {
    return { code: signatureOf(image), paragraphs: describeFunction(image) };
  }
  if (intent === "option" && word === tokens[0] && isSettingKey(image)) {
    return { code: image, paragraphs: [SETTINGS[image].description, `The default is ${SETTINGS[image].default}.`] };
  }
  const code = is(tokens[0], T.SubjectWord) ? "subject to" : image;
  const help = KEYWORD_HELP.get(code) ?? (intent === "var" && image !== "in" ? ATTRIBUTE_HELP.get(code) : undefined);
  const result = is(word, T.SenseWord) ? resultOf(statement, document, knowledge) : [];
  return help === undefined ? undefined : { code, paragraphs: [help, ...result] };
}

export function hover(document: ModelDocument, position: Position, knowledge: Knowledge = {}): Hover | undefined {
  const cursor = cursorAt(document, document.lines.offsetAt(position));
  const word = wordAt(cursor);
  if (!word) return undefined;
  const found = occurrenceAt(document, word.startOffset);
  const content = found
    ? describeDeclaration(found.declaration, document, knowledge)
    : describeWord(word, cursor, document, knowledge);
  return content && { range: document.lines.rangeOf(T.spanOf(word)), ...content };
}
