/**
 * The power of two that brings a magnitude near 1, so that squares neither overflow nor underflow and scaling rounds
 * nothing. It is NaN for a magnitude that is not finite.
 */
export function unitScale(magnitude: number): number {
  if (!Number.isFinite(magnitude)) return NaN;
  return magnitude === 0 ? 1 : 2 ** Math.min(1000, -Math.floor(Math.log2(magnitude)));
}
