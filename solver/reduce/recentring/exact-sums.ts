import { allowInterruption } from "../../linalg/interruption";
import { forEachEntry } from "../../model/matrix";
import type { Variable } from "../../model/problem";
import type { Expression } from "./quantities";

/** Splits a double into two halves whose products are exact (Dekker). */
const SPLITTER = 2 ** 27 + 1;

/** Sums of products in twice the precision, so that an offset cancels and leaves the digits below it. */
export class ExactSums {
  private readonly high: Float64Array;
  private readonly low: Float64Array;

  constructor(count: number) {
    [this.high, this.low] = [new Float64Array(count), new Float64Array(count)];
  }

  /** Σ parts at the flat vector x. */
  static of({ size, parts }: Pick<Expression, "size" | "parts">, variables: Variable[], x: Float64Array): ExactSums {
    const sums = new ExactSums(size);
    for (const { variable, scale, map } of parts) {
      const { offset } = variables[variable];
      allowInterruption();
      forEachEntry(map, (i, j, value) => sums.addProduct(i, scale * value, x[offset + j]));
    }
    return sums;
  }

  addProduct(index: number, a: number, b: number): void {
    const product = a * b;
    if (product === 0) return;
    const aHigh = SPLITTER * a - (SPLITTER * a - a);
    const bHigh = SPLITTER * b - (SPLITTER * b - b);
    const lost = aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
    const before = this.high[index];
    const sum = (this.high[index] = before + product);
    const added = sum - before;
    this.low[index] += before - (sum - added) + (product - added) + (lost || 0);
  }

  /** The sum with this index, plus a constant that may cancel it. */
  plus(index: number, constant: number): number {
    return this.high[index] + constant + this.low[index];
  }
}
