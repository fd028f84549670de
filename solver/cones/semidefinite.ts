import { Cholesky, factorColumns } from "../linalg/cholesky";
import { invertFactored } from "../linalg/factored-inverse";
import { address, type Arena, withArena } from "../linalg/heap";
import { columnMajor, setProduct } from "../linalg/product";
import { kernels } from "../linalg/runtime";
import { PositivePart } from "../linalg/spectral/positive-part";
import { SymmetricEigen } from "../linalg/symmetric-eigen";
import { combine, scaleInto } from "../linalg/vector";
import { type Barrier, otherSide, type Pair, type ProductMetric, type Side, SIDES } from "./barrier";
import type { LikeCones, Violation } from "./convex-set";

/** The positive semidefinite matrices. Among the symmetric ones, it is its own dual. */
export class Semidefinite implements LikeCones {
  /** A set that is only checked never needs these. Each matrix keeps a warm start of its own. */
  private symmetric: Float64Array | undefined;
  private cholesky: Cholesky | undefined;
  private readonly positiveParts: PositivePart[] = [];

  constructor(
    private readonly order: number,
    private readonly arena: Arena,
  ) {}

  project(points: Float64Array): void {
    this.projectAll(points, false);
  }

  /** Multipliers are often inside already, which is far cheaper to show than any eigenvalue is to find. */
  projectDual(points: Float64Array): void {
    this.projectAll(points, true);
  }

  /** How far the least eigenvalue is below zero, over floor + the largest. */
  violation(points: Float64Array, _sizes: Float64Array, floor: number): Violation {
    const worst = { amount: 0, entry: 0 };
    for (let at = 0; at < points.length; at += this.order ** 2) {
      const matrix = points.subarray(at, at + this.order ** 2);
      if (this.isDefinite(matrix)) continue;
      const { least, greatest } = extremeEigenvalues(this.order, matrix);
      const amount = least >= 0 ? 0 : -least / (floor + Math.max(0, greatest));
      if (!(amount <= worst.amount)) [worst.amount, worst.entry] = [Number.isNaN(amount) ? Infinity : amount, at];
    }
    return worst;
  }

  private projectAll(points: Float64Array, mayBeInside: boolean): void {
    const { order, arena } = this;
    const symmetric = (this.symmetric ??= arena.vector(order * order));
    for (let k = 0; k * symmetric.length < points.length; k++) {
      const matrix = address(points) + k * symmetric.byteLength;
      kernels().symmetricPart(order, matrix, address(symmetric));
      if (!mayBeInside || !this.isDefinite(symmetric))
        (this.positiveParts[k] ??= new PositivePart(order, arena)).project(symmetric);
      kernels().scaleInto(symmetric.length, 1, address(symmetric), matrix);
    }
  }

  private isDefinite(matrix: Float64Array): boolean {
    const cholesky = (this.cholesky ??= new Cholesky(this.order, this.arena));
    cholesky.matrix.values.set(matrix);
    return cholesky.factor();
  }
}

/** Only the lower triangle is read. */
export function extremeEigenvalues(order: number, matrix: Float64Array): { least: number; greatest: number } {
  return withArena((arena) => {
    const eigen = new SymmetricEigen(order, arena);
    eigen.eigenvaluesOnly(matrix);
    return { least: eigen.eigenvalues[0], greatest: eigen.eigenvalues[order - 1] };
  });
}

const LANCZOS_STEPS = 45;

/**
 * The direction of Helmberg, Rendl, Vanderbei and Wolkowicz, of Kojima, Shindoh and Hara, and of Monteiro: with the
 * leader S and the follower Z, G · D is the symmetric part of Z · D · S⁻¹. It needs no eigenvectors, and a sparse D stays cheap.
 */
export class SemidefiniteBarrier implements Barrier {
  readonly degree: number;
  readonly metric: ProductMetric;
  /** The Cholesky factors of both sides. */
  private readonly factors: Pair;
  private readonly first: number;
  private readonly second: number;
  private readonly lanczos: number;
  private readonly bytes: number;

  constructor(
    private readonly order: number,
    private readonly pair: Pair,
    private readonly leader: Side,
    arena: Arena,
  ) {
    const { length, byteLength } = pair.slack;
    this.degree = length / order;
    this.factors = { slack: arena.vector(length), multiplier: arena.vector(length) };
    [this.first, this.second] = [0, 1].map(() => address(arena.vector(order * order)));
    this.lanczos = address(arena.vector((LANCZOS_STEPS + 2) * (order + 2)));
    this.bytes = (byteLength * order) / this.degree;
    const left = pair[otherSide(leader)];
    const subtractTimes = (step: Float64Array, out: Float64Array): void => this.subtractProduct(left, step, out);
    this.metric = { kind: "product", order, left, right: arena.vector(length), subtractTimes };
  }

  scale(): boolean {
    const { order, factors, bytes } = this;
    const { byteLength } = factors.slack;
    for (const side of SIDES) {
      scaleInto(1, this.pair[side], factors[side]);
      const start = address(factors[side]);
      for (let at = 0; at < byteLength; at += bytes) {
        factorColumns(columnMajor(start + at, order), order, order);
        if (!(factors[side][(at + bytes) / 8 - 1] > 0)) return false;
      }
    }
    const [factor, inverse] = [address(factors[this.leader]), address(this.metric.right)];
    for (let at = 0; at < byteLength; at += bytes) invertFactored(order, factor + at, inverse + at, this.first);
    return true;
  }

  /** target · S⁻¹ − Z − ΔZ · ΔS · S⁻¹ */
  aim(target: number, predicted: Pair | undefined, out: Float64Array): void {
    combine(target, this.metric.right, -1, this.metric.left, out);
    if (predicted) this.subtractProduct(predicted[otherSide(this.leader)], predicted[this.leader], out);
  }

  longestStep(side: Side, step: Float64Array, limit: number): number {
    const { order, lanczos } = this;
    const [factor, direction, steps] = [address(this.factors[side]), address(step), Math.min(order, LANCZOS_STEPS)];
    let least = -1 / limit;
    for (let at = 0; at < step.byteLength; at += this.bytes)
      least = kernels().leastRelativeEigenvalue(order, factor + at, direction + at, least, steps, lanczos);
    return -1 / least;
  }

  /** out −= the symmetric part of left · middle · S⁻¹ */
  private subtractProduct(left: Float64Array, middle: Float64Array, out: Float64Array): void {
    const { order, first, second } = this;
    const [a, b, c, result] = [left, middle, this.metric.right, out].map(address);
    for (let at = 0; at < out.byteLength; at += this.bytes) {
      this.multiply(a + at, b + at, first);
      this.multiply(first, c + at, second);
      kernels().symmetricPart(order, second, second);
      kernels().axpy(order * order, -1, second, result + at);
    }
  }

  private multiply(a: number, b: number, out: number): void {
    const { order } = this;
    if (kernels().multiplyIfSparse(order, order, a, b, out)) return;
    setProduct({ rows: order, cols: order, depth: order }, 1, columnMajor(a, order), columnMajor(b, order), out);
  }
}

/** The point from which the interior method starts: the identity. */
export function semidefiniteCentre(order: number): Float64Array {
  const centre = new Float64Array(order * order);
  for (let i = 0; i < order; i++) centre[i * (order + 1)] = 1;
  return centre;
}
