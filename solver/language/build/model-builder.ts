import type { ModelSymbol, Parameter, Problem, Shape, Variable } from "../../model/problem";
import type { Evaluator, Family } from "../evaluate/evaluator";
import { constantAt, numberAt } from "../evaluate/numbers";
import type { ConstantStatement, Name, ObjectiveStatement, Statement } from "../syntax/tree";
import { isScalar, numberOf, scalar, type Value } from "../values/value";
import { ConstraintList } from "./constraints";
import { type DraftObjective, finishObjective, readObjective } from "./objective";
import { type Options, readOption } from "./options";
import { packConstraints } from "./pack-constraints";
import { declareVariables } from "./variables";

function describeMembers(name: string, shapes: Shape[], isFamily: boolean): ModelSymbol {
  const [first] = shapes;
  const isUniform = shapes.length > 0 && shapes.every((shape) => shape[0] === first[0] && shape[1] === first[1]);
  return { name, ...(isUniform && { shape: first }), ...(isFamily && { members: shapes.length }) };
}

function symbolOf(name: string, value: Value | Family): ModelSymbol {
  if (value.kind === "family")
    return describeMembers(
      name,
      Array.from(value.members.values(), ({ shape }) => shape),
      true,
    );
  return { name, shape: value.shape, ...(value.kind === "constant" && isScalar(value) && { value: numberOf(value) }) };
}

/** Takes a model's statements in order, and then makes the problem of them. */
export class ModelBuilder {
  readonly symbols: ModelSymbol[] = [];
  private readonly variables: Variable[] = [];
  private readonly parameters: Parameter[] = [];
  private readonly options: Options = { options: {}, optionRanges: {} };
  private readonly constraints: ConstraintList;
  private objective?: DraftObjective;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly overrides: ReadonlyMap<string, number>,
  ) {
    this.constraints = new ConstraintList(evaluator);
  }

  add(statement: Statement): void {
    const { evaluator } = this;
    evaluator.attempt(statement, () => {
      if (statement.kind === "param") this.addParameter(statement);
      else if (statement.kind === "data") this.addData(statement);
      else if (statement.kind === "var")
        this.define(statement.name, declareVariables(statement, this.variables, evaluator));
      else if (statement.kind === "objective") this.addObjective(statement);
      else if (statement.kind === "option") readOption(statement, this.options, evaluator);
      else if (statement.kind === "constraint") {
        const shapes = this.constraints.add(statement);
        const symbol = statement.name && describeMembers(statement.name.text, shapes, statement.bindings.length > 0);
        if (symbol) this.symbols.push({ ...symbol, isConstraint: true });
      }
    });
  }

  /** Call it only on a model with no errors so far. It may still find some. */
  finish(file: string): Problem | undefined {
    const { evaluator, variables, parameters } = this;
    const start = { start: 0, end: 0 };
    if (variables.length === 0) {
      const message = "The model has no variables. Declare one, as in var x[3].";
      evaluator.findings.push({ code: "no-variables", message, span: this.objective?.statement ?? start });
      return undefined;
    }
    const objective = evaluator.attempt(this.objective?.statement ?? start, () =>
      finishObjective(this.objective, variables, evaluator),
    );
    const constraints = packConstraints(this.constraints.drafts, evaluator);
    return objective && { file, variables, objective, constraints, parameters, ...this.options };
  }

  private define(name: Name, value: Value | Family): void {
    const declaration = this.evaluator.document.meanings.get(name);
    if (declaration) this.evaluator.values.set(declaration, value);
    this.symbols.push(symbolOf(name.text, value));
  }

  private addParameter(statement: ConstantStatement): void {
    const { evaluator } = this;
    const written = numberAt(statement.value, "A param", evaluator);
    const value = this.overrides.get(statement.name.text) ?? written;
    this.parameters.push({ name: statement.name.text, value, range: evaluator.document.lines.rangeOf(statement) });
    this.define(statement.name, scalar(value));
  }

  private addData({ name, value }: ConstantStatement): void {
    this.define(name, constantAt(value, "Data", this.evaluator));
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
