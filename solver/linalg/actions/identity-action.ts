import { kernels } from "../runtime";
import { type MatrixAction, NO_OUTPUT } from "./action";

export class IdentityAction implements MatrixAction {
  constructor(private readonly size: number) {}

  add(scale: number, x: number, out: number): void {
    kernels().axpy(this.size, scale, x, out);
  }

  addTranspose(scale: number, y: number, out: number): void {
    this.add(scale, y, out);
  }

  addWithAbs(scale: number, x: number, out: number, sizes: number): void {
    if (out !== NO_OUTPUT) this.add(scale, x, out);
    kernels().addAbs(this.size, Math.abs(scale), x, sizes);
  }

  addTransposeWithAbs(scale: number, y: number, out: number, sizes: number): void {
    this.addWithAbs(scale, y, out, sizes);
  }

  addFromLeft(_transpose: boolean, width: number, scale: number, x: number, out: number): void {
    kernels().axpy(this.size * width, scale, x, out);
  }

  addFromRight(transpose: boolean, height: number, scale: number, x: number, out: number): void {
    this.addFromLeft(transpose, height, scale, x, out);
  }
}
