// Operations on resident arrays. The first array gives the length, and `out` may be one of the inputs.
import { address } from "./heap";
import { kernels } from "./runtime";

/** Below this many entries, a plain loop is done before a call to a kernel has begun. */
export const KERNEL_SIZE = 16;

/** The address of an array that a kernel will use `length` entries of. A shorter one would spoil its neighbours. */
export function addressOf(array: Float64Array, length: number): number {
  if (array.length < length) throw new Error(`A kernel needs ${length} entries but was given ${array.length}.`);
  return address(array);
}

/** y += scale · x */
export function axpy(scale: number, x: Float64Array, y: Float64Array): void {
  kernels().axpy(x.length, scale, address(x), addressOf(y, x.length));
}

/** out = a · x + b · y */
export function combine(a: number, x: Float64Array, b: number, y: Float64Array, out: Float64Array): void {
  kernels().combine(x.length, a, address(x), b, addressOf(y, x.length), addressOf(out, x.length));
}

/** out = scale · x. With a scale of 1 this is a copy, and a faster one than `set` makes in shared memory. */
export function scaleInto(scale: number, x: Float64Array, out: Float64Array): void {
  kernels().scaleInto(x.length, scale, address(x), addressOf(out, x.length));
}

/** Sets every entry, faster than the array's own `fill` does in shared memory. */
export function fill(value: number, out: Float64Array): void {
  kernels().fillWith(out.length, value, address(out));
}

/** out = x ∘ y */
export function multiplyEntries(x: Float64Array, y: Float64Array, out: Float64Array): void {
  kernels().multiplyEntries(x.length, address(x), addressOf(y, x.length), addressOf(out, x.length));
}

/** out = x / y */
export function divideEntries(x: Float64Array, y: Float64Array, out: Float64Array): void {
  kernels().divideEntries(x.length, address(x), addressOf(y, x.length), addressOf(out, x.length));
}

export function squareRoots(x: Float64Array, out: Float64Array): void {
  kernels().squareRoots(x.length, address(x), addressOf(out, x.length));
}

/** out += scale · x ∘ y */
export function addProducts(scale: number, x: Float64Array, y: Float64Array, out: Float64Array): void {
  kernels().addProducts(x.length, scale, address(x), addressOf(y, x.length), addressOf(out, x.length));
}

/** out += scale · |x| */
export function addAbs(scale: number, x: Float64Array, out: Float64Array): void {
  kernels().addAbs(x.length, scale, address(x), addressOf(out, x.length));
}

export function clamp(x: Float64Array, lower: Float64Array, upper: Float64Array, out: Float64Array): void {
  const { length } = x;
  kernels().clamp(length, address(x), addressOf(lower, length), addressOf(upper, length), addressOf(out, length));
}

export function dot(x: Float64Array, y: Float64Array): number {
  return kernels().dot(x.length, address(x), addressOf(y, x.length));
}

export function norm1(x: Float64Array): number {
  return kernels().norm1(x.length, address(x));
}

export function norm2(x: Float64Array): number {
  const at = address(x);
  return Math.sqrt(kernels().dot(x.length, at, at));
}

export function normInf(x: Float64Array): number {
  return kernels().normInf(x.length, address(x));
}

/** ‖x − y‖₂ */
export function distance(x: Float64Array, y: Float64Array): number {
  return Math.sqrt(kernels().squaredDistance(x.length, address(x), addressOf(y, x.length)));
}

/** max |x_i| / (floor + sizes_i), where 0 / 0 counts as 0. */
export function maxRatio(x: Float64Array, sizes: Float64Array, floor: number): number {
  return kernels().maxRatio(x.length, address(x), addressOf(sizes, x.length), floor);
}
