import type { Output } from "../../model/output";
import type { Parameter, Problem, Variable } from "../../model/problem";
import type { ModelSymbol } from "../../model/symbol";
import type { Evaluator, Family } from "../evaluate/evaluator";
import { forEachMember } from "../evaluate/for-each-step";
import { requireConstant } from "../evaluate/numbers";
import { Fault } from "../finding";
import type { GivenValues } from "../given/given-values";
import type { ConstantStatement, LetStatement, Name, ObjectiveStatement, Statement } from "../syntax/tree";
import type { Item } from "../tables/table";
import { isScalar, numberOf } from "../values/value";
import { ConstraintList } from "./constraints";
import { Definitions } from "./definitions";
import { type DraftObjective, finishObjective, readObjective } from "./objective";
import { type Options, readOption } from "./options";
import { outputOf } from "./outputs";
import { packConstraints } from "./pack-constraints";
import { describeMembers, symbolOf } from "./symbols";
import { declareVariables } from "./variables";

function notGiven({ kind, name }: ConstantStatement, member: string): Fault {
  const flag = kind === "data" ? `--data ${name.text}=FILE` : `--param ${name.text}=VALUE`;
  const message = `The ${kind} ${member} has no value. Write one after =, or give it with ${flag} or the library's ${kind === "data" ? "data" : "params"} option.`;
  return new Fault("missing-data", message, { span: name });
}

/** Takes a model's statements in order, and then makes the problem of them. */
export class ModelBuilder {
  readonly symbols: ModelSymbol[] = [];
  private readonly variables: Variable[] = [];
  private readonly parameters: Parameter[] = [];
  private readonly outputs: Output[] = [];
  private readonly options: Options = { options: {}, optionRanges: {} };
  private readonly constraints: ConstraintList;
  private objective?: DraftObjective;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly given: GivenValues,
  ) {
    this.constraints = new ConstraintList(evaluator);
  }

  add(statement: Statement): void {
    const { evaluator } = this;
    evaluator.attempt(statement, () => {
      if (statement.kind === "param" || statement.kind === "data") this.addConstant(statement);
      else if (statement.kind === "let") this.addOutput(statement);
      else if (statement.kind === "var")
        this.define(statement.name, declareVariables(statement, this.variables, evaluator));
      else if (statement.kind === "objective") this.addObjective(statement);
      else if (statement.kind === "option") readOption(statement, this.options, evaluator);
      else if (statement.kind === "constraint") {
        const members = this.constraints.add(statement);
        const symbol = statement.name && describeMembers(statement.name.text, members, statement.bindings.length > 0);
        if (symbol) this.symbols.push({ ...symbol, isConstraint: true });
      }
    });
  }

  /** Call it only on a model with no errors so far. It may still find some. */
  finish(file: string): Problem | undefined {
    const { evaluator, variables, parameters, outputs } = this;
    const start = { start: 0, end: 0 };
    if (variables.length === 0 && !evaluator.share) {
      const message = "The model has no variables. Declare one, as in var x[3].";
      evaluator.findings.push({ code: "no-variables", message, span: this.objective?.statement ?? start });
      return undefined;
    }
    return evaluator.attempt(this.objective?.statement ?? start, () => {
      const { drafts } = this.constraints;
      const used = [...(this.objective ? [this.objective.rest] : []), ...drafts.map(({ body }) => body)];
      const definitions = new Definitions(used, variables, evaluator);
      for (const draft of drafts) {
        draft.body = definitions.substitute(draft.body);
        draft.right &&= definitions.substitute(draft.right);
      }
      const objective = evaluator.attempt(this.objective?.statement ?? start, () =>
        finishObjective(this.objective, variables, definitions, evaluator),
      );
      const constraints = packConstraints(drafts, evaluator);
      return (
        objective && {
          file,
          variables,
          objective,
          constraints,
          parameters,
          ...(outputs.length > 0 && { outputs }),
          ...this.options,
        }
      );
    });
  }

  private define(name: Name, members: Map<string, Item>): void {
    const value: Item | Family = members.get("") ?? { kind: "family", members };
    const declaration = this.evaluator.document.meanings.get(name);
    if (declaration) this.evaluator.values.set(declaration, value);
    this.symbols.push(symbolOf(name.text, value));
  }

  private readConstant({ kind, value }: ConstantStatement): Item | undefined {
    const { evaluator } = this;
    if (!value) return undefined;
    const item = kind === "data" ? evaluator.evaluateItem(value) : evaluator.evaluate(value);
    return item.kind === "table" ? item : requireConstant(item, value, kind === "data" ? "Data" : "A param");
  }

  private addConstant(statement: ConstantStatement): void {
    const { evaluator, given } = this;
    let step = 0;
    const members = forEachMember(statement, statement.name.text, evaluator, (name, label) => {
      const item = given.valueOf(statement, label, step++) ?? this.readConstant(statement);
      if (!item) throw notGiven(statement, name);
      if (statement.kind === "param" && item.kind === "constant" && isScalar(item))
        this.parameters.push({ name, value: numberOf(item), range: evaluator.document.lines.rangeOf(statement) });
      return item;
    });
    given.finishFamily(statement, members.size);
    this.define(statement.name, members);
  }

  private addOutput(statement: LetStatement): void {
    const { evaluator } = this;
    const range = evaluator.document.lines.rangeOf(statement);
    const members = forEachMember(statement, statement.name.text, evaluator, (name) => {
      const value = evaluator.evaluate(statement.value);
      evaluator.budget.reserveRecord();
      this.outputs.push(outputOf(name, value, range));
      return value;
    });
    this.define(statement.name, members);
  }

  private addObjective(statement: ObjectiveStatement): void {
    const first = this.objective?.statement;
    if (first) {
      const span = { start: statement.start, end: statement.start + statement.sense.length };
      const message = "A model has at most one objective. Add the terms to the first one.";
      this.evaluator.findings.push({
        code: "duplicate-objective",
        message,
        span,
        related: { message: "The first objective.", span: first },
      });
    }
    const draft = readObjective(statement, this.evaluator);
    this.objective ??= draft;
  }
}
