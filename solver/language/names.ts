import { isSettingKey, SETTINGS } from "../model/settings";
import type { Finding } from "./finding";
import { isFunctionName, signatureOf } from "./functions/catalog";
import { matchArguments, type MatchedCall } from "./functions/match-arguments";
import { closestWord, withSuggestion } from "./spelling";
import * as tree from "./syntax/tree";
import type {
  BrokenStatement,
  Call,
  Expression,
  IndexBinding,
  Name,
  OptionStatement,
  Span,
  Statement,
} from "./syntax/tree";

export interface Declaration {
  kind: "param" | "data" | "var" | "let" | "index" | "constraint";
  name: Name;
  statement: Statement;
  /** Where the name can be used. An index never outlives its statement, whatever the end of its scope. */
  scope: Span;
  /** For an index, the values that it runs over. */
  set?: Expression;
}

export interface Names {
  /** In the order of the text. */
  declarations: Declaration[];
  /** What each name in the tree stands for, declaring names included. */
  meanings: Map<Name, Declaration>;
  /** The calls whose function and arguments are in order. */
  calls: Map<Call, MatchedCall>;
  findings: Finding[];
}

/** Looking for a near miss reads every name, so a file full of mistakes gets suggestions only for its first ones. */
const MOST_SUGGESTIONS = 100;

const FOREIGN_WORDS = new Map([
  ["end", "For the last index, write rows(x) or cols(X)."],
  ["nan", "NaN is not allowed in a model."],
  ["infinity", "Infinity is written inf."],
  ["inf", "Infinity is written inf."],
]);

/** Whether an option's value is a word for the setting, as opposed to an expression of declared names. */
export function isBareWord({ name, value }: OptionStatement, isDeclared: (name: Name) => boolean): boolean {
  if (!isSettingKey(name.text) || !SETTINGS[name.text].numbers) return true;
  return value.kind === "name" && (SETTINGS[name.text].words.includes(value.text) || !isDeclared(value));
}

class Resolver {
  readonly names: Names = { declarations: [], meanings: new Map(), calls: new Map(), findings: [] };
  private readonly values = new Map<string, Declaration>();
  /** Constraints are never used in expressions, so `budget: sum(w) <= budget` is no clash. */
  private readonly constraints = new Map<string, Declaration>();
  /** Innermost last. An index may hide another name. */
  private readonly indices: Declaration[] = [];
  private readonly unknown: { name: Name; indices: string[] }[] = [];

  constructor(statements: readonly Statement[]) {
    for (const statement of statements) {
      if (statement.kind === "broken") this.readBroken(statement);
      else this.read(statement);
      this.indices.length = 0;
      const kind = statement.kind === "broken" ? statement.intended : statement.kind;
      const name = "name" in statement ? statement.name : undefined;
      if (name && kind && kind !== "option" && kind !== "objective" && kind !== "section") {
        this.declare({ kind, name, statement, scope: { start: statement.end, end: Infinity } });
      }
    }
    this.unknown.forEach(({ name, indices }, at) => this.reportUnknown(name, indices, at < MOST_SUGGESTIONS));
    this.names.declarations.sort((a, b) => a.name.start - b.name.start);
  }

  private lookUp({ text }: Name): Declaration | undefined {
    return this.indices.findLast((index) => index.name.text === text) ?? this.values.get(text);
  }

  private record(declaration: Declaration): Declaration {
    this.names.declarations.push(declaration);
    this.names.meanings.set(declaration.name, declaration);
    return declaration;
  }

  private declare(declaration: Declaration): void {
    const table = declaration.kind === "constraint" ? this.constraints : this.values;
    const earlier = table.get(declaration.name.text);
    if (earlier && declaration.statement.kind !== "broken") this.reportDuplicate(declaration.name, earlier.name);
    // Later lines were most likely written with the later declaration in mind.
    table.set(declaration.name.text, this.record(declaration));
  }

  private read(statement: Statement): void {
    if (statement.kind === "option" && isBareWord(statement, (name) => this.values.has(name.text))) return;
    this.bind(tree.bindingsOf(statement), statement, Infinity);
    for (const expression of tree.expressionsOf(statement)) this.visit(expression, statement);
  }

  /** Reports nothing: the statement already has its error. */
  private readBroken(statement: BrokenStatement): void {
    const indices = statement.indices.map(({ name, scope }) => this.record({ kind: "index", name, statement, scope }));
    for (const use of statement.uses) {
      const covers = ({ name, scope }: Declaration): boolean =>
        name.text === use.text && scope.start <= use.start && use.end <= scope.end;
      const meaning = indices.findLast(covers) ?? this.values.get(use.text);
      if (meaning) this.names.meanings.set(use, meaning);
    }
  }

  private bind(bindings: readonly IndexBinding[], statement: Statement, end: number): void {
    const first = this.indices.length;
    for (const { name, set } of bindings) {
      this.visit(set, statement);
      const twin = this.indices.find((index, at) => at >= first && index.name.text === name.text);
      if (twin) this.reportDuplicate(name, twin.name);
      this.indices.push(this.record({ kind: "index", name, statement, set, scope: { start: set.end, end } }));
    }
  }

  private visit(node: Expression, statement: Statement): void {
    if (node.kind === "name") {
      const meaning = this.lookUp(node);
      if (meaning) this.names.meanings.set(node, meaning);
      else this.unknown.push({ name: node, indices: this.indices.map((index) => index.name.text) });
    } else if (node.kind === "indexed-sum") {
      this.bind(node.bindings, statement, node.end);
      this.visit(node.body, statement);
      this.indices.length -= node.bindings.length;
    } else {
      if (node.kind === "call") this.match(node);
      for (const child of tree.childrenOf(node)) this.visit(child, statement);
    }
  }

  private match(call: Call): void {
    const outcome = matchArguments(call, this.lookUp(call.name) !== undefined);
    if ("code" in outcome) this.names.findings.push(outcome);
    else this.names.calls.set(call, outcome);
  }

  private reportDuplicate(name: Name, earlier: Name): void {
    const related = { message: "The first declaration.", span: earlier };
    const message = `${name.text} is already declared. Choose another name.`;
    this.names.findings.push({ code: "duplicate-name", message, span: name, related });
  }

  private reportUnknown(name: Name, indices: string[], suggests: boolean): void {
    const { text } = name;
    const finding = { code: "unknown-name", message: `${text} is not declared.`, span: name };
    const later = this.values.get(text);
    if (later) {
      const message = `${text} is used before its declaration is complete. Declare it on an earlier line.`;
      this.names.findings.push({ ...finding, message, related: { message: "The declaration.", span: later.name } });
      this.names.meanings.set(name, later);
      return;
    }
    let advice = FOREIGN_WORDS.get(text.toLowerCase());
    if (isFunctionName(text)) advice = `To call the function, write ${signatureOf(text)}.`;
    if (this.constraints.has(text)) advice = "A constraint has that name, but it cannot be used as a value.";
    const visible = (): string[] =>
      [...this.values.values()].filter(({ scope }) => scope.start <= name.start).map((each) => each.name.text);
    const suggestion = suggests ? closestWord(text, [...indices, ...visible()]) : undefined;
    this.names.findings.push(withSuggestion(finding, suggestion, advice ?? "Declare it with param, data or var."));
  }
}

/** Ties each name to its declaration and each call to its function, without evaluating anything. */
export function resolveNames(statements: readonly Statement[]): Names {
  return new Resolver(statements).names;
}
