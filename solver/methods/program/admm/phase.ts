import type { KktSolver } from "../kkt";
import type { Polisher } from "../polish";
import type { Point } from "../../../reduce/program";
import type { PhaseEnd, Session } from "../session";
import { AdmmIteration } from "./iteration";
import { Penalties, type PenaltyOptions } from "./penalties";

/** Measuring costs as much as an iteration or two, so after the first few it is done this seldom. */
const MEASURE_INTERVAL = 10;
/** Penalties stay fixed for at least this many iterations, and for this share of all so far. */
const SHORTEST_STRETCH = 20;
const STRETCH_SHARE = 0.05;
/** Polishing is tried below this residual, and then each time that the iterations have grown by this factor. */
const POLISH_BELOW = 1e-2;
const RETRY_GROWTH = 1.3;
/** A point that is good enough is still polished if that adds no more than this share of the work, or this much. */
const LAST_POLISH_SHARE = 0.2;
const NEGLIGIBLE_FLOPS = 2e6;
/** A run that is within this factor of the tolerance at the end of its budget gets as much again. */
const CLOSE = 100;

export interface AdmmOptions extends PenaltyOptions {
  /** Absent if there is no factorisation. */
  polisher?: Polisher;
  onRhoChange(rho: number): void;
}

export class AdmmPhase {
  private readonly iteration: AdmmIteration;
  private readonly penalties: Penalties;
  private count = 0;
  private stretch = { count: 0, spent: 0 };
  private nextPolish = 0;
  private nextOffer = 0;
  private offerInterval = MEASURE_INTERVAL;

  /** `point` is the start, and is then kept at the latest measured iterate. */
  constructor(
    private readonly session: Session,
    private readonly kkt: KktSolver,
    private readonly point: Point,
    private readonly options: AdmmOptions,
  ) {
    const { program, arena } = session;
    this.iteration = new AdmmIteration(program, kkt, arena);
    this.penalties = new Penalties(program, options, arena);
    this.start();
  }

  get rho(): number {
    return this.penalties.rho;
  }

  /** Stalls once `budget` more flops are spent. */
  run(budget: number): PhaseEnd {
    const { session, kkt, iteration, penalties, point } = this;
    const { alpha } = this.options;
    const spentBefore = kkt.spent;
    if (!this.factor()) return "stopped";
    for (;;) {
      if (alpha === "auto") iteration.acceleratedStep();
      else iteration.plainStep(alpha / penalties.rho);
      if (++this.count > MEASURE_INTERVAL && this.count % MEASURE_INTERVAL !== 0) {
        if (!session.step()) continue;
        iteration.writePoint(point);
        return "stopped";
      }
      iteration.writePoint(point);
      session.gauge.measure(point);
      const { worst } = session.gauge;
      if (session.step(point)) return "stopped";
      if (!Number.isFinite(worst)) return "stalled";
      const end = this.review(worst);
      if (end) return end;
      if (kkt.spent - spentBefore > (worst <= CLOSE * session.tolerance ? 2 : 1) * budget) return "stalled";
    }
  }

  /** Where the start has no dual for a variable's bound, that takes up the variable's slope if it can. */
  private start(): void {
    const { gauge, program } = this.session;
    const { x, dual } = this.point;
    gauge.measure(this.point);
    for (let j = 0; j < x.length; j++) {
      const slope = gauge.stationarity[j];
      if (dual[j] === 0 && (slope > 0 ? x[j] <= program.lower[j] : x[j] >= program.upper[j])) dual[j] = slope;
    }
    this.iteration.startFrom(gauge.values.all, dual);
    this.penalties.beginStretch(this.iteration.z.all, dual);
  }

  private review(worst: number): PhaseEnd | undefined {
    const { session, kkt, iteration, penalties, point, count, stretch } = this;
    penalties.look(iteration.z.all);
    const isOffered = worst <= session.tolerance && count >= this.nextOffer;
    const isStretchOver =
      count - stretch.count >= Math.max(SHORTEST_STRETCH, STRETCH_SHARE * count) &&
      kkt.spent - stretch.spent >= kkt.changeCost;
    const isCheap = kkt.changeCost <= LAST_POLISH_SHARE * kkt.spent + NEGLIGIBLE_FLOPS;
    const isFirstOffer = isOffered && this.nextOffer === 0;
    const isPolished =
      (isFirstOffer && isCheap) || (isStretchOver && worst <= POLISH_BELOW && count >= this.nextPolish);
    if (isPolished && this.polish()) return "accepted";
    if (isOffered) {
      if (session.accept(point)) return "accepted";
      this.nextOffer = count + (this.offerInterval *= RETRY_GROWTH);
    }
    if (isStretchOver) {
      penalties.adapt(iteration.z.all, point.dual);
      this.options.onRhoChange(penalties.rho);
    }
    return (isStretchOver || isPolished) && !this.factor() ? "stopped" : undefined;
  }

  private polish(): boolean {
    const { polisher } = this.options;
    if (!polisher) return false;
    const { lower, upper } = this.session.program;
    const [z, u] = [this.iteration.z.all, this.iteration.u];
    for (let k = 0; k < z.length; k++) {
      const isPushed = u[k] < 0 ? z[k] === lower[k] : u[k] > 0 && z[k] === upper[k];
      polisher.heldAt[k] = isPushed || lower[k] === upper[k] ? z[k] : NaN;
    }
    this.nextPolish = RETRY_GROWTH * this.count;
    return polisher.polish(this.point);
  }

  private factor(): boolean {
    const isComplete = this.iteration.setPenalties(this.penalties.values, this.session.interrupted);
    this.stretch = { count: this.count, spent: this.kkt.spent };
    return isComplete;
  }
}
