import type { Settings } from "../../../model/settings";
import type { BlockIteration } from "../block-iteration";
import { provedRatio } from "../two-block";
import type { WindowLengths, WindowSummary } from "./window";

/** A run that still grows at this α / ρ does not grow because of α. */
const LEAST_RATIO = 2 ** -20;
/** Below the golden ratio, up to which two blocks always converge. Jacobi's steps of 1/K leave room for more. */
const FIRST_RATIO = { inTurn: 1.4, jacobi: 2 };
const SHRINK = 4;
/** A path is circling below the first straightness, and straight above the second. */
const CIRCLING = 0.3;
const STRAIGHT = 0.9;
/** A window whose merit falls to this share from its first half to its second is left alone. */
const ENOUGH_FALL = { atFirst: 0.7, onceShrunk: 0.5 };
const HARDLY_ANY_FALL = 0.95;
const GROWTH = 2;
/** Long enough to hold a turn of a spiral. */
export const ALPHA_WINDOWS: WindowLengths = { shortest: 20, growth: 0.25 };

/** Adapts the ratio α / ρ. If it is too large the iterates circle or spiral out, and if too small they creep along a line. */
export class AlphaRule {
  ratio: number;
  /** Below every ratio at which the merit has grown. */
  private ceiling: number;
  /** False where the settings fix the ratio, or a theorem says that the first one converges. */
  private readonly isActive: boolean;

  constructor(iteration: BlockIteration, settings: Pick<Settings, "rho" | "alpha">, rho: number) {
    const isFree = settings.alpha === "auto" || settings.rho === "auto";
    this.isActive = isFree && provedRatio(iteration, rho) === 0 && iteration.y.length > 0;
    this.ratio = this.ceiling = settings.alpha === "auto" ? firstRatio(iteration) : 1;
  }

  get canShrink(): boolean {
    return this.isActive && this.ratio > LEAST_RATIO;
  }

  /** The merit has grown at this ratio, which is therefore never tried again. */
  reject(ratio: number): void {
    this.ceiling = ratio / 2;
    this.ratio = ratio / SHRINK;
  }

  tune({ early, late, straightness }: WindowSummary): void {
    if (late < (this.ratio < 1 ? ENOUGH_FALL.onceShrunk : ENOUGH_FALL.atFirst) * early) return;
    if (straightness < CIRCLING) this.ratio /= SHRINK;
    else if (straightness > STRAIGHT) this.ratio = Math.min(this.ceiling, 2 * this.ratio);
  }
}

function firstRatio({ scheme: { method }, blocks }: BlockIteration): number {
  if (blocks.length === 1 || method === "back_substitution") return 1;
  return method === "jacobi" ? FIRST_RATIO.jacobi : FIRST_RATIO.inTurn;
}

/** Whether the merit is rising, and well above the least that it has been. */
export function hasGrown({ early, late, straightness }: WindowSummary, least: number): boolean {
  return late > early && late > GROWTH * least && straightness < STRAIGHT;
}

/** Whether the iterates went round and round, and the merit hardly fell. */
export function isCircling({ early, late, straightness }: WindowSummary): boolean {
  return straightness < CIRCLING && late > HARDLY_ANY_FALL * early;
}
