/** Uniform on [0, 1), by Park and Miller's generator. */
export function seededRandom(seed: number) {
  let state = 1 + ((seed * 2654435761) % 2147483646);
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}
