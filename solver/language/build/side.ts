import type { Span } from "../syntax/tree";
import type { Value } from "../values/value";

/** One side of a constraint, or the middle of a range. */
export interface Side {
  value: Value;
  span: Span;
}
