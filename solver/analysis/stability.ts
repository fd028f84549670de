import type { Spectrum } from "../model/analysis-report";
import { Missing, type OrMissing } from "./finding";
import type { RateModel } from "./spectrum/rate-model";
import { significant } from "./work";

/** The search covers α from ρ / 2^this to ρ · 2^this. */
const OCTAVES = 24;
/** Below the first unstable α that is found, a whole spectrum is checked over this many octaves. */
const CHECKED_OCTAVES = 10;
/** The best α is sought below this share of the stability bound. */
const SAFE_SHARE = 0.8;
/** Rates whose iteration counts differ by less than this share are as good as each other. */
const TIE = 0.02;
/** A picture shows this many of the eigenvalues on or above the real axis, the largest first. */
const MOST_SHOWN = 40;
const GOLDEN_SECTION = (3 - Math.sqrt(5)) / 2;

export const ALWAYS_UNSTABLE = new Missing("The sweep is unstable at every α, so α is not the cause.");

export interface RatePoint {
  alpha: number;
  rate: number;
}

/** Searches the rate as a function of α, and remembers every value, so that a search cut short still gives a curve. */
export class RateSearch {
  private readonly rates = new Map<number, number>();
  private readonly shown: Spectrum[] = [];

  constructor(
    readonly model: RateModel,
    private readonly rho: number,
  ) {}

  rate(alpha: number): number {
    const known = this.rates.get(alpha);
    if (known !== undefined) return known;
    const { rate, eigenvalues } = this.model.spectrum(alpha);
    this.rates.set(alpha, rate);
    const outer = eigenvalues
      .filter(({ im }) => im >= 0)
      .sort((a, b) => Math.hypot(b.re, b.im) - Math.hypot(a.re, a.im))
      .slice(0, MOST_SHOWN)
      .map(({ re, im }): [number, number] => [significant(re, 6), significant(im, 6)]);
    if (Number.isFinite(rate)) this.shown.push({ alpha, rate, eigenvalues: outer });
    return rate;
  }

  /** By rising α. */
  spectra(): Spectrum[] {
    return this.shown.toSorted((a, b) => a.alpha - b.alpha);
  }

  /** The smallest α at which the rate is above 1. The search begins at `guess`. */
  stabilityBound(guess: number): OrMissing<number> {
    const { rho, model } = this;
    let stable = guess;
    while (this.isUnstable(stable)) {
      stable /= 2;
      if (stable < rho / 2 ** OCTAVES) return ALWAYS_UNSTABLE;
    }
    while (!this.isUnstable(2 * stable)) {
      stable *= 2;
      if (stable > rho * 2 ** OCTAVES)
        return new Missing(
          "Right at the solution, kinks or bounds hold the blocks still, so no α makes a small error grow. " +
            "That says nothing of a run that starts further away.",
        );
    }
    let unstable = 2 * stable;
    const ratio = model.isCheap ? 2 ** 0.25 : 2;
    for (let alpha = stable / ratio; model.isWhole && alpha > stable / 2 ** CHECKED_OCTAVES; alpha /= ratio) {
      if (this.isUnstable(alpha) && alpha > rho / 2 ** OCTAVES) [stable, unstable] = [alpha / ratio, alpha];
    }
    if ([...this.rates].some(([alpha, rate]) => alpha <= unstable && Number.isNaN(rate)))
      return new Missing("The eigenvalues could not be computed.");
    return this.bisect(stable, unstable);
  }

  /** Fills in the curve around a stability bound, the part that matters most first. */
  survey(bound: number, isLarge: boolean): void {
    const { isCheap, isWhole } = this.model;
    const ratio = isCheap ? 2 ** 0.25 : isLarge ? 2 : Math.SQRT2;
    const lowest = bound / 2 ** (isWhole ? CHECKED_OCTAVES : isLarge ? 3 : 7);
    for (const share of isLarge ? [1.1] : [1, 1.1, 1.25, 1.5]) this.rate(share * bound);
    for (let alpha = SAFE_SHARE * bound; alpha > lowest; alpha /= alpha > bound / 16 || isCheap ? ratio : 2)
      this.rate(alpha);
  }

  /** The α with the least rate, safely below the bound. Of equally good ones, that nearest to ρ. */
  best(bound: number): number | undefined {
    const safe = (): RatePoint[] => this.curve().filter(({ alpha, rate }) => alpha <= SAFE_SHARE * bound && rate < 1);
    const lowest = (): RatePoint => safe().reduce((a, b) => (b.rate < a.rate ? b : a));
    if (safe().length === 0) return undefined;
    if (this.model.isCheap) this.refine(lowest().alpha / 2 ** 0.25, lowest().alpha * 2 ** 0.25);
    const good = lowest().rate ** (1 - TIE);
    const distance = ({ alpha }: RatePoint): number => Math.abs(Math.log(alpha / this.rho));
    return safe()
      .filter(({ rate }) => rate <= good)
      .reduce((a, b) => (distance(b) < distance(a) ? b : a)).alpha;
  }

  curve(): RatePoint[] {
    const points = [...this.rates].map(([alpha, rate]) => ({ alpha, rate }));
    return points.filter(({ rate }) => Number.isFinite(rate)).sort((a, b) => a.alpha - b.alpha);
  }

  private isUnstable(alpha: number): boolean {
    return !(this.rate(alpha) <= 1 + this.model.noise);
  }

  /** These rates stay off the curve, where they would only pile up on one spot. */
  private bisect(stable: number, unstable: number): number {
    const { model } = this;
    const precision = model.isCheap ? 1e-9 : model.isWhole ? 1e-3 : 1e-2;
    while (unstable > (1 + precision) * stable) {
      const middle = Math.sqrt(stable * unstable);
      if (model.rate(middle) <= 1 + model.noise) stable = middle;
      else unstable = middle;
    }
    return stable;
  }

  private refine(low: number, high: number): void {
    while (high > 1.02 * low) {
      const [left, right] = [low + GOLDEN_SECTION * (high - low), high - GOLDEN_SECTION * (high - low)];
      if (this.rate(left) < this.rate(right)) high = right;
      else low = left;
    }
  }
}
