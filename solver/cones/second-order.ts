import { findWorstSecondOrder } from "../linalg/generated/passes";
import { address, type Arena } from "../linalg/heap";
import { kernels } from "../linalg/runtime";
import { fill } from "../linalg/vector";
import {
  type Barrier,
  type FactoredMetric,
  type LowRankMetric,
  MOST_FACTORED_ENTRIES,
  otherSide,
  type Pair,
  type Side,
} from "./barrier";
import type { LikeCones, Violation } from "./convex-set";

/** (t, u) with ‖u‖₂ ≤ t. It is its own dual. */
export class SecondOrder implements LikeCones {
  constructor(private readonly size: number) {}

  project(points: Float64Array): void {
    kernels().projectSecondOrder(points.length / this.size, this.size, address(points));
  }

  projectDual(points: Float64Array): void {
    this.project(points);
  }

  violation(points: Float64Array, sizes: Float64Array, floor: number): Violation {
    const worst = new Float64Array(2);
    findWorstSecondOrder(this.size, points, sizes, floor, worst);
    return { amount: worst[0], entry: worst[1] };
  }
}

/** With Nesterov and Todd's scaling. solver/kernels/cones/second-order-barrier.ts has the formulas. */
export class SecondOrderBarrier implements Barrier {
  readonly degree: number;
  readonly metric: FactoredMetric | LowRankMetric;
  private readonly record: number;

  constructor(
    private readonly size: number,
    private readonly pair: Pair,
    private readonly leader: Side,
    arena: Arena,
  ) {
    const { length } = pair.slack;
    const count = (this.degree = length / size);
    const isLowRank = size > MOST_FACTORED_ENTRIES;
    const own = [count, count, length, length, size, size].map((entries) => arena.vector(entries));
    this.metric = isLowRank
      ? { kind: "low-rank", scales: own[0], u: arena.vector(length), v: arena.vector(length) }
      : { kind: "factored", factors: arena.vector(length * size) };
    const fields = Int32Array.of(count, size, Number(isLowRank), ...this.addressesOf(pair), ...own.map(address));
    this.record = address(arena.adoptIndices(fields));
  }

  scale(): boolean {
    const { metric, record } = this;
    return metric.kind === "factored"
      ? kernels().scaleSecondOrder(record, address(metric.factors), 0)
      : kernels().scaleSecondOrder(record, address(metric.u), address(metric.v));
  }

  aim(target: number, predicted: Pair | undefined, out: Float64Array): void {
    const [ds, dz] = predicted ? this.addressesOf(predicted) : [0, 0];
    fill(0, out);
    kernels().aimSecondOrder(this.record, target, ds, dz, address(out));
  }

  recentre(step: Pair, lengths: Record<Side, number>, low: number, high: number, out: Float64Array): void {
    const [ds, dz] = this.addressesOf(step);
    const [sLength, zLength] = [lengths[this.leader], lengths[otherSide(this.leader)]];
    kernels().recentreSecondOrder(this.record, ds, sLength, dz, zLength, low, high, address(out));
  }

  longestStep(side: Side, step: Float64Array, limit: number): number {
    return kernels().longestSecondOrderStep(this.degree, this.size, address(this.pair[side]), address(step), limit);
  }

  /** The leader's, and then the follower's. */
  private addressesOf(pair: Pair): number[] {
    return [address(pair[this.leader]), address(pair[otherSide(this.leader)])];
  }
}
