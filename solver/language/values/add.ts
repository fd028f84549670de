import { type Shape, sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { combineEntries, mapEntries } from "./entrywise";
import { broadcastLinear } from "./linear";
import {
  checkedConstant,
  checkExpressionSize,
  commonShape,
  type Constant,
  entriesOf,
  isFiniteArray,
  type Linear,
  overflow,
  type Part,
  requireFinite,
  scalar,
  type Value,
} from "./value";

/** A running sum. Each summand costs its own size, however many came before it. */
export class Total {
  private shape: Shape = [];
  private constant?: Constant;
  private readonly summands: { sign: number; value: Linear }[] = [];

  constructor(private readonly budget: Budget) {}

  add(value: Value, sign: 1 | -1 = 1): void {
    const { budget, constant } = this;
    this.shape = commonShape(this.shape, value.shape, (a, b) =>
      sign > 0 ? `add ${a} and ${b}` : `subtract ${b} from ${a}`,
    );
    if (value.kind === "linear") {
      budget.reserveRecords(value.parts.length);
      this.summands.push({ sign, value });
    } else if (constant) {
      const sum = combineEntries(constant, value, budget, (a, b) => a + sign * b);
      this.constant = checkedConstant(sum, constant.hasInfinity || value.hasInfinity);
    } else {
      this.constant =
        sign > 0
          ? value
          : checkedConstant(
              mapEntries(value, budget, (entry) => -entry),
              true,
            );
    }
  }

  result(): Value {
    const { budget, shape, summands } = this;
    if (summands.length === 0) return this.constant ?? scalar(0);
    checkExpressionSize(shape);
    const parts: Part[] = [];
    for (const { sign, value } of summands) {
      for (const part of broadcastLinear({ ...value, constant: undefined }, shape, budget).parts) {
        parts.push(sign > 0 ? part : { ...part, scale: -part.scale });
      }
    }
    return { kind: "linear", shape, parts, constant: this.constantEntries() };
  }

  private constantEntries(): Float64Array | undefined {
    const { budget, constant } = this;
    const offsets = this.summands.flatMap(({ sign, value }) =>
      value.constant ? { sign, entries: value.constant } : [],
    );
    if (constant) {
      requireFinite(constant);
      offsets.push({ sign: 1, entries: entriesOf(constant, budget) });
    }
    const size = sizeOf(this.shape);
    if (offsets.length === 0) return undefined;
    if (offsets.length === 1 && offsets[0].sign > 0 && offsets[0].entries.length === size) return offsets[0].entries;
    budget.spend(size * offsets.length);
    const sum = budget.vector(size);
    for (const { sign, entries } of offsets) {
      const stride = entries.length === size ? 1 : 0;
      for (let k = 0; k < size; k++) sum[k] += sign * entries[k * stride];
    }
    if (!isFiniteArray(sum)) throw overflow();
    return sum;
  }
}
