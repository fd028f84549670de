const EXACT_POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const LARGEST_EXPONENT = 250;
/** 10^e as the unevaluated sum of two doubles, at 2·(e + LARGEST_EXPONENT). Filled as they are needed. */
const powers = new Float64Array(4 * LARGEST_EXPONENT + 2);

function powerIndex(exponent: number): number {
  const at = 2 * (exponent + LARGEST_EXPONENT);
  if (powers[at] !== 0) return at;
  const shift = exponent < 0 ? 120 + Math.ceil(-exponent * Math.log2(10)) : 0;
  const scaled = exponent < 0 ? (1n << BigInt(shift)) / 10n ** BigInt(-exponent) : 10n ** BigInt(exponent);
  const high = Number(scaled);
  const scale = Number(1n << BigInt(shift));
  powers[at] = high / scale;
  powers[at + 1] = Number(scaled - BigInt(high)) / scale;
  return at;
}

/** a·b − fl(a·b) exactly, by Dekker's splitting into halves of 26 bits. */
function productError(a: number, b: number): number {
  const spreadA = 134217729 * a;
  const spreadB = 134217729 * b;
  const highA = spreadA - (spreadA - a);
  const highB = spreadB - (spreadB - b);
  return highA * highB - a * b + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB);
}

/**
 * The double nearest to (head·10^tailDigits + tail)·10^exponent, where head and tail have at most 15 digits each.
 * NaN in the rare case that about 100 bits cannot settle the rounding. Making a string for `Number` to parse is what
 * would take most of the time of reading a table of full-precision numbers.
 */
export function decimalValue(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (tailDigits === 0 && exponent >= -22 && exponent <= 22) {
    return exponent < 0 ? head / EXACT_POWERS[-exponent] : head * EXACT_POWERS[exponent];
  }
  if (tailDigits > 15 || Math.abs(exponent) > LARGEST_EXPONENT) return NaN;
  const shifted = head * EXACT_POWERS[tailDigits];
  const high = shifted + tail;
  const low = productError(head, EXACT_POWERS[tailDigits]) + (tail - (high - shifted));
  const at = powerIndex(exponent);
  const product = high * powers[at];
  const rest = productError(high, powers[at]) + high * powers[at + 1] + low * powers[at];
  const doubt = product * 1e-28;
  const value = product + (rest + doubt);
  return value === product + (rest - doubt) ? value : NaN;
}
