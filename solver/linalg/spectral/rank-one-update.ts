import { address, type Arena } from "../heap";
import { kernels } from "../runtime";

/** The whole matrix has a norm near 1, so nothing below this matters, however small the part at hand. */
const NEGLIGIBLE = 1e-30;
const NO_ROOT = -1;

/** The eigendecomposition of diag(values) + weight · zz', for a weight ≥ 0 and ‖z‖ near 1. */
export class RankOneUpdate {
  /** To be filled before `decompose`, which spoils both and leaves the rising eigenvalues in `values`. */
  readonly values: Float64Array;
  readonly z: Float64Array;
  /** The eigenvectors, as the columns of a square matrix of the size last given. */
  readonly vectors: Float64Array;

  private readonly order: Int32Array;
  /** The entries that deflation left: where each lies, and for each entry which of these it is. */
  private readonly places: Int32Array;
  private readonly rootOf: Int32Array;
  private readonly poles: Float64Array;
  private readonly weights: Float64Array;
  private readonly origins: Float64Array;
  private readonly offsets: Float64Array;
  private poleCount = 0;
  /** Four numbers for each: the entry that it cleared, the entry that it kept, a cosine and a sine. */
  private readonly rotations: Float64Array;
  private rotationCount = 0;

  constructor(capacity: number, arena: Arena) {
    const vector = (): Float64Array => arena.vector(capacity);
    [this.values, this.z, this.poles, this.weights] = [vector(), vector(), vector(), vector()];
    [this.origins, this.offsets] = [vector(), vector()];
    [this.order, this.places, this.rootOf] = [
      arena.indices(capacity),
      arena.indices(capacity),
      arena.indices(capacity),
    ];
    this.rotations = arena.vector(4 * capacity);
    this.vectors = arena.vector(capacity * capacity);
  }

  decompose(size: number, weight: number): void {
    const { values, places, poles, weights, origins, offsets, order, z } = this;
    for (let j = 0; j < size; j++) order[j] = j;
    this.sortOrder(size);
    this.deflate(size, weight);
    for (let i = 0; i < this.poleCount; i++) {
      poles[i] = values[places[i]];
      weights[i] = Math.sqrt(weight) * z[places[i]];
    }
    kernels().solveSecular(this.poleCount, address(poles), address(weights), address(origins), address(offsets));
    for (let i = 0; i < this.poleCount; i++) values[places[i]] = origins[i] + offsets[i];
    this.sortOrder(size);
    this.writeVectors(size);
    for (let j = 0; j < size; j++) z[j] = values[order[j]];
    for (let j = 0; j < size; j++) values[j] = z[j];
  }

  /** By insertion, which needs no memory and takes little beside the products that follow. */
  private sortOrder(size: number): void {
    const { order, values } = this;
    for (let next = 1; next < size; next++) {
      const entry = order[next];
      let at = next;
      for (; at > 0 && values[order[at - 1]] > values[entry]; at--) order[at] = order[at - 1];
      order[at] = entry;
    }
  }

  /** Sets aside the entries that are eigenvalues already: where z is negligible, or can be rotated to be. */
  private deflate(size: number, weight: number): void {
    const { values, z, order, places, rootOf } = this;
    const norm = Math.max(weight, Math.abs(values[order[0]]), Math.abs(values[order[size - 1]]));
    const tolerance = 2 * Number.EPSILON * norm + NEGLIGIBLE;
    this.poleCount = this.rotationCount = 0;
    for (let at = 0; at < size; at++) {
      const entry = order[at];
      rootOf[entry] = NO_ROOT;
      if (weight * Math.abs(z[entry]) <= tolerance) continue;
      if (this.poleCount > 0 && this.rotateAway(places[this.poleCount - 1], entry, tolerance)) {
        rootOf[places[--this.poleCount]] = NO_ROOT;
      }
      rootOf[entry] = this.poleCount;
      places[this.poleCount++] = entry;
    }
  }

  /** Moves one entry of z into another, if their values are so close that the rotation leaves them uncoupled. */
  private rotateAway(cleared: number, kept: number, tolerance: number): boolean {
    const { values, z, rotations } = this;
    const radius = Math.sqrt(z[cleared] ** 2 + z[kept] ** 2);
    const cosine = z[kept] / radius;
    const sine = z[cleared] / radius;
    const gap = values[kept] - values[cleared];
    if (Math.abs(gap * cosine * sine) > tolerance) return false;
    values[cleared] += sine * sine * gap;
    values[kept] -= sine * sine * gap;
    z[kept] = radius;
    const at = 4 * this.rotationCount++;
    rotations[at] = cleared;
    rotations[at + 1] = kept;
    rotations[at + 2] = cosine;
    rotations[at + 3] = sine;
    return true;
  }

  private writeVectors(size: number): void {
    const { order, origins, offsets, rotations, poleCount } = this;
    const start = address(this.vectors);
    const [poles, weights, places] = [address(this.poles), address(this.weights), address(this.places)];
    kernels().fillWith(size * size, 0, start);
    for (let j = 0; j < size; j++) {
      const root = this.rootOf[order[j]];
      if (root === NO_ROOT) this.vectors[order[j] + j * size] = 1;
      else
        kernels().secularVector(poleCount, poles, weights, origins[root], offsets[root], places, start + 8 * j * size);
    }
    for (let at = 4 * (this.rotationCount - 1); at >= 0; at -= 4) {
      kernels().rotatePair(
        size,
        rotations[at + 2],
        rotations[at + 3],
        start + 8 * rotations[at],
        start + 8 * rotations[at + 1],
        size,
      );
    }
  }
}
