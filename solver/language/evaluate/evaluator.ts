import { OutOfMemoryError } from "../../linalg/heap";
import { LIMITS } from "../../model/limits";
import { sizeOf } from "../../model/problem";
import { type Budget, limitFault } from "../budget";
import type { ModelDocument } from "../document";
import { Fault, type Finding } from "../finding";
import type { CompileMemo } from "../memo";
import type { Declaration } from "../names";
import type { Expression, IndexBinding, Name, Span } from "../syntax/tree";
import { type Constant, entriesOf, isScalar, isVector, numberOf, scalar, type Value } from "../values/value";
import { describeShape, excerpt, formatNumber } from "../wording";
import { Dependencies } from "./dependencies";

/** Thrown once a fault has been reported, or on meeting a name whose declaration failed, so that nothing cascades. */
export const ABANDONED = new Error("The expression depends on a mistake that was already reported.");

/** A result of one step of a loop is kept for the next reading only if it took at least this much memory. */
const COSTLY_BYTES = 16_384;

export interface Family {
  kind: "family";
  /** By label, as in `3` or `1,2`. */
  members: Map<string, Value>;
}

/** Evaluates expressions in the scope of what has been declared so far, and collects what goes wrong. */
export class Evaluator {
  readonly findings: Finding[] = [];
  /** A declaration that failed is absent. */
  readonly values = new Map<Declaration, Value | Family>();
  private readonly dependencies: Dependencies;
  /** The indices in force, outermost first, each with its value and the tick at which it took that value. */
  private readonly indices = new Map<Declaration, { value: number; tick: number; stepsLeft: number }>();
  private readonly latest = new Map<Expression, { tick: number; value: Value }>();
  private clock = 0;

  constructor(
    readonly document: ModelDocument,
    readonly budget: Budget,
    private readonly compute: (node: Expression) => Value,
    private readonly memo?: CompileMemo,
  ) {
    this.dependencies = new Dependencies(document.meanings);
  }

  get isInLoop(): boolean {
    return this.indices.size > 0;
  }

  /** " (for k = 3)" inside a family or a sum, else nothing. */
  get circumstances(): string {
    const values = [...this.indices].map(([{ name }, { value }]) => `${name.text} = ${value}`);
    return values.length > 0 ? ` (for ${values.join(", ")})` : "";
  }

  textOf(span: Span): string {
    return excerpt(this.document.text, span);
  }

  /** Runs `work`. A fault in it is reported, on `span` unless it names its own, and abandons the caller too. */
  located<Result>(span: Span, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      const fault = error instanceof OutOfMemoryError ? new Fault("limit-exceeded", error.message) : error;
      if (!(fault instanceof Fault)) throw error;
      this.findings.push({ ...fault.at(span), message: fault.message + this.circumstances });
      throw ABANDONED;
    }
  }

  /** Like `located`, but the caller carries on, with no result. */
  attempt<Result>(span: Span, work: () => Result): Result | undefined {
    if (this.budget.isExhausted) return undefined;
    try {
      return this.located(span, work);
    } catch (error) {
      if (error === ABANDONED) return undefined;
      throw error;
    }
  }

  /** Tries every node before giving up, so that independent mistakes are all reported. */
  each<Result>(nodes: readonly Expression[], read: (node: Expression) => Result): Result[] {
    const results = nodes.map((node) => this.attempt(node, () => read(node)));
    if (results.every((result) => result !== undefined)) return results;
    throw ABANDONED;
  }

  /** Inside a loop, an expression is evaluated again only when an index that it reads has moved on. */
  evaluate(node: Expression): Value {
    if (!this.isInLoop || node.kind === "name") return this.evaluateAfresh(node);
    let tick = 0;
    for (const read of this.dependencies.of(node)) tick = Math.max(tick, this.indices.get(read)?.tick ?? 0);
    if (tick === this.clock) return this.evaluateAfresh(node);
    const latest = this.latest.get(node);
    if (latest?.tick === tick) return latest.value;
    const value = this.evaluateAfresh(node);
    this.latest.set(node, { tick, value });
    return value;
  }

  meaningOf(name: Name): Value | Family {
    const declaration = this.document.meanings.get(name);
    const value = declaration && this.values.get(declaration);
    if (!value) throw ABANDONED;
    return value;
  }

  /** `role` starts a sentence, as in "A size". */
  constant(node: Expression, role: string): Constant {
    const value = this.evaluate(node);
    if (value.kind === "constant") return value;
    throw new Fault("not-constant", `${role} must be a constant, but this depends on a variable.`, { span: node });
  }

  number(node: Expression, role: string): number {
    const value = this.constant(node, role);
    if (isScalar(value)) return numberOf(value);
    throw new Fault("shape-mismatch", `${role} must be a scalar, but this is ${describeShape(value.shape)}.`, {
      span: node,
    });
  }

  wholeNumber(node: Expression, role: string): number {
    return toWhole(this.number(node, role), role, node);
  }

  wholeNumbers(node: Expression, role: string): number[] | Float64Array {
    const value = this.constant(node, role);
    if (isScalar(value)) return [toWhole(numberOf(value), role, node)];
    if (!isVector(value)) {
      const message = `${role} must be a scalar or a vector, but this is ${describeShape(value.shape)}.`;
      throw new Fault("shape-mismatch", message, { span: node });
    }
    this.budget.spend(sizeOf(value.shape));
    const entries = entriesOf(value, this.budget);
    return entries.every(Number.isInteger) ? entries : entries.map((entry) => toWhole(entry, role, node));
  }

  /** A length: whole, within the limit, and at least `least`. */
  size(node: Expression, least: number): number {
    const size = this.wholeNumber(node, "A size");
    if (size < least)
      throw new Fault("bad-argument", `A size must be at least ${least}, but this is ${size}.`, { span: node });
    if (size <= LIMITS.dimension) return size;
    throw limitFault(`This size is ${formatNumber(size)}`, LIMITS.dimension, "", node);
  }

  /**
   * Calls `visit` with the label of each combination of the indices' values, or once if there are no indices. It
   * stops at the first fault, which is therefore reported once, on `span` if it has no place of its own.
   */
  forEachStep(bindings: readonly IndexBinding[], span: Span, visit: (label: string) => void): void {
    const declarations = bindings.flatMap((binding) => this.document.meanings.get(binding.name) ?? []);
    let steps = 0;
    const run = (level: number, label: string): void => {
      if (level === bindings.length) return this.located(span, () => visit(label));
      const [{ set }, declaration] = [bindings[level], declarations[level]];
      const values = this.located(set, () => this.wholeNumbers(set, "An index"));
      if (level === bindings.length - 1) steps += values.length;
      this.located(set, () => this.checkSteps(Math.max(steps, values.length), values.length));
      try {
        values.forEach((value, step) => {
          this.indices.set(declaration, { value, tick: ++this.clock, stepsLeft: values.length - step });
          this.values.set(declaration, scalar(value));
          this.located(set, () => this.budget.countEvaluation());
          run(level + 1, level === 0 ? `${value}` : `${label},${value}`);
        });
      } finally {
        this.indices.delete(declaration);
      }
    };
    run(0, "");
    if (!this.isInLoop) this.latest.clear();
  }

  /** Nested loops multiply. Taking every step to be like this one refuses a runaway nest before it has run. */
  private checkSteps(stepsSoFar: number, steps: number): void {
    if (stepsSoFar > LIMITS.familySize) {
      const what = `This family or sum has at least ${formatNumber(stepsSoFar)} steps`;
      throw limitFault(what, LIMITS.familySize, "Use a vector instead.");
    }
    let expected = steps;
    for (const { stepsLeft } of this.indices.values()) expected *= stepsLeft;
    this.budget.expectEvaluations(expected);
  }

  private evaluateAfresh(node: Expression): Value {
    const { budget, memo, findings } = this;
    const remembered = memo?.results.has(node) && memo.recall(node, this.stepOf(node), this.inputsOf(node));
    if (remembered) {
      findings.push(...remembered.warnings);
      return remembered.value;
    }
    const [bytesBefore, findingsBefore] = [budget.bytes, findings.length];
    const value = this.located(node, () => {
      budget.countEvaluation();
      return this.compute(node);
    });
    if (
      memo &&
      value.kind === "constant" &&
      node.kind !== "name" &&
      (!this.isInLoop || budget.bytes - bytesBefore >= COSTLY_BYTES)
    ) {
      memo.keep(node, this.stepOf(node), {
        inputs: this.inputsOf(node),
        value,
        warnings: findings.slice(findingsBefore),
      });
    }
    return value;
  }

  private stepOf(node: Expression): string {
    return this.dependencies
      .of(node)
      .map((read) => this.indices.get(read)?.value)
      .join();
  }

  private inputsOf(node: Expression): unknown[] {
    return this.dependencies.of(node).map((read) => {
      const value = this.values.get(read);
      if (value?.kind === "constant") return isScalar(value) ? numberOf(value) : value;
      // A constant can read no more of a variable than its shape.
      return value?.kind === "linear" ? String(value.shape) : value;
    });
  }
}

/** Forgives rounding, so that `0.1 * 30` is the whole number 3. */
function toWhole(value: number, role: string, span: Span): number {
  const whole = Math.round(value);
  if (Math.abs(value - whole) <= 4 * Number.EPSILON * Math.abs(whole)) return whole + 0;
  throw new Fault(
    "bad-argument",
    `${role} must be a whole number, but this is ${String(value).replace("Infinity", "inf")}.`,
    { span },
  );
}
