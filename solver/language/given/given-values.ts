import type { ModelDocument } from "../document";
import type { Evaluator } from "../evaluate/evaluator";
import { indexValues } from "../evaluate/numbers";
import { Fault, type Finding } from "../finding";
import { readNumbers, readTable, titleOf } from "../functions/data-files";
import { keyedBy, keyNames } from "../functions/load";
import { closestWord } from "../spelling";
import {
  bindingsOf,
  type Call,
  type ConstantStatement,
  type Expression,
  expressionsOf,
  nodesUnder,
} from "../syntax/tree";
import { tableFrom } from "../tables/keyed";
import type { Item, Table } from "../tables/table";
import { isFields, isList, NumberReader } from "./numbers";
import { tableOfRecords } from "./records";

type Kind = ConstantStatement["kind"];

const TABLE_FUNCTIONS = new Set(["table", "drop", "fill", "complete", "dummies", "labels"]);

function unknownName(kind: Kind, given: string, { declarations }: ModelDocument): Finding {
  const known = declarations.filter((each) => each.kind === kind).map(({ name }) => name.text);
  const declaration = declarations.find((each) => each.name.text === given && each.kind !== "index");
  const suggestion = closestWord(given, known);
  let advice =
    known.length > 0 ? `Its ${kind === "param" ? "params" : "data"} are ${known.join(", ")}.` : "It declares none.";
  if (suggestion) advice = `Did you mean ${suggestion}?`;
  if (declaration?.kind === "data") advice = "Declare it with param instead of data to override it.";
  const span = declaration?.name ?? { start: 0, end: 0 };
  return {
    code: kind === "param" ? "unknown-param" : "unknown-data",
    message: `The model has no ${kind} ${given}. ${advice}`,
    span,
  };
}

function tableCallIn({ value }: ConstantStatement): Call | undefined {
  return nodesUnder(value ? [value] : []).find(
    (node): node is Call => node.kind === "call" && node.name.text === "table",
  );
}

function keyOf(statement: ConstantStatement): Expression | undefined {
  return tableCallIn(statement)?.arguments.find(({ name }) => name?.text === "key")?.value;
}

/** Whether the model takes columns or labels from the name, which only a table can give. */
function isUsedAsTable({ name }: ConstantStatement, { statements, meanings }: ModelDocument): boolean {
  const isIt = (node: Expression | undefined): boolean => node?.kind === "name" && meanings.get(node)?.name === name;
  const roots = statements.flatMap((each) => [...bindingsOf(each).map(({ set }) => set), ...expressionsOf(each)]);
  return nodesUnder(roots).some(
    (node) =>
      (node.kind === "field" && isIt(node.operand)) ||
      (node.kind === "subscript" && isIt(node.operand) && node.subscripts.some(({ kind }) => kind === "string")) ||
      (node.kind === "call" && TABLE_FUNCTIONS.has(node.name.text) && isIt(node.arguments.at(0)?.value)),
  );
}

/** The `params` and `data` of a caller. Each replaces the declaration of its name, which is then not evaluated. */
export class GivenValues {
  private readonly values = new Map<string, unknown>();
  /** Names such as `A{3}` that no member has claimed so far. */
  private readonly unclaimed = new Set<string>();

  constructor(
    given: Record<Kind, Readonly<Record<string, unknown>>>,
    private readonly evaluator: Evaluator,
  ) {
    const { document, findings } = evaluator;
    for (const kind of ["data", "param"] as const) {
      for (const [written, value] of Object.entries(given[kind])) {
        const name = written.normalize();
        const family = kind === "data" ? name.replace(/\{.*\}$/s, "") : name;
        const isDeclared = document.declarations.some(
          (each) => each.name.text === family && (each.kind === kind || each.kind === "param"),
        );
        if (!isDeclared) findings.push(unknownName(kind, name, document));
        else this.values.set(name, value);
        if (isDeclared && family !== name) this.unclaimed.add(name);
      }
    }
  }

  /** Of the statement's member with this label, which is the `step`th from 0. Outside a family the label is empty. */
  valueOf(statement: ConstantStatement, label: string, step: number): Item | undefined {
    const family = statement.name.text;
    const name = label ? `${family}{${label}}` : family;
    this.unclaimed.delete(name);
    if (this.values.has(name)) return this.read(this.values.get(name), name, statement);
    if (!this.values.has(family)) return undefined;
    const all = this.values.get(family);
    if (isFields(all) && typeof all.path === "string") return this.read(all, name, statement);
    if (Array.isArray(all) && step < all.length) return this.read(all[step], name, statement);
    throw new Fault(
      "bad-data",
      `The data ${family} is a family, and nothing is given for ${name}. Give an array with one element for each member.`,
    );
  }

  /** They stay the same from one reading to the next only if what is given for the statement does. */
  standInsFor({ kind, name: { text } }: ConstantStatement): unknown[] {
    const standIns: unknown[] = [];
    for (const [name, value] of this.values) {
      // The array of a param may have been changed in place.
      if (name === text || name.startsWith(`${text}{`))
        standIns.push(name, kind === "param" && typeof value === "object" ? {} : value);
    }
    return standIns;
  }

  /** Call it after the family's last member, with their number. */
  finishFamily({ name, bindings }: ConstantStatement, count: number): void {
    const [all, stray] = [
      this.values.get(name.text),
      [...this.unclaimed].find((each) => each.startsWith(`${name.text}{`)),
    ];
    if (stray) throw new Fault("unknown-data", `The model has no data ${stray}.`, { span: name });
    if (bindings.length === 0 || !Array.isArray(all) || all.length === count) return;
    throw new Fault("bad-data", `The family ${name.text} has ${count} members, but ${all.length} are given.`, {
      span: name,
    });
  }

  private read(given: unknown, name: string, statement: ConstantStatement): Item {
    const { budget, memo } = this.evaluator;
    const { kind } = statement;
    if (kind === "param" && typeof given === "number" && !Number.isFinite(given)) {
      throw new Fault("not-finite", `The param ${name} must be a finite number, not ${given}.`, {
        span: statement.name,
      });
    }
    const convert = (): Item => {
      if (isFields(given) && typeof given.path === "string") return this.readFile(given.path, statement);
      if (kind === "param" || !isList(given) || !isFields(given[0]))
        return new NumberReader(`The ${kind} ${name}`, budget).read(given);
      return this.keyedAsDeclared(tableFrom(tableOfRecords(given, `The data ${name}`, budget), name), name, statement);
    };
    if (!memo) return convert();
    return kind === "param" ? memo.sameAsBefore(name, convert()) : memo.converted(name, given, convert);
  }

  private readFile(pattern: string, statement: ConstantStatement): Item {
    const { evaluator } = this;
    const path = statement.bindings.reduce(
      (text, { name }) => text.replaceAll(`{${name.text}}`, () => String(indexValues(name, evaluator)[0])),
      pattern,
    );
    const places = (): ConstantStatement["name"] => statement.name;
    if (!tableCallIn(statement) && !isUsedAsTable(statement, evaluator.document))
      return readNumbers({ path }, places, evaluator);
    const key = keyOf(statement);
    return this.keyedAsDeclared(
      readTable({ path, ...(key && { keys: keyNames(key, evaluator) }) }, places, evaluator),
      titleOf(path),
      statement,
    );
  }

  /** A table that replaces `table(…, key = …)` gets the same key, since the rest of the model goes by it. */
  private keyedAsDeclared(table: Table, title: string, statement: ConstantStatement): Table {
    const key = keyOf(statement);
    return key ? keyedBy(key, table, title, this.evaluator) : table;
  }
}
