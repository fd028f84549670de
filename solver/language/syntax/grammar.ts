import { Fault } from "../finding";
import { closestWord, withSuggestion } from "../spelling";
import { CONDITION, ExpressionGrammar } from "./expression-grammar";
import { markPathInserts } from "./path-inserts";
import * as T from "./tokens";
import { nameOf, spanOf, type Token } from "./tokens";
import type { Attribute, Expression, List, Name, Relation, Span, Statement } from "./tree";

const ATTRIBUTE_WORDS = ["symmetric", "psd", "start"];

function relationOf({ image }: Token): Relation {
  if (image === "==") return image;
  if (["<<", "⪯", "≼"].includes(image)) return "<<";
  if ([">>", "⪰", "≽"].includes(image)) return ">>";
  return image === "<=" || image === "≤" ? "<=" : ">=";
}

function boundAttribute(relation: Token, value: Expression): Attribute {
  if (relationOf(relation) === "==") {
    const message = "A bound is written with >=, <= or in [lo, hi]. To fix a variable, use a constraint.";
    throw new Fault("syntax-error", message, { span: spanOf(relation) });
  }
  if (relationOf(relation) === ">>" || relationOf(relation) === "<<") {
    const message = `Declare the variable psd, or write ${relation.image} as a constraint under "subject to".`;
    throw new Fault("syntax-error", message, { span: spanOf(relation) });
  }
  return {
    kind: relationOf(relation) === ">=" ? "lower" : "upper",
    value,
    start: relation.startOffset,
    end: value.end,
  };
}

function intervalAttributes(list: List, span: Span): Attribute[] {
  if (!list.flat || list.rows[0].length !== 2) {
    throw new Fault("syntax-error", "An interval has two ends: write in [lo, hi].", { span: list });
  }
  return [
    { kind: "lower", value: list.rows[0][0], ...span },
    { kind: "upper", value: list.rows[0][1], ...span },
  ];
}

function wordAttribute({ text, start, end }: Name): Attribute {
  if (text === "symmetric" || text === "psd") return { kind: text, start, end };
  const { code, message, ...details } = withSuggestion(
    { code: "syntax-error", message: `${text} is not an attribute of a variable.`, span: { start, end } },
    closestWord(text, ATTRIBUTE_WORDS),
    "Use >=, <=, in [lo, hi], symmetric, psd or start, and declare one continuous variable a line.",
  );
  throw new Fault(code, message, details);
}

function commonRelation([first, ...rest]: Token[]): Relation {
  const relation = relationOf(first);
  const odd = rest.find((other, at) => at > 0 || relation === "==" || relationOf(other) !== relation);
  if (!odd) return relation;
  const message = "A range is lo <= e <= hi or hi >= e >= lo. Write anything else as separate constraints.";
  throw new Fault("syntax-error", message, { span: spanOf(odd) });
}

/** One entry rule for each kind of statement. Each is given the tokens of a single statement. */
export class Grammar extends ExpressionGrammar {
  /** Checking the grammar takes longer than reading most models, so only its test asks for that. */
  constructor(validate = false) {
    super(validate);
    this.performSelfAnalysis();
  }

  readonly constant = this.RULE("constant", (): Statement => {
    const first = this.CONSUME(T.ConstantWord);
    const kind = first.image === "param" ? "param" : "data";
    const name = nameOf(this.CONSUME(T.Identifier));
    const bindings = this.OPTION({ GATE: () => kind === "data", DEF: () => this.SUBRULE(this.bindings) }) ?? [];
    const value = this.OPTION2(() => this.CONSUME(T.Equals) && this.SUBRULE(this.expression, CONDITION));
    this.ACTION(() => value && markPathInserts(value, bindings));
    return { kind, name, bindings, value, ...this.since(first) };
  });

  readonly output = this.RULE("output", (): Statement => {
    const first = this.CONSUME(T.LetWord);
    const name = nameOf(this.CONSUME(T.Identifier));
    const bindings = this.OPTION(() => this.SUBRULE(this.bindings)) ?? [];
    this.CONSUME(T.Equals);
    return { kind: "let", name, bindings, value: this.SUBRULE(this.expression, CONDITION), ...this.since(first) };
  });

  readonly variable = this.RULE("variable", (): Statement => {
    const first = this.CONSUME(T.VarWord);
    const name = nameOf(this.CONSUME(T.Identifier));
    const bindings = this.OPTION(() => this.SUBRULE(this.bindings)) ?? [];
    const sizes = this.OPTION2(() => this.SUBRULE(this.subscripts)) ?? [];
    const attributes: Attribute[][] = [];
    this.MANY(() => {
      this.OPTION3(() => this.CONSUME(T.Comma));
      attributes.push(this.SUBRULE(this.attribute));
    });
    return { kind: "var", name, bindings, sizes, attributes: attributes.flat(), ...this.since(first) };
  });

  private readonly attribute = this.RULE("attribute", (): Attribute[] => {
    const first = this.LA(1);
    return this.OR<Attribute[]>([
      {
        ALT: () => {
          this.CONSUME(T.Relation);
          const value = this.SUBRULE(this.expression);
          return this.ACTION(() => [boundAttribute(first, value)]);
        },
      },
      {
        ALT: () => {
          this.CONSUME(T.InWord);
          const list = this.SUBRULE(this.list);
          return this.ACTION(() => intervalAttributes(list, this.since(first)));
        },
      },
      {
        GATE: () => first.image === "start",
        IGNORE_AMBIGUITIES: true,
        ALT: () => {
          this.CONSUME(T.Identifier);
          return [{ kind: "start", value: this.SUBRULE2(this.expression), ...this.since(first) }];
        },
      },
      {
        ALT: () => {
          const word = nameOf(this.CONSUME2(T.Identifier));
          return this.ACTION(() => [wordAttribute(word)]);
        },
      },
    ]);
  });

  readonly objective = this.RULE("objective", (): Statement => {
    const first = this.CONSUME(T.SenseWord);
    const sense = first.image === "maximize" ? "maximize" : "minimize";
    return { kind: "objective", sense, value: this.SUBRULE(this.expression), ...this.since(first) };
  });

  readonly constraint = this.RULE("constraint", (isLabelled?: boolean): Statement => {
    const first = this.LA(1);
    const label = this.OPTION({
      GATE: () => isLabelled === true,
      DEF: () => {
        const name = nameOf(this.CONSUME(T.Identifier));
        const bindings = this.OPTION2(() => this.SUBRULE(this.bindings));
        this.CONSUME(T.Colon);
        return { name, bindings };
      },
    });
    const sides = [this.SUBRULE(this.expression)];
    const relations = [this.CONSUME(T.Relation)];
    sides.push(this.SUBRULE2(this.expression));
    this.MANY(() => {
      relations.push(this.CONSUME2(T.Relation));
      sides.push(this.SUBRULE3(this.expression));
    });
    const relation = this.ACTION(() => commonRelation(relations));
    const bindings = label?.bindings ?? [];
    return { kind: "constraint", name: label?.name, bindings, sides, relation, ...this.since(first) };
  });

  readonly setting = this.RULE("setting", (): Statement => {
    const first = this.LA(1);
    const name = this.SUBRULE(this.key);
    return { kind: "option", name, value: this.SUBRULE(this.expression), ...this.since(first) };
  });
}
