import { address, type Arena } from "../heap";
import { kernels } from "../runtime";
import { type Action, NO_OUTPUT } from "./action";

/** diag(factors) · A, from the action of A. */
export class RowScaledAction implements Action {
  private readonly rows: number;
  private readonly factors: number;
  private readonly absFactors: number;
  /** Room for A·x or for the scaled y, and for the sizes of A·x. */
  private readonly image: number;
  private readonly sizes: number;

  constructor(
    factors: Float64Array,
    private readonly inner: Action,
    arena: Arena,
  ) {
    this.rows = factors.length;
    this.factors = address(arena.adopt(factors));
    [this.absFactors, this.image, this.sizes] = [0, 1, 2].map(() => address(arena.vector(this.rows)));
    kernels().addAbs(this.rows, 1, this.factors, this.absFactors);
  }

  add(scale: number, x: number, out: number): void {
    const { rows, image } = this;
    kernels().fillWith(rows, 0, image);
    this.inner.add(1, x, image);
    kernels().addProducts(rows, scale, this.factors, image, out);
  }

  addTranspose(scale: number, y: number, out: number): void {
    this.inner.addTranspose(scale, this.scaled(y), out);
  }

  addWithAbs(scale: number, x: number, out: number, sizes: number): void {
    const { rows, image } = this;
    kernels().fillWith(rows, 0, image);
    kernels().fillWith(rows, 0, this.sizes);
    this.inner.addWithAbs(1, x, out === NO_OUTPUT ? out : image, this.sizes);
    if (out !== NO_OUTPUT) kernels().addProducts(rows, scale, this.factors, image, out);
    kernels().addProducts(rows, Math.abs(scale), this.absFactors, this.sizes, sizes);
  }

  addTransposeWithAbs(scale: number, y: number, out: number, sizes: number): void {
    this.inner.addTransposeWithAbs(scale, this.scaled(y), out, sizes);
  }

  private scaled(y: number): number {
    kernels().multiplyEntries(this.rows, this.factors, y, this.image);
    return this.image;
  }
}
