const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?(?:inf|infinity|∞)$/i;

/** What word processors, PDFs and East Asian keyboards put in place of a minus sign. */
export const MINUS_SIGNS = /[\u2212\u2010-\u2014\ufe63\uff0d]/g;

/** A decimal number, with an E or a Fortran D before its exponent, or a spelt-out infinity. NaN for anything else. */
export function parseNumber(text: string): number {
  if (DECIMAL.test(text)) return Number(text);
  const plain = text.replace(MINUS_SIGNS, "-");
  if (INFINITY.test(plain)) return plain.startsWith("-") ? -Infinity : Infinity;
  const modern = plain.replace(/d/i, "e");
  return DECIMAL.test(modern) ? Number(modern) : NaN;
}
