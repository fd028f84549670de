import { type Shape, sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import type { Finding } from "../finding";
import { broadcastStrides, type Combiner } from "./entrywise";
import {
  checkExpressionSize,
  commonShape,
  type Linear,
  linearOf,
  type OpaqueSource,
  requireFinite,
  type Value,
} from "./value";

/** A value that `let` can report. It becomes the error `finding` if the objective or a constraint uses it. */
export function opaque(
  shape: Shape,
  operands: readonly Value[],
  compute: OpaqueSource["compute"],
  finding: Finding,
  budget: Budget,
): Linear {
  checkExpressionSize(shape);
  budget.reserveRecord();
  return linearOf({ kind: "opaque", shape, operands, compute, finding });
}

export function opaqueEntrywise(a: Value, b: Value, combine: Combiner, finding: Finding, budget: Budget): Linear {
  requireFinite(a);
  requireFinite(b);
  const shape = commonShape(a.shape, b.shape, (first, second) => `combine ${first} and ${second} entry by entry`);
  const [[downA, alongA], [downB, alongB]] = [broadcastStrides(a.shape), broadcastStrides(b.shape)];
  const rows = shape[0] ?? 1;
  const compute: OpaqueSource["compute"] = ([first, second]) =>
    new Float64Array(sizeOf(shape)).map((_, k) => {
      const [i, j] = [k % rows, Math.floor(k / rows)];
      return combine(first[i * downA + j * alongA], second[i * downB + j * alongB]);
    });
  return opaque(shape, [a, b], compute, finding, budget);
}
