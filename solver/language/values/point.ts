import { atomOf } from "../../atoms/atoms";
import { evaluateAtom } from "../../atoms/results";
import { dense, forEachEntry } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import { Budget } from "../budget";
import { Fault } from "../finding";
import { gather } from "../tables/table";
import { applyToVector } from "./linear";
import { type Computed, computedUnder, operandsOf } from "./sources";
import { colsOf, entriesOf, rowsOf, type Source, type Value, type VariableSource } from "./value";

/** An answer meets its constraints only to about this share, so a square root may be asked of so small a negative. */
const ANSWER_ERROR = 1e-6;

function withoutTinyNegatives(entries: Float64Array): Float64Array {
  const floor = -ANSWER_ERROR * entries.reduce((largest, entry) => Math.max(largest, entry), 1);
  return entries.map((entry) => (entry < 0 && entry >= floor ? 0 : entry));
}

/** The numbers that expressions take at one point. */
class Point {
  private readonly budget = new Budget();
  private readonly results = new Map<Source, Float64Array>();

  constructor(
    private readonly entriesOfVariable: (variable: VariableSource) => Float64Array,
    private readonly isAnswer: boolean,
  ) {}

  evaluate(value: Value): Float64Array {
    for (const source of computedUnder([value]))
      this.results.set(
        source,
        this.orNothing(source, () => this.compute(source)),
      );
    return this.orNothing(value, () => this.entriesOf(value));
  }

  /** A singular matrix has no inverse, and an output is reported all the same. */
  private orNothing({ shape }: Source | Value, work: () => Float64Array): Float64Array {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return new Float64Array(sizeOf(shape)).fill(NaN);
    }
  }

  private compute(source: Computed): Float64Array {
    const operands = operandsOf(source);
    const entries = operands.map((operand) => this.entriesOf(operand));
    if (source.kind === "opaque") return source.compute(entries, this.budget);
    if (source.isSpectral && !entries.every((each) => each.every(Number.isFinite))) return Float64Array.of(NaN);
    const { function: call } = source;
    // The rules give x^3 no value below zero, to make it convex. A report has no such need.
    if (this.isAnswer && call.atom === "power" && Number.isInteger(call.number))
      return entries[0].map((entry) => entry ** (call.number ?? 1));
    const values = operands.map((operand, at) => {
      const isClipped = this.isAnswer && atomOf(call).domain?.(call, at) === "nonnegative";
      return dense(rowsOf(operand), colsOf(operand), isClipped ? withoutTinyNegatives(entries[at]) : entries[at]);
    });
    return evaluateAtom(call, values);
  }

  private entriesOfSource(source: Source): Float64Array {
    const entries =
      this.results.get(source) ?? (source.kind === "variable" ? this.entriesOfVariable(source) : undefined);
    if (!entries) throw new Error("A function's result was used before it was computed.");
    this.results.set(source, entries);
    return entries;
  }

  private entriesOf(value: Value): Float64Array {
    if (value.kind === "constant") return entriesOf(value, this.budget);
    const total = value.constant?.slice() ?? new Float64Array(sizeOf(value.shape));
    for (const { source, scale, map, columns } of value.parts) {
      if (scale === 0) continue;
      const whole = this.entriesOfSource(source);
      const entries = columns ? gather(whole, columns, new Float64Array(columns.length)) : whole;
      // Zero coefficients are skipped, so an entry that has no value spoils only the results that use it.
      if (map.kind === "kronecker" && entries.every(Number.isFinite))
        applyToVector(map, entries, this.budget).forEach((entry, i) => (total[i] += scale * entry));
      else forEachEntry(map, (i, j, coefficient) => (total[i] += scale * coefficient * entries[j]));
    }
    return total;
  }
}

/** The entries of any expression, convex or not, given those of its variables. One with no value is NaN or infinite. */
export function entriesAt(
  value: Value,
  entriesOfVariable: (variable: VariableSource) => Float64Array,
  { isAnswer = false } = {},
): Float64Array {
  return new Point(entriesOfVariable, isAnswer).evaluate(value);
}
