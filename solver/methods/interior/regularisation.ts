import { addAbs, fill, multiplyEntries, norm1 } from "../../linalg/vector";
import type { Point } from "../../reduce/program";

const FIRST = 1e-8;
const LEAST = 1e-15;
const LARGEST = 1e-7;
const FALL = 0.1;
const RISE = 30;
/** A few units of rounding. */
const ROUNDING_SHARE = 2e-15;
/** A term holds the iteration back once its pull on the duality gap is this share of the gap. */
const BINDING_SHARE = 0.01;

/**
 * The proximal weight σ and the inverse penalty δ. Large values keep the factorisation accurate, and small ones let x
 * and the dual travel far. So each falls only while it holds the iteration back, and rises when a solve is inaccurate.
 */
export class Regularisation {
  sigma = FIRST;
  delta = FIRST;
  /**
   * An equation's δ is raised by this share of Σ a² / weight over its variables. A δ below the rounding of that sum is lost
   * when they are eliminated, and then an equation that depends on others has no pivot.
   */
  rowShare = 0;
  /** Whether the system heeds `rowShare`. */
  hasRowShare = false;
  private sigmaBinds = false;
  private deltaBinds = false;

  /** `work` is as long as a dual. */
  constructor(private readonly work: Float64Array) {}

  afterStep(point: Point, step: Point, gap: number): void {
    this.rowShare = 0;
    this.sigmaBinds = this.sigma * this.pull(point.x, step.x, 0) > BINDING_SHARE * gap;
    this.deltaBinds = this.delta * this.pull(point.dual, step.dual, point.x.length) > BINDING_SHARE * gap;
    if (this.sigmaBinds) this.sigma = Math.max(LEAST, FALL * this.sigma);
    if (this.deltaBinds) this.delta = Math.max(LEAST, FALL * this.delta);
  }

  /**
   * A first call after a step raises only the equations that need it. The next spares the one of σ and δ
   * that binds, if only one does. False if neither can rise.
   */
  raise(): boolean {
    if (this.hasRowShare && this.rowShare === 0) {
      this.rowShare = ROUNDING_SHARE;
      return true;
    }
    if (this.sigma === LARGEST && this.delta === LARGEST) return false;
    if (!this.sigmaBinds || this.deltaBinds) this.sigma = Math.min(LARGEST, RISE * this.sigma);
    if (!this.deltaBinds || this.sigmaBinds) this.delta = Math.min(LARGEST, RISE * this.delta);
    this.sigmaBinds = this.deltaBinds = false;
    return true;
  }

  /** Σ |step| · (|value| + |step|) */
  private pull(values: Float64Array, steps: Float64Array, first: number): number {
    const [sizes, own] = [this.work.subarray(first, values.length), steps.subarray(first)];
    fill(0, sizes);
    addAbs(1, values.subarray(first), sizes);
    addAbs(1, own, sizes);
    multiplyEntries(own, sizes, sizes);
    return norm1(sizes);
  }
}
