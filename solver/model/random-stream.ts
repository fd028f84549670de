/** Steps that are thrown away, so that neighbouring seeds give unrelated streams. */
const WARM_UP = 20;

/** Uniform numbers in [0, 1) with 53 random bits, from Doty-Humphrey's Small Fast Counting generator (SFC32). */
export function randomStream(seed: number, stream = 0): () => number {
  let [a, b, c, counter] = [stream, seed | 0, Math.floor(seed / 2 ** 32) | 0, 1];
  const next = (): number => {
    const result = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return result >>> 0;
  };
  for (let step = 0; step < WARM_UP; step++) next();
  return () => ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
}
