import type { ModelSymbol } from "../../model/symbol";
import { isSettingKey, SETTING_KEYS, SETTINGS } from "../../model/settings";
import type { ModelDocument } from "../document";
import { FUNCTION_NAMES, FUNCTIONS, isFunctionName, signatureOf } from "../functions/catalog";
import type { Declaration } from "../names";
import type { Position } from "../syntax/line-index";
import * as T from "../syntax/tokens";
import { is, type Token } from "../syntax/tokens";
import { intentOf } from "./blocks";
import type { Completion } from "./completion-item";
import { argumentName, type Cursor, cursorAt, openCallAt, wordAt } from "./cursor";
import { ATTRIBUTE_HELP, describeFunction, describeSymbol, KEYWORD_HELP, symbolFor } from "./descriptions";
import { completeLabels } from "./label-completion";

type Proposal = Omit<Completion, "range" | "text"> & { text?: string };

function keywords(help: Map<string, string>, keep: (word: string) => boolean): Proposal[] {
  return [...help]
    .filter(([word]) => keep(word))
    .map(([label, documentation]) => ({ label, kind: "keyword", documentation }));
}

function namesInScope(
  document: ModelDocument,
  { offset, statement }: Cursor,
  symbols?: readonly ModelSymbol[],
): Proposal[] {
  const takesVariables = !statement || ["objective", "constraint", "let"].includes(intentOf(statement) ?? "");
  const visible = new Map<string, Proposal>();
  const isVisible = ({ kind, scope, statement: home }: Declaration): boolean =>
    (home === statement) === (kind === "index") && scope.start <= offset && offset < scope.end;
  for (const declaration of document.declarations) {
    const { kind, name } = declaration;
    if (kind === "constraint" || (kind === "var" && !takesVariables) || !isVisible(declaration)) continue;
    const symbol = symbolFor(declaration, symbols);
    visible.set(name.text, { label: name.text, kind, detail: symbol ? `${kind}: ${describeSymbol(symbol)}` : kind });
  }
  return [...visible.values()];
}

function namedArguments(cursor: Cursor): Proposal[] {
  const call = openCallAt(cursor);
  const name = call?.name.image ?? "";
  if (!call || !isFunctionName(name) || call.arguments.length < 2 || call.arguments.at(-1)?.length !== 0) return [];
  const given = call.arguments.map(argumentName);
  return FUNCTIONS[name].parameters
    .filter((parameter) => parameter.named && !given.includes(parameter.name))
    .map(({ name: label, description }) => ({
      label,
      kind: "argument",
      text: `${label} = `,
      documentation: description,
    }));
}

function operands(document: ModelDocument, cursor: Cursor, symbols?: readonly ModelSymbol[]): Proposal[] {
  const functions = FUNCTION_NAMES.map((name): Proposal => ({
    label: name,
    kind: "function",
    detail: signatureOf(name),
    documentation: describeFunction(name).join(" "),
  }));
  return [
    ...namedArguments(cursor),
    ...namesInScope(document, cursor, symbols),
    ...functions,
    ...keywords(KEYWORD_HELP, (word) => word === "inf"),
  ];
}

function statementStarts(document: ModelDocument, cursor: Cursor, symbols?: readonly ModelSymbol[]): Proposal[] {
  const starters = keywords(KEYWORD_HELP, (word) => word !== "inf");
  if (cursor.section === "declarations") return starters;
  if (cursor.section === "constraints") return [...operands(document, cursor, symbols), ...starters];
  const taken = new Set(
    document.statements.map((each) => each.kind === "option" && each !== cursor.statement && each.name.text),
  );
  const hasValue = is(cursor.tokens[1], T.Equals);
  const settings = SETTING_KEYS.filter((key) => !taken.has(key)).map((key): Proposal => ({
    label: key,
    kind: "setting",
    text: hasValue ? key : `${key} = `,
    detail: `default ${SETTINGS[key].default}`,
    documentation: SETTINGS[key].description,
  }));
  return [...settings, ...starters];
}

function settingValues(
  key: string,
  document: ModelDocument,
  cursor: Cursor,
  symbols?: readonly ModelSymbol[],
): Proposal[] {
  if (!isSettingKey(key)) return [];
  const words = SETTINGS[key].words.map((word): Proposal => ({ label: String(word), kind: "value" }));
  return SETTINGS[key].numbers ? [...words, ...namesInScope(document, cursor, symbols)] : words;
}

function depthAfter(tokens: readonly Token[]): number {
  return tokens.filter((token) => is(token, T.Opener)).length - tokens.filter((token) => is(token, T.Closer)).length;
}

/** `cursor.before` holds only the tokens before the word that is being typed. */
function propose(document: ModelDocument, cursor: Cursor, symbols?: readonly ModelSymbol[]): Proposal[] {
  const { before, statement } = cursor;
  const previous = before.at(-1);
  if (!statement || !previous) return statementStarts(document, cursor, symbols);
  if (statement.kind === "section") return is(previous, T.SubjectWord) ? [{ label: "to", kind: "keyword" }] : [];
  if (is(previous, T.ConstantWord, T.VarWord, T.LetWord, T.Dot)) return [];
  if (intentOf(statement) === "option" && before.length === 2)
    return settingValues(before[0].image, document, cursor, symbols);
  const isAmongAttributes = intentOf(statement) === "var" && depthAfter(before) === 0;
  const awaitsStart = isAmongAttributes && before.length > 2 && previous.image === "start";
  if (!T.endsOperand(previous) || awaitsStart) return operands(document, cursor, symbols);
  return isAmongAttributes
    ? keywords(ATTRIBUTE_HELP, (word) => word === "in" || before.every(({ image }) => image !== word))
    : [];
}

/** What can be typed at the position, most specific first. For what needs a file to be read, see `dataQueryAt`. */
export function complete(document: ModelDocument, position: Position, symbols?: readonly ModelSymbol[]): Completion[] {
  const offset = document.lines.offsetAt(position);
  const cursor = cursorAt(document, offset);
  const word = wordAt(cursor);
  const isInComment = document.comments.some(({ start, end }) => start < offset && offset <= end);
  if (isInComment || is(word, T.Numeral)) return [];
  const labels = completeLabels(document, position, symbols);
  if (is(cursor.before.at(-1), T.Text, T.UnclosedText)) return labels;
  const range = document.lines.rangeOf(word ? T.spanOf(word) : { start: offset, end: offset });
  const before = cursor.before.filter((token) => token !== word);
  const proposals = propose(document, { ...cursor, before }, symbols);
  return [...labels, ...proposals.map((proposal) => ({ text: proposal.label, ...proposal, range }))];
}
