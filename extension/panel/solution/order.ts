/**
 * The indices of the keys by rising key, with ties in their own order and NaN last. Keys are compared in single
 * precision, which lets each share one integer with its index, so the engine's native sort does all the work.
 */
export function risingOrder(keys: Float64Array): Uint32Array {
  const packed = new BigUint64Array(keys.length);
  // Little-endian: of each pair, the first word is the index and the second, which decides, is the key.
  const words = new Uint32Array(packed.buffer);
  const floats = new Float32Array(packed.buffer);
  for (let k = 0; k < keys.length; k++) {
    words[2 * k] = k;
    // Adding zero turns −0 into 0.
    floats[2 * k + 1] = Number.isNaN(keys[k]) ? Infinity : Math.fround(keys[k]) + 0;
    // With the sign bit flipped, and all bits of a negative number, floats sort as unsigned integers.
    words[2 * k + 1] ^= words[2 * k + 1] >>> 31 ? 0xffffffff : 0x80000000;
  }
  packed.sort();
  return new Uint32Array(keys.length).map((_, k) => words[2 * k]);
}
