// The eigenvalues of a small real matrix: Householder's reduction to Hessenberg form, then Francis's double-shift QR.
// A search over α needs dozens of spectra and no eigenvectors, and it must not hang, so the iteration is bounded.

export interface Complex {
  re: number;
  im: number;
}

const MOST_STEPS = 120;
const EXCEPTIONAL_EVERY = 10;

/** `a` holds the matrix column by column and is destroyed. Nothing if the iteration fails to converge. */
export function eigenvalues(a: Float64Array, n: number): Complex[] | undefined {
  const largest = a.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  if (!Number.isFinite(largest)) return undefined;
  reduceToHessenberg(a, n);
  const found: Complex[] = [];
  for (let last = n - 1, steps = 0; last >= 0;) {
    let first = last;
    while (first > 0 && Math.abs(a[first + (first - 1) * n]) > n * Number.EPSILON * largest) first--;
    if (first > 0) a[first + (first - 1) * n] = 0;
    if (first >= last - 1) {
      found.push(...(first === last ? [{ re: a[last + last * n], im: 0 }] : eigenvaluesOfPair(a, n, first)));
      [last, steps] = [first - 1, 0];
    } else if (++steps > MOST_STEPS) {
      return undefined;
    } else {
      chaseBulge(a, n, first, last, steps % EXCEPTIONAL_EVERY === 0);
    }
  }
  return found;
}

function reduceToHessenberg(a: Float64Array, n: number): void {
  const sums = new Float64Array(n);
  for (let k = 1; k < n - 1; k++) {
    const v = a.slice(k + (k - 1) * n, k * n);
    if (!makeReflector(v)) continue;
    for (let j = k - 1; j < n; j++) {
      let sum = 0;
      for (let i = 0, at = k + j * n; i < v.length; i++) sum += v[i] * a[at + i];
      for (let i = 0, at = k + j * n; i < v.length; i++) a[at + i] -= sum * v[i];
    }
    a.fill(0, k + 1 + (k - 1) * n, k * n);
    sums.fill(0);
    for (let j = 0; j < v.length; j++) for (let i = 0, at = (k + j) * n; i < n; i++) sums[i] += a[at + i] * v[j];
    for (let j = 0; j < v.length; j++) for (let i = 0, at = (k + j) * n; i < n; i++) a[at + i] -= sums[i] * v[j];
  }
}

/** Turns x into the v for which I − vv' maps x onto the first axis. False if x is zero. */
function makeReflector(v: Float64Array): boolean {
  let squares = 0;
  for (const entry of v) squares += entry * entry;
  if (squares < 1e-280) return false;
  const length = Math.sqrt(squares);
  const scale = 1 / Math.sqrt(length * (length + Math.abs(v[0])));
  v[0] += v[0] < 0 ? -length : length;
  for (let i = 0; i < v.length; i++) v[i] *= scale;
  return true;
}

function eigenvaluesOfPair(a: Float64Array, n: number, k: number): Complex[] {
  const [p, s] = [a[k + k * n], a[k + 1 + (k + 1) * n]];
  const mean = (p + s) / 2;
  const discriminant = ((p - s) / 2) ** 2 + a[k + 1 + k * n] * a[k + (k + 1) * n];
  const root = Math.sqrt(Math.abs(discriminant));
  return [root, -root].map((part) => (discriminant < 0 ? { re: mean, im: part } : { re: mean + part, im: 0 }));
}

/** One step on rows and columns first .. last, shifted by the eigenvalues of the trailing pair. */
function chaseBulge(a: Float64Array, n: number, first: number, last: number, isExceptional: boolean): void {
  const h = (i: number, j: number): number => a[i + j * n];
  const kick = isExceptional ? Math.abs(h(last, last - 1)) + Math.abs(h(last - 1, last - 2)) : 0;
  // Differences from the shifts, rather than their sum and product, keep the digits when eigenvalues cluster.
  const p = h(first, first) - h(last - 1, last - 1) - kick;
  const s = h(first, first) - h(last, last) - 0.75 * kick;
  const below = h(first + 1, first);
  const v = Float64Array.of(
    p * s - h(last, last - 1) * h(last - 1, last) + h(first, first + 1) * below,
    below * (p + s + h(first + 1, first + 1) - h(first, first)),
    below * h(first + 2, first + 1),
  );
  for (let k = first; k < last; k++) {
    // The last reflector has two entries: its third is zero, and points at a row that exists.
    const third = Math.min(k + 2, last);
    if (k > first) v.set([h(k, k - 1), h(k + 1, k - 1), k + 2 <= last ? h(third, k - 1) : 0]);
    if (!makeReflector(v)) continue;
    const from = Math.max(first, k - 1);
    reflect(a, v, k + from * n, 1, third - k, n, last - from + 1);
    reflect(a, v, first + k * n, n, (third - k) * n, 1, Math.min(k + 3, last) - first + 1);
    if (k > first) a.fill(0, k + 1 + (k - 1) * n, third + 1 + (k - 1) * n);
  }
}

/** Applies I − vv' to `count` triples, which lie at offsets 0, `second` and `third`, and `stride` apart. */
function reflect(
  a: Float64Array,
  v: Float64Array,
  start: number,
  second: number,
  third: number,
  stride: number,
  count: number,
): void {
  const [v0, v1, v2] = [v[0], v[1], v[2]];
  for (let at = start, end = start + count * stride; at < end; at += stride) {
    const sum = v0 * a[at] + v1 * a[at + second] + v2 * a[at + third];
    a[at] -= sum * v0;
    a[at + second] -= sum * v1;
    a[at + third] -= sum * v2;
  }
}
