import { type Shape, sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { combineEntries, mapEntries, spread } from "./entrywise";
import { broadcastLinear } from "./linear";
import * as V from "./value";
import type { Constant, Part, Value } from "./value";

function describeAdding(first: string, second: string): string {
  return `add ${first} and ${second}`;
}

function describeSubtracting(first: string, second: string): string {
  return `subtract ${second} from ${first}`;
}

/** A running sum. Each summand costs its own size, however many came before it. */
export class Total {
  private shape: Shape = V.SCALAR;
  /** The sum of the summands that are constants. */
  private constant?: Constant;
  /** From the other summands, if there are any: their parts, and the constants that came with those. */
  private parts?: Part[];
  /** The summands that are a column or a row, which may yet have to be spread over a matrix. */
  private readonly lines: { from: number; to: number; shape: Shape }[] = [];
  private readonly offsets: { sign: number; entries: Float64Array; shape: Shape }[] = [];

  constructor(private readonly budget: Budget) {}

  add(value: Value, sign: 1 | -1 = 1): void {
    this.shape = V.commonShape(this.shape, value.shape, sign > 0 ? describeAdding : describeSubtracting);
    if (value.kind === "constant") return this.addConstant(value, sign);
    this.budget.reserveParts(value.parts.length);
    this.parts ??= [];
    if (V.isVector(value) && !V.isScalar(value))
      this.lines.push({ from: this.parts.length, to: this.parts.length + value.parts.length, shape: value.shape });
    for (const part of value.parts) this.parts.push(sign > 0 ? part : V.rescaled(part, -1));
    if (value.constant) this.offsets.push({ sign, entries: value.constant, shape: value.shape });
  }

  result(): Value {
    const { budget, shape, parts } = this;
    if (!parts) return this.constant ?? V.scalar(0);
    const size = V.checkExpressionSize(shape);
    const isWhole = (part: Part): boolean => part.map.rows === size;
    if (parts.every(isWhole)) return V.linear(shape, parts, this.constantEntries());
    const shapes = parts.map((): Shape => V.SCALAR);
    for (const line of this.lines) shapes.fill(line.shape, line.from, line.to);
    const widened = parts.map((part, at) =>
      isWhole(part) ? part : broadcastLinear(V.linear(shapes[at], [part]), shape, budget).parts[0],
    );
    return V.linear(shape, widened, this.constantEntries());
  }

  private addConstant(value: Constant, sign: number): void {
    const { budget, constant } = this;
    const mayBeInfinite = value.hasInfinity || constant?.hasInfinity;
    if (constant)
      this.constant = V.checkedConstant(
        combineEntries(constant, value, budget, (a, b) => a + sign * b),
        mayBeInfinite,
      );
    else
      this.constant =
        sign > 0
          ? value
          : V.checkedConstant(
              mapEntries(value, budget, (entry) => -entry),
              mayBeInfinite,
            );
  }

  private constantEntries(): Float64Array | undefined {
    const { budget, constant } = this;
    if (constant) V.requireFinite(constant);
    const offsets = constant
      ? [...this.offsets, { sign: 1, entries: V.entriesOf(constant, budget), shape: constant.shape }]
      : this.offsets;
    const size = sizeOf(this.shape);
    if (offsets.length === 0) return undefined;
    if (offsets.length === 1 && offsets[0].sign > 0 && offsets[0].entries.length === size) return offsets[0].entries;
    budget.spend(size * offsets.length);
    const sum = budget.vector(size);
    for (const { sign, entries: given, shape } of offsets) {
      const entries = given.length === 1 ? given : spread(given, shape, this.shape, budget);
      const stride = entries.length === size ? 1 : 0;
      for (let k = 0; k < size; k++) sum[k] += sign * entries[k * stride];
    }
    if (!V.isFiniteArray(sum)) throw V.overflow();
    return sum;
  }
}
