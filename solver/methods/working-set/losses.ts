import type { ConvexFunction } from "../../atoms/convex-function";
import type { Arena } from "../../linalg/heap";
import { dot, scaleInto } from "../../linalg/vector";
import { type Reductions, sumOver } from "../../model/ranks";

/** A differentiable function of some rows, which hold its argument times `root`. */
export interface Loss {
  function: ConvexFunction;
  gradient(point: Float64Array, out: Float64Array): void;
  first: number;
  /** The square root of its typical curvature, so that its rows weigh as rows of least squares do. */
  root: number;
  /** Its place among the model's coupled pieces, if it is one. */
  coupled?: number;
}

/** The smooth function of the design's rows: half the squares of the first ones, and then the losses. */
export class RowFunction {
  private readonly arguments: Float64Array[];

  constructor(
    private readonly losses: Loss[],
    private readonly ranks: Reductions,
    arena: Arena,
  ) {
    this.arguments = losses.map((loss) => arena.vector(loss.function.size));
  }

  /** Infinite outside a loss's domain. */
  value(rows: Float64Array): number {
    const squared = rows.subarray(0, this.losses.at(0)?.first);
    let total = dot(squared, squared) / 2;
    this.losses.forEach(({ function: loss, first, root }, k) => {
      scaleInto(1 / root, rows.subarray(first, first + loss.size), this.arguments[k]);
      total += loss.value(this.arguments[k]);
    });
    return sumOver(this.ranks, total);
  }

  /** Its gradient at the rows that `value` was last given. */
  slopes(rows: Float64Array, out: Float64Array): void {
    scaleInto(1, rows.subarray(0, this.losses.at(0)?.first), out);
    this.losses.forEach(({ function: { size }, gradient, first, root }, k) => {
      const part = out.subarray(first, first + size);
      gradient(this.arguments[k], part);
      scaleInto(1 / root, part, part);
    });
  }
}
