import { OutOfMemoryError } from "../../linalg/heap";
import type { DataSource } from "../../model/data-source";
import type { Budget } from "../budget";
import type { FactSheet } from "../convexity/facts";
import type { ModelDocument } from "../document";
import { Fault, type Finding } from "../finding";
import { bare } from "../labels/attach";
import type { CompileMemo } from "../memo";
import type { Declaration } from "../names";
import type { MemberShare } from "../sharing/member-share";
import type { Expression, Name, Span } from "../syntax/tree";
import { numbersOf } from "../tables/numbers";
import { type Item, singleText } from "../tables/table";
import { isScalar, numberOf, type Value } from "../values/value";
import { excerpt } from "../wording";
import { ABANDONED } from "./abandoned";
import { Loops } from "./loops";

/** A result of one step of a loop is kept for the next reading only if it took at least this much memory. */
const COSTLY_BYTES = 16_384;

export interface Family {
  kind: "family";
  /** By label, as in `3`, `1,2` or `iron`. */
  members: Map<string, Item>;
}

/** A member's label, with one more index. */
export function labelWith(label: string, index: number | string): string {
  return label === "" ? String(index) : `${label},${index}`;
}

/** Evaluates expressions in the scope of what has been declared so far, and collects what goes wrong. */
export class Evaluator {
  readonly findings: Finding[] = [];
  /** A declaration that failed is absent. */
  readonly values = new Map<Declaration, Item | Family>();
  readonly loops: Loops;
  /** How many errors of convexity have been worded so far. */
  explanations = 0;

  constructor(
    readonly document: ModelDocument,
    readonly data: DataSource,
    readonly budget: Budget,
    /** Gives the value of one node, calling back for those of its children. */
    private readonly compute: (node: Expression, evaluator: Evaluator) => Item,
    readonly memo?: CompileMemo,
    private readonly facts?: FactSheet,
    readonly share?: MemberShare,
  ) {
    this.loops = new Loops(document.meanings, memo?.reads);
  }

  textOf(span: Span): string {
    return excerpt(this.document.text, span);
  }

  /** Reports a fault, on `span` unless it has a place of its own. Returns what to throw in its stead. */
  abandon(error: unknown, span: Span): unknown {
    const fault = error instanceof OutOfMemoryError ? new Fault("limit-exceeded", error.message) : error;
    if (!(fault instanceof Fault)) return error;
    this.findings.push(this.withCircumstances(fault.at(span)));
    return ABANDONED;
  }

  /** Inside a family or a sum, the first sentence also says at which step. */
  withCircumstances(finding: Finding): Finding {
    if (!this.loops.isRunning) return finding;
    return { ...finding, message: finding.message.replace(/(?=\.(?: |$))/, () => this.loops.circumstances) };
  }

  /** Runs `work`. A fault in it is reported, and abandons the caller too. */
  located<Result>(span: Span, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw this.abandon(error, span);
    }
  }

  /** Like `located`, but the caller carries on, with no result. */
  attempt<Result>(span: Span, work: () => Result): Result | undefined {
    if (this.budget.isExhausted) return undefined;
    try {
      return work();
    } catch (error) {
      if (this.abandon(error, span) === ABANDONED) return undefined;
      throw error;
    }
  }

  /** Tries every node before giving up, so that independent mistakes are all reported. */
  each<Result>(nodes: readonly Expression[], read: (node: Expression, at: number) => Result): Result[] {
    const results = nodes.map((node, at) => this.attempt(node, () => read(node, at)));
    if (results.every((result) => result !== undefined)) return results;
    throw ABANDONED;
  }

  /** `each` for plain values. It is on the path of every nested expression, so it spends just one stack frame. */
  evaluateItems(nodes: readonly Expression[]): Item[] {
    const values: Item[] = [];
    for (const node of nodes) {
      try {
        values.push(this.evaluateItem(node));
      } catch (error) {
        if (error !== ABANDONED || this.budget.isExhausted) throw error;
      }
    }
    if (values.length < nodes.length) throw ABANDONED;
    return values;
  }

  evaluateAll(nodes: readonly Expression[]): Value[] {
    const items = this.evaluateItems(nodes);
    if (items.every((item) => item.kind !== "table")) return items;
    return this.each(nodes, (node, at) => this.numbersIn(items[at], node));
  }

  /** A table turns into numbers here, and any text or empty cell in it is reported on the expression. */
  numbersIn(item: Item, node: Expression): Value {
    if (item.kind !== "table") return item;
    const numbers = this.located(node, () => numbersOf(item, this.budget));
    this.note(node, numbers);
    return numbers;
  }

  evaluate(node: Expression): Value {
    return this.numbersIn(this.evaluateItem(node), node);
  }

  /** Inside a loop, an expression is evaluated again only when an index that it reads has moved on. */
  evaluateItem(node: Expression): Item {
    const { budget, loops } = this;
    const isReusable = node.kind !== "name";
    const known = isReusable && (loops.recall(node) ?? this.recall(node));
    if (known) return known;
    const bytesBefore = budget.bytes;
    const findingsBefore = this.findings.length;
    let value: Item;
    try {
      budget.countEvaluation();
      value = this.compute(node, this);
    } catch (error) {
      throw this.abandon(error, node);
    }
    this.note(node, value);
    if (isReusable && loops.isRunning) loops.keep(node, value);
    const isWorthKeeping = isReusable && (!loops.isRunning || budget.bytes - bytesBefore >= COSTLY_BYTES);
    // A sum by a column computes again on demand, on the budget of this reading, so it must not outlive that.
    if (this.memo && isWorthKeeping && (value.kind === "table" || !value.open)) {
      const warnings = this.findings.slice(findingsBefore);
      this.memo.keep(node, this.stepOf(node), { inputs: this.inputsOf(node, value), value, warnings });
    }
    return value;
  }

  /** Tells an editor of an expression's value. */
  note(node: Span, item: Item): void {
    this.facts?.note(node, item, () => this.loops.circumstances);
  }

  meaningOf(name: Name): Item | Family {
    const declaration = this.document.meanings.get(name);
    const value = declaration && this.values.get(declaration);
    if (!value) throw ABANDONED;
    return value;
  }

  /** Stays the same from one reading to the next only if the declaration's value does. */
  standInFor(declaration: Declaration): unknown {
    const value = this.values.get(declaration);
    if (value?.kind === "constant") return isScalar(value) && bare(value) === value ? numberOf(value) : value;
    return value?.kind === "table" && declaration.kind === "index" ? singleText(value) : value;
  }

  private recall(node: Expression): Item | undefined {
    const remembered = this.memo?.results.has(node) ? this.memo.recall(node, this.stepOf(node)) : undefined;
    if (!remembered) return undefined;
    const { inputs, value, warnings } = remembered;
    if (this.inputsOf(node, value).some((input, at) => input !== inputs[at])) return undefined;
    for (const warning of warnings) this.findings.push(warning);
    return value;
  }

  private stepOf(node: Expression): string {
    return this.loops
      .indicesOf(node)
      .map(({ value }) => value)
      .join();
  }

  private inputsOf(node: Expression, result: Item): unknown[] {
    return this.loops.readsOf(node).map((read) => {
      const value = this.values.get(read);
      // A constant can read no more of a variable than its shape and its labels.
      const showsOnlyShape = result.kind !== "linear" && value?.kind === "linear" && !value.axes;
      return showsOnlyShape ? String(value.shape) : this.standInFor(read);
    });
  }
}
