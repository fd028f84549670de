import { EmbeddedActionsParser, type IParserErrorMessageProvider } from "chevrotain";
import { groupByPrecedence, type Operand } from "./precedence";
import * as T from "./tokens";
import { endOf, is, nameOf, spanOf, type Token } from "./tokens";
import type { Argument, Expression, IndexBinding, List, Name, Span, Text } from "./tree";

/** A list that was written with spaces or line breaks where separators belong. */
export interface ListWithGaps {
  list: Span;
  /** From the end of one entry to the start of the next. */
  gaps: Span[];
}

/** Where an expression stands. Only a place that no constraint or bound can follow may hold a condition. */
type Place = "list" | "condition";

export const CONDITION: { ARGS: [Place] } = { ARGS: ["condition"] };

/** An error's message is only what was expected; `explainSyntaxError` makes the sentence. */
const EXPECTATIONS: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => expected.LABEL ?? expected.name,
  buildNotAllInputParsedMessage: () => "the end of the statement",
  buildNoViableAltMessage: () => "a value",
  buildEarlyExitMessage: () => "a value",
};

/**
 * The rules for expressions. Chevrotain first runs each rule with dummy tokens to record the grammar, so whatever
 * looks inside a result is wrapped in ACTION.
 */
export abstract class ExpressionGrammar extends EmbeddedActionsParser {
  listsWithGaps: ListWithGaps[] = [];

  constructor(validate: boolean) {
    super(T.VOCABULARY, { maxLookahead: 1, skipValidations: !validate, errorMessageProvider: EXPECTATIONS });
  }

  /** From a token to the last one that was read. */
  protected since(first: Token): Span {
    return { start: first.startOffset, end: endOf(this.LA(0)) };
  }

  /** In `[1 -2]` the sign touches only the 2, so it more likely starts an entry than subtracts. */
  private signStartsEntry(): boolean {
    const sign = this.LA(1);
    return is(sign, T.Sign) && endOf(this.LA(0)) < sign.startOffset && endOf(sign) === this.LA(2).startOffset;
  }

  protected readonly expression = this.RULE("expression", (place?: Place): Expression => {
    const operands = [this.SUBRULE(this.operand)];
    this.MANY({
      GATE: () =>
        is(this.LA(1), T.Connective) ? place === "condition" : !(place === "list" && this.signStartsEntry()),
      DEF: () => {
        const operator = this.OR([{ ALT: () => this.CONSUME(T.Operator) }, { ALT: () => this.CONSUME(T.Connective) }]);
        operands.push(this.SUBRULE2(this.operand, { ARGS: [operator] }));
      },
    });
    return this.ACTION(() => groupByPrecedence(operands));
  });

  private readonly operand = this.RULE("operand", (operator?: Token): Operand => {
    const nots: Token[] = [];
    this.MANY3(() => nots.push(this.CONSUME(T.NotWord)));
    const signs: Token[] = [];
    this.MANY(() => signs.push(this.CONSUME(T.Sign)));
    const first = this.LA(1);
    let value = this.OR<Expression>([
      { ALT: () => this.SUBRULE(this.literal) },
      { ALT: () => this.SUBRULE(this.named) },
      { ALT: () => this.SUBRULE(this.group) },
      { ALT: () => this.SUBRULE(this.list) },
    ]);
    this.MANY2(() => (value = this.SUBRULE(this.suffix, { ARGS: [value, first] })));
    return { operator, nots, signs, value };
  });

  private readonly suffix = this.RULE("suffix", (operand: Expression, first: Token): Expression => {
    const suffix = this.OR<Expression[] | Text | undefined>([
      { ALT: () => void this.CONSUME(T.Prime) },
      { ALT: () => this.SUBRULE(this.subscripts) },
      { ALT: () => this.SUBRULE(this.column) },
    ]);
    return this.ACTION((): Expression => {
      if (!suffix) return { kind: "transpose", operand, ...this.since(first) };
      return Array.isArray(suffix)
        ? { kind: "subscript", operand, subscripts: suffix, ...this.since(first) }
        : { kind: "field", operand, column: suffix, ...this.since(first) };
    });
  });

  private readonly column = this.RULE("column", (): Text => {
    this.CONSUME(T.Dot);
    const span = spanOf(this.LA(1));
    const value = this.OR<string>([
      { ALT: () => nameOf(this.CONSUME(T.Identifier)).text },
      { ALT: () => this.CONSUME(T.Text).image.slice(1, -1) },
    ]);
    return { kind: "string", value, ...span };
  });

  protected readonly subscripts = this.RULE("subscripts", (): Expression[] => {
    const subscripts: Expression[] = [];
    this.CONSUME(T.OpenSquare);
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      DEF: () =>
        this.OR([
          { ALT: () => subscripts.push({ kind: "all", ...spanOf(this.CONSUME(T.Colon)) }) },
          { ALT: () => subscripts.push(this.SUBRULE(this.expression, CONDITION)) },
        ]),
    });
    this.CONSUME(T.CloseSquare);
    return subscripts;
  });

  private readonly literal = this.RULE("literal", (): Expression => {
    const { start, end } = spanOf(this.LA(1));
    return this.OR<Expression>([
      { ALT: () => ({ kind: "number", value: Number(this.CONSUME(T.Numeral).image), start, end }) },
      { ALT: () => ({ kind: "number", value: Infinity, ...spanOf(this.CONSUME(T.InfWord)) }) },
      { ALT: () => ({ kind: "string", value: this.CONSUME(T.Text).image.slice(1, -1), start, end }) },
      { ALT: () => ({ kind: "boolean", value: this.CONSUME(T.BooleanWord).image === "true", start, end }) },
    ]);
  });

  private readonly group = this.RULE("group", (): Expression => {
    const first = this.CONSUME(T.OpenRound);
    const operand = this.SUBRULE(this.expression, CONDITION);
    this.CONSUME(T.CloseRound);
    return { kind: "group", operand, ...this.since(first) };
  });

  private readonly named = this.RULE("named", (): Expression => {
    const name = nameOf(this.CONSUME(T.Identifier));
    const ARGS: [Name] = [name];
    return this.OR<Expression>({
      IGNORE_AMBIGUITIES: true,
      DEF: [
        { ALT: () => this.SUBRULE(this.call, { ARGS }) },
        { GATE: () => is(this.LA(3), T.InWord), ALT: () => this.SUBRULE(this.indexedSum, { ARGS }) },
        { ALT: () => this.SUBRULE(this.member, { ARGS }) },
        { ALT: () => name },
      ],
    });
  });

  private readonly call = this.RULE("call", (name: Name): Expression => {
    const list: Argument[] = [];
    this.CONSUME(T.OpenRound);
    this.MANY_SEP({
      SEP: T.Comma,
      DEF: () => {
        const key = this.OPTION({ GATE: () => is(this.LA(2), T.Equals), DEF: () => this.SUBRULE(this.key) });
        list.push({ name: key, value: this.SUBRULE(this.expression, CONDITION) });
      },
    });
    const end = endOf(this.CONSUME(T.CloseRound));
    return this.ACTION(() => ({ kind: "call", name, arguments: list, start: name.start, end }));
  });

  protected readonly key = this.RULE("key", (): Name => {
    const name = nameOf(this.CONSUME(T.Identifier));
    this.CONSUME(T.Equals);
    return name;
  });

  private readonly member = this.RULE("member", (name: Name): Expression => {
    const indices: Expression[] = [];
    this.CONSUME(T.OpenCurly);
    this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => indices.push(this.SUBRULE(this.expression)) });
    const end = endOf(this.CONSUME(T.CloseCurly));
    return this.ACTION(() => ({ kind: "member", name, indices, start: name.start, end }));
  });

  private readonly indexedSum = this.RULE("indexedSum", (name: Name): Expression => {
    const bindings = this.SUBRULE(this.bindings);
    const body = this.SUBRULE(this.group);
    return this.ACTION(() => ({ kind: "indexed-sum", name, bindings, body, start: name.start, end: body.end }));
  });

  protected readonly bindings = this.RULE("bindings", (): IndexBinding[] => {
    const bindings: IndexBinding[] = [];
    this.CONSUME(T.OpenCurly);
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      DEF: () => {
        const name = nameOf(this.CONSUME(T.Identifier));
        this.CONSUME(T.InWord);
        bindings.push({ name, set: this.SUBRULE(this.expression) });
      },
    });
    this.CONSUME(T.CloseCurly);
    return bindings;
  });

  /** Entries with no separator are read and noted, so that one error and one fix cover the whole list. */
  protected readonly list = this.RULE("list", (): List => {
    const rows: Expression[][] = [[]];
    const gaps: Span[] = [];
    const first = this.CONSUME(T.OpenSquare);
    this.AT_LEAST_ONE(() => {
      const isGap = !is(this.LA(0), T.OpenSquare, T.Comma, T.Semicolon);
      if (isGap) gaps.push({ start: endOf(this.LA(0)), end: this.LA(1).startOffset });
      rows[rows.length - 1].push(this.SUBRULE(this.expression, { ARGS: ["list"] }));
      this.OPTION(() => this.CONSUME(T.Comma));
      this.OPTION2(() => this.CONSUME(T.Semicolon) && rows.push([]));
    });
    this.CONSUME(T.CloseSquare);
    const span = this.since(first);
    if (gaps.length > 0) this.ACTION(() => this.listsWithGaps.push({ list: span, gaps }));
    return { kind: "list", rows: rows.filter((row) => row.length > 0), flat: rows.length === 1, ...span };
  });
}
