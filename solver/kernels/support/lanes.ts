/** The size in bytes of `count` doubles, which is also the offset of entry `count`. */
export function bytesOf(count: i32): usize {
  return usize(count) << 3;
}

/** a · b + c, rounded once where the runtime can fuse the two and twice elsewhere. */
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_madd(a, b, c) : addProduct(a, b, c);
}

/** a · b + c, rounded as scalar code rounds it. */
export function addProduct(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

export function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Adds to the double at an address. */
export function addAt(at: usize, value: f64): void {
  store<f64>(at, load<f64>(at) + value);
}

/** Entry `index` of an array of doubles. */
export function valueAt(values: usize, index: i32): f64 {
  return load<f64>(values + (usize(index) << 3));
}

export function setValue(values: usize, index: i32, value: f64): void {
  store<f64>(values + (usize(index) << 3), value);
}

/** Entry `index` of an array of 32-bit integers. */
export function indexAt(indices: usize, index: i32): i32 {
  return load<i32>(indices + (usize(index) << 2));
}
