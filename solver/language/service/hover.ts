import type { SourceRange } from "../../model/diagnostic";
import type { ExpressionFacts, ModelSymbol, TablePreview } from "../../model/symbol";
import type { SolveReport } from "../../model/report";
import { isSettingKey, SETTINGS } from "../../model/settings";
import type { ModelDocument } from "../document";
import { isFunctionName, signatureOf } from "../functions/catalog";
import type { Declaration } from "../names";
import type { Position } from "../syntax/line-index";
import * as T from "../syntax/tokens";
import { is, type Token } from "../syntax/tokens";
import type { Span, Statement } from "../syntax/tree";
import { excerpt } from "../wording";
import { intentOf } from "./blocks";
import { type Cursor, cursorAt, occurrenceAt, wordAt } from "./cursor";
import {
  ATTRIBUTE_HELP,
  describeFunction,
  describeLabels,
  describeSymbol,
  KEYWORD_HELP,
  symbolFor,
} from "./descriptions";
import { describeFacts, describeTraits, expressionAround } from "./expression-hover";
import { ResultsByStatement } from "./results";

/** All of it is plain text, for the editor to escape. */
export interface Hover {
  range: SourceRange;
  /** One line in the model's own language. */
  code: string;
  paragraphs: string[];
  /** The first rows of a table, under the names of its columns. */
  table?: string[][];
}

/** What is known beyond the text: from the last check, and from a solve of this very text. */
export interface Knowledge {
  symbols?: readonly ModelSymbol[];
  /** Only from a check of this very text, since they go by offsets. */
  expressions?: readonly ExpressionFacts[];
  report?: SolveReport;
}

type Content = Omit<Hover, "range">;

const CODE_LENGTH = 120;
const CELL_LENGTH = 24;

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

function previewOf({ columns, rows }: TablePreview): string[][] {
  const header = columns.slice(0, rows.at(0)?.length).map(({ name }) => name);
  return [header, ...rows].map((row) => row.map((cell) => excerpt(cell, { start: 0, end: cell.length }, CELL_LENGTH)));
}

function describeDeclaration(
  declaration: Declaration,
  facts: ExpressionFacts | undefined,
  document: ModelDocument,
  knowledge: Knowledge,
): Content {
  const { kind, name, statement, set } = declaration;
  if (kind === "index") {
    return {
      code: excerpt(document.text, { start: name.start, end: (set ?? name).end }, CODE_LENGTH),
      paragraphs: ["An index."],
    };
  }
  const symbol = symbolFor(declaration, knowledge.symbols);
  // A number's sign can be seen, and so can the signs of a table's first rows.
  const traits = facts && symbol?.value === undefined && !symbol?.table ? `, ${describeTraits(facts)}` : "";
  const shape = symbol ? [`${name.text} is ${describeSymbol(symbol)}${traits}.`, ...describeLabels(symbol)] : [];
  const paragraphs = [...remarkOn(statement, document), ...shape, ...resultOf(statement, document, knowledge)];
  return {
    code: excerpt(document.text, statement, CODE_LENGTH),
    paragraphs,
    ...(symbol?.table && { table: previewOf(symbol.table) }),
  };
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
  const isName = is(word, T.Identifier) && !is(tokens[0], T.SubjectWord);
  const help =
    (isName ? undefined : KEYWORD_HELP.get(code)) ??
    (intent === "var" && image !== "in" ? ATTRIBUTE_HELP.get(code) : undefined);
  const result = is(word, T.SenseWord) ? resultOf(statement, document, knowledge) : [];
  return help === undefined ? undefined : { code, paragraphs: [help, ...result] };
}

/** The facts of a name: of this use, or at the name of a `let`, of its value. */
function factsOfName(
  name: Span,
  { statement, name: declared }: Declaration,
  { expressions }: Knowledge,
): ExpressionFacts | undefined {
  const { start, end } = name === declared && statement.kind === "let" ? statement.value : name;
  return expressions?.find((each) => each.start === start && each.end === end);
}

export function hover(document: ModelDocument, position: Position, knowledge: Knowledge = {}): Hover | undefined {
  const { lines, text } = document;
  const offset = lines.offsetAt(position);
  const cursor = cursorAt(document, offset);
  const under = cursor.tokens.find((each) => each.startOffset <= offset && offset < T.endOf(each));
  const around =
    under && cursor.statement && expressionAround(T.spanOf(under), cursor.statement, knowledge.expressions);
  // Just after a word stands an operator or a bracket, which speaks for its own expression.
  const word = wordAt(under && around ? { ...cursor, tokens: [under] } : cursor);
  const found = word && occurrenceAt(document, word.startOffset);
  const content = found
    ? describeDeclaration(found.declaration, factsOfName(found.name, found.declaration, knowledge), document, knowledge)
    : word && describeWord(word, cursor, document, knowledge);
  if (word && content) {
    const isCall =
      !found &&
      around &&
      (around.node.kind === "call" || around.node.kind === "indexed-sum") &&
      around.node.start === word.startOffset;
    const paragraphs = isCall ? [describeFacts(around.facts), ...content.paragraphs] : content.paragraphs;
    return { range: lines.rangeOf(T.spanOf(word)), ...content, paragraphs };
  }
  if (!around || around.node.kind === "number") return undefined;
  return {
    range: lines.rangeOf(around.node),
    code: excerpt(text, around.node, CODE_LENGTH),
    paragraphs: [describeFacts(around.facts)],
  };
}
