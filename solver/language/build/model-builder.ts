import type { Output } from "../../model/output";
import { flatSize, type Objective, type Parameter, type Problem, sizeOf, type Variable } from "../../model/problem";
import type { ModelSymbol } from "../../model/symbol";
import { isAffine } from "../convexity/curvature";
import type { Evaluator, Family } from "../evaluate/evaluator";
import { forEachMember } from "../evaluate/for-each-step";
import { requireConstant } from "../evaluate/numbers";
import { Fault } from "../finding";
import type { GivenValues } from "../given/given-values";
import type {
  ConstantStatement,
  ConstraintStatement,
  LetStatement,
  ObjectiveStatement,
  Statement,
  VariableStatement,
} from "../syntax/tree";
import type { Item } from "../tables/table";
import { isScalar, numberOf } from "../values/value";
import { BuildMemo, type Contribution } from "./build-memo";
import { type DraftConstraint, readConstraints } from "./constraints";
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

function append<Element>(list: Element[], more: readonly Element[] = []): void {
  for (const element of more) list.push(element);
}

/** A sum by a column computes again on demand, on the budget of this reading, so it must not outlive that. */
function isOpen(value: Item | Family | undefined): boolean {
  if (value?.kind === "family") return [...value.members.values()].some(isOpen);
  return value !== undefined && value.kind !== "table" && value.open !== undefined;
}

/** Takes a model's statements in order, and then makes the problem of them. */
export class ModelBuilder {
  readonly symbols: ModelSymbol[] = [];
  private readonly variables: Variable[] = [];
  private readonly parameters: Parameter[] = [];
  private readonly outputs: Output[] = [];
  private readonly options: Options = { options: {}, optionRanges: {} };
  private readonly constraints: DraftConstraint[] = [];
  private rowCount = 0;
  private objective?: DraftObjective;
  private readonly memo: BuildMemo | undefined;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly given: GivenValues,
  ) {
    this.memo = evaluator.memo && BuildMemo.of(evaluator.document);
  }

  add(statement: Statement): void {
    const { evaluator } = this;
    const added = evaluator.attempt(statement, () => this.recallOrRead(statement));
    if (!added) return;
    const declaration = "name" in statement && statement.name && evaluator.document.meanings.get(statement.name);
    if (declaration && added.value) evaluator.values.set(declaration, added.value);
    if (added.symbol) this.symbols.push(added.symbol);
    append(this.variables, added.variables);
    append(this.parameters, added.parameters);
    append(this.outputs, added.outputs);
    append(this.constraints, added.constraints);
    for (const { body } of added.constraints ?? []) this.rowCount += sizeOf(body.shape);
    this.objective ??= added.objective;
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
      const used = [...(this.objective ? [this.objective.rest] : []), ...this.constraints.map(({ body }) => body)];
      const definitions = new Definitions(used, variables, evaluator);
      const drafts = this.constraints.map((draft) => {
        const [body, right] = [definitions.substitute(draft.body), draft.right && definitions.substitute(draft.right)];
        return body === draft.body && right === draft.right ? draft : { ...draft, body, right };
      });
      const objective = evaluator.attempt(this.objective?.statement ?? start, () => this.finishObjective(definitions));
      const constraints = packConstraints(drafts, evaluator, this.memo?.constraints);
      if (!objective) return undefined;
      const { options, optionRanges } = this.options;
      const problem: Problem = { file, variables, objective, constraints, parameters, options, optionRanges };
      if (outputs.length > 0) problem.outputs = outputs;
      return problem;
    });
  }

  private finishObjective(definitions: Definitions): Objective {
    const { evaluator, objective: draft, variables } = this;
    const finish = (): Objective => finishObjective(draft, variables, definitions, evaluator);
    const kept = this.memo?.objectives;
    return kept && draft && isAffine(draft.rest) ? kept.of(draft, [flatSize(variables)], finish) : finish();
  }

  /** A statement is evaluated again only if something that it reads has changed, or if it has something to report. */
  private recallOrRead(statement: Statement): Contribution {
    const { evaluator, memo } = this;
    if (!memo || statement.kind === "option") return this.read(statement);
    const inputs = memo.readsOf(statement).map((read) => evaluator.standInFor(read));
    if (statement.kind === "var") inputs.push(this.variables.length, flatSize(this.variables));
    if (statement.kind === "constraint") inputs.push(this.rowCount);
    if (statement.kind === "param" || statement.kind === "data") append(inputs, this.given.standInsFor(statement));
    const known = memo.contributions.recall(statement, inputs);
    if (known) return known;
    const findingsBefore = evaluator.findings.length;
    const added = this.read(statement);
    if (added.value) added.value = memo.steadied(statement, added.value);
    const isLasting = evaluator.findings.length === findingsBefore && !isOpen(added.value);
    return isLasting ? memo.contributions.keep(statement, inputs, added) : added;
  }

  private read(statement: Statement): Contribution {
    if (statement.kind === "param" || statement.kind === "data") return this.readConstants(statement);
    if (statement.kind === "let") return this.readOutputs(statement);
    if (statement.kind === "var") return this.readVariables(statement);
    if (statement.kind === "objective") return this.readObjective(statement);
    if (statement.kind === "constraint") return this.readConstraints(statement);
    if (statement.kind === "option") readOption(statement, this.options, this.evaluator);
    return {};
  }

  private readConstant({ kind, value }: ConstantStatement): Item | undefined {
    const { evaluator } = this;
    if (!value) return undefined;
    const item = kind === "data" ? evaluator.evaluateItem(value) : evaluator.evaluate(value);
    return item.kind === "table" ? item : requireConstant(item, value, kind === "data" ? "Data" : "A param");
  }

  private readConstants(statement: ConstantStatement): Contribution {
    const { evaluator, given } = this;
    const parameters: Parameter[] = [];
    let step = 0;
    const members = forEachMember(statement, statement.name.text, evaluator, (name, label) => {
      const item = given.valueOf(statement, label, step++) ?? this.readConstant(statement);
      if (!item) throw notGiven(statement, name);
      if (statement.kind === "param" && item.kind === "constant" && isScalar(item))
        parameters.push({ name, value: numberOf(item), range: evaluator.document.lines.rangeOf(statement) });
      return item;
    });
    given.finishFamily(statement, members.size);
    return declared(statement.name.text, members, { parameters });
  }

  private readVariables(statement: VariableStatement): Contribution {
    const { members, variables } = declareVariables(statement, this.variables, this.evaluator);
    return declared(statement.name.text, members, { variables });
  }

  private readOutputs(statement: LetStatement): Contribution {
    const { evaluator } = this;
    const range = evaluator.document.lines.rangeOf(statement);
    const outputs: Output[] = [];
    const members = forEachMember(statement, statement.name.text, evaluator, (name) => {
      const value = evaluator.evaluate(statement.value);
      evaluator.budget.reserveRecord();
      outputs.push(outputOf(name, value, range));
      return value;
    });
    return declared(statement.name.text, members, { outputs });
  }

  private readConstraints(statement: ConstraintStatement): Contribution {
    const { members, drafts } = readConstraints(statement, this.rowCount, this.evaluator);
    const symbol = statement.name && describeMembers(statement.name.text, members, statement.bindings.length > 0);
    if (symbol) symbol.isConstraint = true;
    return { constraints: drafts, symbol };
  }

  private readObjective(statement: ObjectiveStatement): Contribution {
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
    return { objective: readObjective(statement, this.evaluator) };
  }
}

/** Completes what a statement adds with the name that it declares. */
function declared(name: string, members: Map<string, Item>, added: Contribution): Contribution {
  added.value = members.get("") ?? { kind: "family", members };
  added.symbol = symbolOf(name, added.value);
  return added;
}
