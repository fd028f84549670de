/** ADMM's progress is judged once it has spent this share of the finish's cost, and then as the iterations grow by this factor. */
const TRIAL_SHARE = 0.04;
const GROWTH = 1.3;
/** Whatever it promises, it ends once it has spent this multiple. */
const MOST_SHARE = 2;
const LEAST_SHORTFALL = 10;

/** What the finishing phase would cost. A cost above `limit` may be only a lower bound. */
interface Priced {
  cost(limit: number): number;
}

/** Decides when the finishing phase is the cheaper way to the tolerance, from ADMM's rate over the latter half of its run. */
export class HandOver<Finisher extends Priced = Priced> {
  /** The least residual so far, after each iteration. */
  private readonly best: number[] = [];

  /** ADMM gets at least `nextLook` iterations. */
  constructor(
    readonly finisher: Finisher,
    private readonly stepCost: number,
    private nextLook: number,
    private readonly tolerance: number,
  ) {}

  /** To be asked after every iteration, or else with the count of those so far. */
  isDue(residual: number, count = this.best.length + 1): boolean {
    const { best, stepCost } = this;
    const last = best.at(-1) ?? Infinity;
    while (best.length < count) best.push(best.length + 1 < count ? last : Math.min(residual, last));
    if (count < this.nextLook) return false;
    this.nextLook = GROWTH * count;
    const spent = count * stepCost;
    const [now, before] = [best[count - 1], best[(count >> 1) - 1]];
    // The verifier has not been satisfied yet, whatever the residual says.
    const periods = Math.log(Math.max(now / this.tolerance, LEAST_SHORTFALL)) / Math.log(before / now);
    // Between a residual that keeps its rate, and one that gains as much only each time that the run doubles.
    const remaining = spent * Math.sqrt((periods / 2) * (2 ** periods - 1)) || Infinity;
    const worth = Math.min(spent / TRIAL_SHARE, Math.max(spent / MOST_SHARE, remaining));
    return this.finisher.cost(worth) <= worth;
  }
}
