import type { Curve } from "../../model/history";

const MAXIMUM_BUCKETS = 1024;
// A bucket is four numbers: the iteration and value of its least sample, then those of its greatest.
const STRIDE = 4;

/** A curve in bounded memory. When its buckets are full, neighbours merge, and each keeps its two extremes. */
export class ThinnedCurve {
  /** It grows as needed, since most runs of a compiled model have only a few samples. */
  private readonly buckets: number[] = [];
  private count = 0;
  private samplesPerBucket = 1;
  private roomInLast = 0;
  /** The first and the latest sample, which are always shown. */
  private readonly ends = new Float64Array(STRIDE);

  constructor(
    private readonly group: Curve["group"],
    private readonly label: string,
  ) {}

  /** Iterations must rise. A value that is not finite stands for "not measured" and is left out. */
  add(iteration: number, value: number): void {
    if (!Number.isFinite(value)) return;
    const { ends } = this;
    ends[2] = iteration;
    ends[3] = value;
    if (this.count === 0) ends.copyWithin(0, 2);
    if (this.roomInLast === 0) {
      if (this.count === MAXIMUM_BUCKETS) this.mergeNeighbours();
      this.clear(this.count++);
      this.roomInLast = this.samplesPerBucket;
    }
    this.roomInLast--;
    this.include(this.count - 1, iteration, value);
  }

  snapshot(): Curve {
    const curve: Curve = { group: this.group, label: this.label, iterations: [], values: [] };
    const append = (source: ArrayLike<number>, at: number): void => {
      if (source[at] <= (curve.iterations.at(-1) ?? -Infinity)) return;
      curve.iterations.push(source[at]);
      curve.values.push(source[at + 1]);
    };
    if (this.count === 0) return curve;
    append(this.ends, 0);
    for (let at = 0; at < STRIDE * this.count; at += STRIDE) {
      const leastFirst = this.buckets[at] <= this.buckets[at + 2];
      append(this.buckets, leastFirst ? at : at + 2);
      append(this.buckets, leastFirst ? at + 2 : at);
    }
    append(this.ends, 2);
    return curve;
  }

  private clear(bucket: number): void {
    this.buckets[STRIDE * bucket] = 0;
    this.buckets[STRIDE * bucket + 1] = Infinity;
    this.buckets[STRIDE * bucket + 2] = 0;
    this.buckets[STRIDE * bucket + 3] = -Infinity;
  }

  private include(bucket: number, iteration: number, value: number): void {
    const { buckets } = this;
    const at = STRIDE * bucket;
    if (value < buckets[at + 1]) {
      buckets[at] = iteration;
      buckets[at + 1] = value;
    }
    if (value > buckets[at + 3]) {
      buckets[at + 2] = iteration;
      buckets[at + 3] = value;
    }
  }

  private mergeNeighbours(): void {
    const { buckets } = this;
    this.count /= 2;
    this.samplesPerBucket *= 2;
    for (let bucket = 0; bucket < this.count; bucket++) {
      const second = STRIDE * (2 * bucket + 1);
      buckets.copyWithin(STRIDE * bucket, second - STRIDE, second);
      this.include(bucket, buckets[second], buckets[second + 1]);
      this.include(bucket, buckets[second + 2], buckets[second + 3]);
    }
  }
}
