import type { WindowSummary } from "./window";

/** After twenty halvings, a run that still grows does not grow because of α. */
const LEAST_RATIO = 2 ** -20;
/** A path is circling below the first straightness, and straight above the second. */
const CIRCLING = 0.2;
const STRAIGHT = 0.9;
/** A window whose merit falls to this share from its first half to its second is left alone. */
const ENOUGH_FALL = 0.7;
const HARDLY_ANY_FALL = 0.95;
const GROWTH = 2;

/**
 * Adapts the ratio α / ρ, which starts at 1. x and y form an oscillator in which α is the spring: too large and they
 * circle or spiral out, too small and they creep along a line.
 */
export class AlphaRule {
  ratio = 1;
  /** Below every ratio at which the merit has grown. */
  private ceiling = 1;

  get isExhausted(): boolean {
    return this.ratio <= LEAST_RATIO;
  }

  /** The merit has grown at this ratio, which is therefore never tried again. */
  reject(ratio: number): void {
    this.ratio = this.ceiling = ratio / 2;
  }

  tune({ early, late, straightness }: WindowSummary): void {
    if (late < ENOUGH_FALL * early) return;
    if (straightness < CIRCLING) this.ratio /= 2;
    else if (straightness > STRAIGHT) this.ratio = Math.min(this.ceiling, 2 * this.ratio);
  }
}

/** Whether the merit is rising, and well above the least that it has been. */
export function hasGrown({ early, late, straightness }: WindowSummary, least: number): boolean {
  return late > early && late > GROWTH * least && straightness < STRAIGHT;
}

/** Whether the iterates went round and round, and the merit hardly fell. */
export function isCircling({ early, late, straightness }: WindowSummary): boolean {
  return straightness < CIRCLING && late > HARDLY_ANY_FALL * early;
}
