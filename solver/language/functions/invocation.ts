import type { Budget } from "../budget";
import type { Evaluator } from "../evaluate/evaluator";
import { constantAt } from "../evaluate/numbers";
import { Fault } from "../finding";
import type { Call, Expression } from "../syntax/tree";
import { type Constant, requireFinite, type Value } from "../values/value";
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

  /** Finite. */
  value(parameter: string): Value {
    const value = this.evaluator.evaluate(this.node(parameter));
    requireFinite(value, this.node(parameter));
    return value;
  }

  /** Finite. */
  constant(parameter: string): Constant {
    const constant = constantAt(this.node(parameter), this.roleOf(parameter), this.evaluator);
    requireFinite(constant, this.node(parameter));
    return constant;
  }

  roleOf(parameter: string): string {
    return `The argument ${this.matched.arguments.size > 1 ? `${parameter} ` : ""}of ${this.name}`;
  }

  fault(code: string, parameter: string, message: string): Fault {
    return new Fault(code, message, { span: this.node(parameter) });
  }
}

export type Implementation = (invocation: Invocation) => Value;
