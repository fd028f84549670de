import { equalMaps } from "../model/algebra/compare";
import { DerivedMatrices } from "./budget";
import type { ModelDocument } from "./document";
import type { Finding } from "./finding";
import type { Declaration } from "./names";
import type { Expression } from "./syntax/tree";
import type { Item } from "./tables/table";

export interface Remembered {
  /** Stand for the names that the expression read: a number for a scalar, and otherwise the very value. */
  inputs: unknown[];
  value: Item;
  warnings: Finding[];
}

/**
 * What one reading of a model leaves for the next, so that whatever does not depend on a changed `param` comes back
 * as the same arrays. Keep it only while the data files and the arena stay the same.
 */
export class CompileMemo {
  document?: ModelDocument;
  /** By expression, and then by the values of the indices that it reads. */
  readonly results = new Map<Expression, Map<string, Remembered>>();
  readonly reads = new Map<Expression, Declaration[]>();
  /** By name: what the caller handed over, and what was made of it. */
  private readonly given = new Map<string, { source?: unknown; value: Item }>();
  readonly matrices = new DerivedMatrices(true);

  /** Forgets everything that was learnt from another text. */
  startOver(document: ModelDocument): void {
    this.document = document;
    this.results.clear();
    this.reads.clear();
    this.given.clear();
  }

  /** Data that is handed over again as the same object is taken to be unchanged. */
  converted(name: string, source: unknown, convert: () => Item): Item {
    const known = this.given.get(name);
    const value = known && known.source === source ? known.value : convert();
    this.given.set(name, { source, value });
    return value;
  }

  /** A param that has the same numbers as last time is the same value, so what follows from it is remembered. */
  sameAsBefore(name: string, value: Item): Item {
    const known = this.given.get(name)?.value;
    const isSame = known?.kind === "constant" && value.kind === "constant" && equalMaps(known.stored, value.stored);
    if (isSame) return known;
    this.given.set(name, { value });
    return value;
  }

  recall(node: Expression, step: string): Remembered | undefined {
    return this.results.get(node)?.get(step);
  }

  keep(node: Expression, step: string, entry: Remembered): void {
    this.results.set(node, (this.results.get(node) ?? new Map<string, Remembered>()).set(step, entry));
  }
}
