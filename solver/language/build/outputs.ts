import type { SourceRange } from "../../model/diagnostic";
import type { Output } from "../../model/output";
import { sizeOf } from "../../model/problem";
import { withLabels } from "../labels/attach";
import { entriesAt } from "../values/point";
import type { Value } from "../values/value";

export function outputOf(name: string, value: Value, range: SourceRange): Output {
  const valueAt = (point: Float64Array): Float64Array => {
    const entries = entriesAt(
      value,
      ({ variable: { offset, shape } }) => point.subarray(offset, offset + sizeOf(shape)),
      { isAnswer: true },
    );
    // Outside its domain a function counts as infinite, which is no value to report.
    return value.kind === "constant" ? entries : entries.map((entry) => (Number.isFinite(entry) ? entry : NaN));
  };
  return withLabels({ name, shape: value.shape, range, valueAt }, value);
}
