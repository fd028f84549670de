import type { Budget } from "../budget";
import type { Evaluator } from "../evaluate/evaluator";
import { constantAt, wholeNumber } from "../evaluate/numbers";
import { Fault } from "../finding";
import type { Dimension } from "../labels/axis";
import { squared } from "../labels/match";
import type { Call, Expression } from "../syntax/tree";
import type { Item } from "../tables/table";
import { colsOf, type Constant, requireFinite, rowsOf, type Value } from "../values/value";
import { describeShape } from "../wording";
import type { MatchedCall } from "./match-arguments";

/** One call, as a function's implementation sees it. Arguments go by their names in the catalog. */
export class Invocation {
  readonly budget: Budget;
  readonly name: string;

  constructor(
    readonly call: Call,
    private readonly matched: MatchedCall,
    readonly evaluator: Evaluator,
  ) {
    this.budget = evaluator.budget;
    this.name = matched.name;
  }

  has(parameter: string): boolean {
    return this.matched.arguments.has(parameter);
  }

  /** The call itself stands in for an argument that was left out. */
  node(parameter: string): Expression {
    return this.matched.arguments.get(parameter) ?? this.call;
  }

  /** A table is left as it is, text and gaps included. */
  item(parameter: string): Item {
    return this.evaluator.evaluateItem(this.node(parameter));
  }

  /** Finite. */
  value(parameter: string): Value {
    const value = this.evaluator.evaluate(this.node(parameter));
    requireFinite(value, this.node(parameter));
    return value;
  }

  /** Finite, unless it may not be. */
  constant(parameter: string, { mayBeInfinite = false } = {}): Constant {
    const constant = constantAt(this.node(parameter), this.roleOf(parameter), this.evaluator);
    if (!mayBeInfinite) requireFinite(constant, this.node(parameter));
    return constant;
  }

  /** Finite, with its columns in the order of its rows if both have the same labels. */
  square(parameter: string): Value {
    const value = squared(this.value(parameter), this.budget);
    if (rowsOf(value) === colsOf(value)) return value;
    const message = `${this.name} takes a square matrix, but this is ${describeShape(value.shape)}.`;
    throw this.fault("shape-mismatch", parameter, message);
  }

  flag(parameter: string): boolean {
    const node = this.node(parameter);
    if (node.kind === "boolean") return node.value;
    throw this.fault("bad-argument", parameter, `${parameter} is true or false.`);
  }

  /** What `dims` says, counted from 0, if it is given. */
  dimension(): Dimension | undefined {
    if (!this.has("dims")) return undefined;
    const dims = wholeNumber(this.node("dims"), "dims", this.evaluator);
    if (dims === 1 || dims === 2) return dims === 1 ? 0 : 1;
    throw this.fault(
      "bad-argument",
      "dims",
      `dims is 1 for down each column, or 2 for along each row, but this is ${dims}.`,
    );
  }

  roleOf(parameter: string): string {
    return `The argument ${this.matched.arguments.size > 1 ? `${parameter} ` : ""}of ${this.name}`;
  }

  fault(code: string, parameter: string, message: string): Fault {
    return new Fault(code, message, { span: this.node(parameter) });
  }
}

export type Implementation = (invocation: Invocation) => Item;
