import type { SourceRange } from "./diagnostic";
import type { Labels } from "./labels";
import type { Shape } from "./shape";

/** An expression that `let` names, to be reported at the answer. It need not be convex, and no method looks at it. */
export interface Output {
  /** As reported: `risk`, or `error{2}` in a family. */
  name: string;
  shape: Shape;
  labels?: Labels;
  range: SourceRange;
  /**
   * Its entries, column by column, where `point` is the flat vector of all variables. It never throws: an entry that
   * has no value there, such as 0 / 0, is NaN. The array must not be changed.
   */
  valueAt(point: Float64Array): Float64Array;
}
