import { LIMITS } from "../../model/limits";
import { Fault, type Finding, HOPELESS_FINDINGS } from "../finding";
import { Grammar } from "./grammar";
import type { LineIndex } from "./line-index";
import { salvage } from "./salvage";
import { markSoftWords } from "./soft-words";
import { labelLength, type Sentence, splitStatements } from "./split-statements";
import * as errors from "./syntax-errors";
import * as T from "./tokens";
import { endOf, is, spanOf, type Token } from "./tokens";
import {
  bindingsOf,
  childrenOf,
  type Expression,
  expressionsOf,
  type Section,
  type Span,
  type Statement,
} from "./tree";

export interface Syntax {
  /** `statements[i]` was read from `sentences[i]`. */
  statements: Statement[];
  sentences: Sentence[];
  comments: Span[];
  findings: Finding[];
}

/** A pair of brackets can hold a range of a sum of a product of a signed power, so it adds several levels to a tree. */
const TREE_LEVELS = 4 * LIMITS.nestingDepth;

let grammar: Grammar | undefined;

function tooDeep(span: Span): Fault {
  const message = `This is nested more than ${LIMITS.nestingDepth} levels deep. Split it into several statements.`;
  return new Fault("limit-exceeded", message, { span });
}

function checkBracketDepth(tokens: readonly Token[]): void {
  let depth = 0;
  for (const token of tokens) {
    if (is(token, T.Closer)) depth--;
    else if (is(token, T.Opener) && ++depth > LIMITS.nestingDepth) throw tooDeep(spanOf(token));
  }
}

/** Powers, transposes, subscripts and indices nest without brackets, and later passes recurse over them. */
function checkTreeDepth(statement: Statement): void {
  const descend = (nodes: readonly Expression[], depth: number): void => {
    for (const node of nodes) {
      if (depth > TREE_LEVELS) throw tooDeep(node);
      descend(childrenOf(node), depth + (node.kind === "indexed-sum" ? node.bindings.length : 1));
    }
  };
  const sets = bindingsOf(statement).map(({ set }) => set);
  descend([...sets, ...expressionsOf(statement)], sets.length);
}

function runRule(parser: Grammar, { tokens, section }: Sentence): Statement | undefined {
  const [first, second] = tokens;
  parser.input = tokens;
  parser.listsWithGaps = [];
  if (is(first, T.Reserved) && is(second, T.Colon)) {
    const message = `${first.image} is a reserved word. Give the constraint another name.`;
    throw new Fault("reserved-word", message, { span: spanOf(first) });
  }
  if (is(first, T.ConstantWord)) return parser.constant();
  if (is(first, T.LetWord)) return parser.output();
  if (is(first, T.VarWord)) return parser.variable();
  if (is(first, T.SenseWord)) return parser.objective();
  if (section === "declarations") return undefined;
  if (errors.looksLikeConstraint(tokens)) {
    if (section === "constraints") return parser.constraint(labelLength(tokens) > 0);
    if (labelLength(tokens) > 0 && tokens.some((token) => is(token, T.Relation))) return undefined;
  } else if (is(first, T.Operator) || (errors.misspeltKeyword(tokens) && !is(second, T.Operator))) {
    return undefined;
  }
  return section === "options" ? parser.setting() : parser.constraint(false);
}

function gapsIn(parser: Grammar, text: string): Finding[] {
  return parser.listsWithGaps.map((list) => errors.explainListGaps(list, text));
}

/** A statement, or the errors that spoil it. */
function parseStatement(sentence: Sentence, text: string): Statement | Finding[] {
  const parser = (grammar ??= new Grammar());
  const { tokens } = sentence;
  try {
    checkBracketDepth(tokens);
    const statement = runRule(parser, sentence);
    const found = gapsIn(parser, text);
    const failure = parser.errors.at(0);
    if (failure) {
      const at = tokens.indexOf(failure.token);
      const lacksEquals = at === 2 && is(tokens[0], T.ConstantWord);
      return [...found, errors.explainSyntaxError(tokens, at, lacksEquals ? '"="' : failure.message)];
    }
    if (!statement) return [errors.explainUnknownStatement(sentence)];
    checkTreeDepth(statement);
    return found.length > 0 ? found : statement;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return parser.listsWithGaps.length > 0 ? gapsIn(parser, text) : [error.at(spanOf(tokens[0]))];
  } finally {
    parser.input = [];
    parser.listsWithGaps = [];
  }
}

/** The section that a misplaced or misspelt line shows the author to be in, so that its followers are not errors too. */
function impliedSection({ tokens, section }: Sentence): Section | undefined {
  if (is(tokens[0], T.Starter)) return undefined;
  const keyword = errors.misspeltKeyword(tokens);
  if (keyword === "options" && tokens.length === 1) return "options";
  const isSetting = section === "options" && labelLength(tokens) === 0;
  const isConstraint = keyword === undefined && !isSetting && tokens.some((token) => is(token, T.Relation));
  return keyword === "subject" || isConstraint ? "constraints" : undefined;
}

function readHeader(sentence: Sentence, findings: Finding[]): Statement {
  const { tokens, section } = sentence;
  const fault = errors.explainHeader(sentence);
  if (fault) findings.push(fault);
  return { kind: "section", section, start: tokens[0].startOffset, end: endOf(tokens[tokens.length - 1]) };
}

/** Always gives a tree: a statement with a syntax error becomes a broken one, and the rest are read as usual. */
export function parse(text: string, lines: LineIndex): Syntax {
  const { tokens, comments } = T.tokenize(text);
  markSoftWords(tokens, text);
  const sentences = splitStatements(tokens, lines);
  const statements: Statement[] = [];
  const findings: Finding[] = [];
  let implied: Section | undefined;
  for (const sentence of sentences) {
    if (findings.length > HOPELESS_FINDINGS) break;
    if (sentence.isHeader) implied = undefined;
    sentence.section = implied ?? sentence.section;
    const outcome = sentence.isHeader ? readHeader(sentence, findings) : parseStatement(sentence, text);
    if (Array.isArray(outcome)) {
      for (const finding of outcome) findings.push(finding);
      implied = impliedSection(sentence) ?? implied;
    }
    statements.push(Array.isArray(outcome) ? salvage(sentence) : outcome);
  }
  return { statements, sentences: sentences.slice(0, statements.length), comments, findings };
}
