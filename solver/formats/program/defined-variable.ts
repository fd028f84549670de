import type { SourceRange } from "../../model/diagnostic";
import type { Affine, AtomCall, Variable } from "../../model/problem";

/** A variable that stands for a function of one argument: one number, or one for each group. */
export function definedVariable(call: AtomCall, argument: Affine, range: SourceRange, offset: number): Variable {
  const size = call.groups?.count ?? 1;
  return {
    name: call.atom,
    shape: call.groups ? [size] : [],
    offset,
    lower: new Float64Array(size).fill(-Infinity),
    upper: new Float64Array(size).fill(Infinity),
    symmetric: false,
    definition: { function: call, arguments: [argument] },
    range,
  };
}
