// Each loop takes whole pairs of doubles and then what is left, so no kernel reads or writes past an array's end.
// Entrywise operations never fuse: equal entries then get equal results, and a symmetric matrix stays symmetric.
import { addAt, addProduct, bytesOf, multiplyAdd, sumOfLanes } from "./support/lanes";

/** y += scale · x */
export function axpy(count: i32, scale: f64, x: usize, y: usize): void {
  const bytes = bytesOf(count);
  const factor = f64x2.splat(scale);
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    v128.store(y + at, addProduct(factor, v128.load(x + at), v128.load(y + at)));
    v128.store(y + at, addProduct(factor, v128.load(x + at, 16), v128.load(y + at, 16)), 16);
  }
  for (; at < bytes; at += 8) addAt(y + at, scale * load<f64>(x + at));
}

/** out = a · x + b · y */
export function combine(count: i32, a: f64, x: usize, b: f64, y: usize, out: usize): void {
  const bytes = bytesOf(count);
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    v128.store(out + at, f64x2.add(f64x2.mul(first, v128.load(x + at)), f64x2.mul(second, v128.load(y + at))));
  }
  if (at < bytes) store<f64>(out + at, a * load<f64>(x + at) + b * load<f64>(y + at));
}

/** out = scale · x */
export function scaleInto(count: i32, scale: f64, x: usize, out: usize): void {
  const bytes = bytesOf(count);
  const factor = f64x2.splat(scale);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(out + at, f64x2.mul(factor, v128.load(x + at)));
  if (at < bytes) store<f64>(out + at, scale * load<f64>(x + at));
}

export function fillWith(count: i32, value: f64, out: usize): void {
  const bytes = bytesOf(count);
  const pair = f64x2.splat(value);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(out + at, pair);
  if (at < bytes) store<f64>(out + at, value);
}

/** out = x ∘ y */
export function multiplyEntries(count: i32, x: usize, y: usize, out: usize): void {
  const bytes = bytesOf(count);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(out + at, f64x2.mul(v128.load(x + at), v128.load(y + at)));
  if (at < bytes) store<f64>(out + at, load<f64>(x + at) * load<f64>(y + at));
}

/** out = x / y */
export function divideEntries(count: i32, x: usize, y: usize, out: usize): void {
  const bytes = bytesOf(count);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(out + at, f64x2.div(v128.load(x + at), v128.load(y + at)));
  if (at < bytes) store<f64>(out + at, load<f64>(x + at) / load<f64>(y + at));
}

export function squareRoots(count: i32, x: usize, out: usize): void {
  const bytes = bytesOf(count);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(out + at, f64x2.sqrt(v128.load(x + at)));
  if (at < bytes) store<f64>(out + at, sqrt<f64>(load<f64>(x + at)));
}

/** out += scale · x ∘ y */
export function addProducts(count: i32, scale: f64, x: usize, y: usize, out: usize): void {
  const bytes = bytesOf(count);
  const factor = f64x2.splat(scale);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    v128.store(out + at, addProduct(f64x2.mul(factor, v128.load(x + at)), v128.load(y + at), v128.load(out + at)));
  }
  if (at < bytes) addAt(out + at, scale * load<f64>(x + at) * load<f64>(y + at));
}

/** out += scale · |x| */
export function addAbs(count: i32, scale: f64, x: usize, out: usize): void {
  const bytes = bytesOf(count);
  const factor = f64x2.splat(scale);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    v128.store(out + at, addProduct(factor, f64x2.abs(v128.load(x + at)), v128.load(out + at)));
  }
  if (at < bytes) addAt(out + at, scale * abs(load<f64>(x + at)));
}

/** out = min(max(x, lower), upper). pmin and pmax return their first operand when it is NaN, so a NaN in x stays. */
export function clamp(count: i32, x: usize, lower: usize, upper: usize, out: usize): void {
  const bytes = bytesOf(count);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    v128.store(out + at, f64x2.pmin(f64x2.pmax(v128.load(x + at), v128.load(lower + at)), v128.load(upper + at)));
  }
  if (at < bytes) store<f64>(out + at, min(max(load<f64>(x + at), load<f64>(lower + at)), load<f64>(upper + at)));
}

export function dot(count: i32, x: usize, y: usize): f64 {
  const bytes = bytesOf(count);
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let at: usize = 0;
  for (; at + 64 <= bytes; at += 64) {
    sum0 = multiplyAdd(v128.load(x + at), v128.load(y + at), sum0);
    sum1 = multiplyAdd(v128.load(x + at, 16), v128.load(y + at, 16), sum1);
    sum2 = multiplyAdd(v128.load(x + at, 32), v128.load(y + at, 32), sum2);
    sum3 = multiplyAdd(v128.load(x + at, 48), v128.load(y + at, 48), sum3);
  }
  let sum = sumOfLanes(f64x2.add(f64x2.add(sum0, sum1), f64x2.add(sum2, sum3)));
  for (; at < bytes; at += 8) sum += load<f64>(x + at) * load<f64>(y + at);
  return sum;
}

export function norm1(count: i32, x: usize): f64 {
  const bytes = bytesOf(count);
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    sum0 = f64x2.add(sum0, f64x2.abs(v128.load(x + at)));
    sum1 = f64x2.add(sum1, f64x2.abs(v128.load(x + at, 16)));
  }
  let sum = sumOfLanes(f64x2.add(sum0, sum1));
  for (; at < bytes; at += 8) sum += abs(load<f64>(x + at));
  return sum;
}

/** ‖x − y‖² */
export function squaredDistance(count: i32, x: usize, y: usize): f64 {
  const bytes = bytesOf(count);
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    const gap0 = f64x2.sub(v128.load(x + at), v128.load(y + at));
    const gap1 = f64x2.sub(v128.load(x + at, 16), v128.load(y + at, 16));
    sum0 = multiplyAdd(gap0, gap0, sum0);
    sum1 = multiplyAdd(gap1, gap1, sum1);
  }
  let sum = sumOfLanes(f64x2.add(sum0, sum1));
  for (; at < bytes; at += 8) {
    const gap = load<f64>(x + at) - load<f64>(y + at);
    sum += gap * gap;
  }
  return sum;
}

/** The larger lane of a running pmax. That drops NaN, so a running sum of the same magnitudes is the witness for it. */
function largestLane(largest: v128, witness: v128): f64 {
  return isNaN(sumOfLanes(witness)) ? NaN : max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

export function normInf(count: i32, x: usize): f64 {
  const bytes = bytesOf(count);
  let largest = f64x2.splat(0);
  let witness = largest;
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    const first = f64x2.abs(v128.load(x + at));
    const second = f64x2.abs(v128.load(x + at, 16));
    largest = f64x2.pmax(largest, f64x2.pmax(first, second));
    witness = f64x2.add(witness, f64x2.add(first, second));
  }
  let result = largestLane(largest, witness);
  for (; at < bytes; at += 8) result = max(result, abs(load<f64>(x + at)));
  return result;
}

/** max |x_i| / (floor + sizes_i) */
export function maxRatio(count: i32, x: usize, sizes: usize, floor: f64): f64 {
  const bytes = bytesOf(count);
  // The smallest double in the floor makes 0 / 0 count as 0.
  const least = max(floor, f64.MIN_VALUE);
  const offset = f64x2.splat(least);
  let largest = f64x2.splat(0);
  let witness = largest;
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const ratio = f64x2.div(f64x2.abs(v128.load(x + at)), f64x2.add(offset, v128.load(sizes + at)));
    largest = f64x2.pmax(largest, ratio);
    witness = f64x2.add(witness, ratio);
  }
  const result = largestLane(largest, witness);
  return at < bytes ? max(result, abs(load<f64>(x + at)) / (least + load<f64>(sizes + at))) : result;
}

/** Numbers in [−1, 1) that look random and depend only on the seed: a counter, hashed by multiplying and shifting. */
export function fillScattered(count: i32, seed: i32, out: usize): void {
  for (let i = 0; i < count; i++) {
    let bits = u32(i) + u32(seed + 1) * 0x9e3779b9;
    bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
    bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
    store<f64>(out + bytesOf(i), f64(i32(bits ^ (bits >> 16))) / 2147483648);
  }
}
