// The passes of the splitting loop and of its acceleration, fused so that each array is read once.
import { addProduct, bytesOf, sumOfLanes } from "./support/lanes";

/** Σ weights_i · x_i² */
export function weightedSquares(count: i32, x: usize, weights: usize): f64 {
  const bytes = bytesOf(count);
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    const first = v128.load(x + at);
    const second = v128.load(x + at, 16);
    even = addProduct(f64x2.mul(first, first), v128.load(weights + at), even);
    odd = addProduct(f64x2.mul(second, second), v128.load(weights + at, 16), odd);
  }
  let total = sumOfLanes(f64x2.add(even, odd));
  for (; at < bytes; at += 8) total += load<f64>(weights + at) * load<f64>(x + at) * load<f64>(x + at);
  return total;
}

/**
 * out = roots ∘ (state + relaxation · (image − copy)). The three `sums` get the squared lengths of image − copy, of copy
 * and of state − copy, each times the roots. An odd count's last pair is loaded with a zero for its second lane.
 */
export function relaxedStep(
  count: i32,
  roots: usize,
  state: usize,
  copy: usize,
  image: usize,
  relaxation: f64,
  out: usize,
  sums: usize,
): void {
  const bytes = bytesOf(count);
  const factor = f64x2.splat(relaxation);
  let residuals = f64x2.splat(0);
  let copies = f64x2.splat(0);
  let duals = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const isPair = at + 16 <= bytes;
    const root = isPair ? v128.load(roots + at) : v128.load64_zero(roots + at);
    const s = f64x2.mul(root, isPair ? v128.load(state + at) : v128.load64_zero(state + at));
    const z = f64x2.mul(root, isPair ? v128.load(copy + at) : v128.load64_zero(copy + at));
    const residual = f64x2.sub(f64x2.mul(root, isPair ? v128.load(image + at) : v128.load64_zero(image + at)), z);
    const dual = f64x2.sub(s, z);
    residuals = addProduct(residual, residual, residuals);
    copies = addProduct(z, z, copies);
    duals = addProduct(dual, dual, duals);
    const next = addProduct(factor, residual, s);
    if (isPair) v128.store(out + at, next);
    else v128.store64_lane(out + at, next, 0);
  }
  store<f64>(sums, sumOfLanes(residuals));
  store<f64>(sums, sumOfLanes(copies), 8);
  store<f64>(sums, sumOfLanes(duals), 16);
}

/**
 * With residual = image − point: writes how far the residual and the image are from the last ones, makes them the last
 * ones, and sets the point to the image.
 */
export function takeDifferences(
  count: i32,
  point: usize,
  image: usize,
  lastResidual: usize,
  lastImage: usize,
  residualStep: usize,
  imageStep: usize,
): void {
  const bytes = bytesOf(count);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const next = v128.load(image + at);
    const residual = f64x2.sub(next, v128.load(point + at));
    v128.store(residualStep + at, f64x2.sub(residual, v128.load(lastResidual + at)));
    v128.store(imageStep + at, f64x2.sub(next, v128.load(lastImage + at)));
    v128.store(lastResidual + at, residual);
    v128.store(lastImage + at, next);
    v128.store(point + at, next);
  }
  if (at === bytes) return;
  const next = load<f64>(image + at);
  const residual = next - load<f64>(point + at);
  store<f64>(residualStep + at, residual - load<f64>(lastResidual + at));
  store<f64>(imageStep + at, next - load<f64>(lastImage + at));
  store<f64>(lastResidual + at, residual);
  store<f64>(lastImage + at, next);
  store<f64>(point + at, next);
}
