import { DerivedMatrices } from "./budget";
import type { ModelDocument } from "./document";
import type { Finding } from "./finding";
import type { Expression } from "./syntax/tree";
import type { Constant } from "./values/value";

export interface Remembered {
  /** Stand for the names that the expression read: a number for a scalar, and otherwise the very value. */
  inputs: unknown[];
  value: Constant;
  warnings: Finding[];
}

/**
 * What one reading of a model leaves for the next, so that a costly constant that does not depend on a changed
 * `param` comes back as the same arrays. Keep it only while the data files and the arena stay the same.
 */
export class CompileMemo {
  document?: ModelDocument;
  /** By expression, and then by the values of the indices that it reads. */
  readonly results = new Map<Expression, Map<string, Remembered>>();
  readonly matrices = new DerivedMatrices();

  /** Forgets everything that was learnt from another text. */
  startOver(document: ModelDocument): void {
    this.document = document;
    this.results.clear();
  }

  recall(node: Expression, step: string, inputs: unknown[]): Remembered | undefined {
    const entry = this.results.get(node)?.get(step);
    return entry?.inputs.every((input, at) => input === inputs[at]) ? entry : undefined;
  }

  keep(node: Expression, step: string, entry: Remembered): void {
    this.results.set(node, (this.results.get(node) ?? new Map<string, Remembered>()).set(step, entry));
  }
}
