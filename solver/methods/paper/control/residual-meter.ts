import type { Arena } from "../../../linalg/heap";
import { maxRatio, multiplyEntries, normInf, scaleInto } from "../../../linalg/vector";
import type { BlockIteration } from "../block-iteration";
import { type Schedule, scheduleBySize } from "./schedule";

const RESCALE_GROWTH = { least: 0.1, largest: 0.5 };
/** With no objective the gradient has no size of its own, so this share of the first step's stands in. */
const FIRST_STEP_SHARE = 0.1;

/** Cheap relative residuals, for the charts and for choosing when to verify. They never decide a status. */
export class ResidualMeter {
  primal = NaN;
  dual = NaN;
  private readonly rowSizes: Float64Array;
  private readonly pull: Float64Array;
  private readonly schedule: Schedule;
  private readonly longestColumn: number;
  private slopeSize = 0;
  private slopeFloor: number | undefined;

  constructor(
    private readonly iteration: BlockIteration,
    arena: Arena,
  ) {
    this.schedule = scheduleBySize(iteration.form, RESCALE_GROWTH.largest, RESCALE_GROWTH.least);
    this.rowSizes = arena.vector(iteration.y.length);
    this.pull = arena.vector(iteration.x.length);
    const squares = iteration.blocks.reduce((most, { penalty }) => Math.max(most, normInf(penalty.diagonal)), 0);
    this.longestColumn = Math.sqrt(squares);
  }

  /** The scales are not updated while the run `isGrowing`, or the residuals of a diverging run would look constant. */
  measure(count: number, alpha: number, isGrowing: boolean): void {
    const { space, ascent } = this.iteration;
    // A block's step times its curvature is the gradient that the step removed.
    multiplyEntries(space.metric, space.change, this.pull);
    const pull = normInf(this.pull);
    this.slopeFloor ??= Math.min(1, FIRST_STEP_SHARE * pull) || undefined;
    if (!isGrowing && this.schedule.isDue(count)) {
      scaleInto(1, space.rowSizes, this.rowSizes);
      this.slopeSize = normInf(this.iteration.findSlopeSizes());
    }
    this.primal = maxRatio(ascent, this.rowSizes, 1);
    // The blocks were minimised against y + ρ(q − Ex), but the y that is reported moved by only α(q − Ex).
    const lag = Math.abs(this.iteration.rho - alpha) * this.longestColumn * normInf(ascent);
    this.dual = Math.max(pull, lag) / (this.slopeSize + (this.slopeFloor ?? 1));
  }
}
