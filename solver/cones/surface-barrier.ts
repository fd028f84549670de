import { address, type Arena } from "../linalg/heap";
import { kernels } from "../linalg/runtime";
import type { Cone } from "../model/cone";
import type { Barrier, FactoredMetric, Pair, Side } from "./barrier";

/** The kernels' record ends with this many doubles of their own. */
const OWN_FIELDS = 8;

/** For exponential cones or for power cones. solver/kernels/cones/surface-barrier.ts has the formulas. */
export class SurfaceBarrier implements Barrier {
  readonly degree: number;
  readonly metric: FactoredMetric;
  private readonly record: number;

  constructor(
    cones: Cone[],
    pair: Pair,
    private readonly leader: Side,
    arena: Arena,
  ) {
    const count = cones.length;
    this.degree = 3 * count;
    this.metric = { kind: "factored", factors: arena.vector(9 * count) };
    const arrays = [
      // The exponential cone's surface is x ≤ y · log(z / y), so (p, q, w) = (y, z, x).
      arena.adoptIndices(cones[0].kind === "power" ? Int32Array.of(0, 1, 2) : Int32Array.of(1, 2, 0)),
      arena.copy(cones.map((cone) => (cone.kind === "power" ? cone.exponent : 0))),
      pair.slack,
      pair.multiplier,
      /* frames, shadow, gradient, triangle, work */ ...[18 * count, 3, 3, 6, 3].map((length) => arena.vector(length)),
    ];
    const fields = arena.indices(1 + arrays.length + 2 * OWN_FIELDS);
    fields.set([count, ...arrays.map(address)]);
    this.record = address(fields);
  }

  scale(): boolean {
    return kernels().scaleSurfaces(this.record, this.leader === "slack", address(this.metric.factors));
  }

  aim(target: number, predicted: Pair | undefined, out: Float64Array): void {
    const [slack, multiplier] = predicted ? [address(predicted.slack), address(predicted.multiplier)] : [0, 0];
    kernels().aimSurfaces(this.record, target, slack, multiplier, address(out));
  }

  longestStep(side: Side, step: Float64Array, limit: number): number {
    return kernels().longestSurfaceStep(this.record, side === "multiplier", address(step), limit);
  }
}
