import { dot, normInf } from "../../linalg/vector";
import { Polisher } from "../program/polish";
import { copyPoint, type Point } from "../../reduce/program";
import { NEAR, type PhaseEnd, type Session } from "../program/session";
import { InteriorCones } from "./cones";
import { NewtonStepper } from "./newton-step";
import type { NewtonSystems } from "./plan";
import { createIterate, type Iterate, listSides, type Sides } from "./sides";
import { findStart, type Start } from "./start";

const MOST_ITERATIONS = 300;
/** The worst residual must fall to this share of its best to count as progress. */
const PROGRESS = 0.9;
/** Polishing is tried at the tolerance, and again each time that the residuals have fallen by this factor. */
const POLISH_INTERVAL = 1e-3;
const MOST_POLISHES = 3;
/** After an interior point has passed, this many more steps may go into finding one that is exactly on its bounds. */
const STEPS_FOR_EXACTNESS = 5;
/** Off the central path of a curved cone, x and the duals are right only to the root of the gap, so a small program ends on it. */
const FOR_CURVED_CONES = { steps: 2, entries: 1000 };
/** From the end of a long step, it takes about this many to reach the path to the last digits. */
const CENTRINGS_AFTER_REFUSAL = 4;
/** To spare a second round, the gap is taken down to no less than this share of the tolerance. */
const LEAST_WANTED_GAP = 1e-4;
/** A gap below this is held up by the residuals once the products s·z are only this share of it. */
const HELD = { gap: 1e-3, share: 0.1 };
/** Such a gap falls about as the size to the power −2/3, and a start that is too far costs only a step or two. */
const GROWTH = { least: 30, power: 1.5, most: 1e4 };
/**
 * Rounding can make a Schur complement indefinite, so its diagonal is raised by this share. Far out, the share must also
 * keep the steps from following rounding along the direction of growth.
 */
const BOOST = { usual: 1e-15, far: 3e-14 };

/** The proximal method of multipliers, with one Newton step on a barrier form of each subproblem. */
export class FinishingPhase {
  /** Set if it stalled only because the optimum lies further out than it can now move. */
  fartherStart: Start | undefined;
  private readonly sides: Sides;
  private readonly point: Iterate;
  private readonly cones: InteriorCones | undefined;
  private readonly stepper: NewtonStepper;
  private readonly polisher: Polisher;
  private count = -1;
  private best = { worst: Infinity, count: 0 };
  private readonly worstOfStart: number;
  /** Of points that seemed good enough. Their fault is usually their distance from the path, so centring steps follow. */
  private refusals = 0;
  private polishes = 0;
  private polishBelow: number;
  /** The last point that passed but lies a little inside its bounds, and when the first did. */
  private passed: { point: Point; count: number } | undefined;

  /** `from` is overwritten by any better point, for whatever runs next. */
  constructor(
    private readonly session: Session,
    private readonly systems: NewtonSystems,
    private readonly from: Point,
    private readonly start: Start = {},
  ) {
    const { program, arena } = session;
    const { refined, conic } = systems;
    this.sides = listSides(program, conic?.plan.layout.entry ?? new Int32Array(0), arena);
    this.point = createIterate(program, this.sides, arena);
    if (conic) conic.boost = start.least ? BOOST.far : BOOST.usual;
    this.cones = conic && new InteriorCones(conic, refined, this.point.inCones, arena);
    this.stepper = new NewtonStepper(session, refined, this.sides, this.point, this.cones);
    this.polisher = new Polisher(session, refined);
    this.polishBelow = session.tolerance;
    session.gauge.measure(from);
    this.worstOfStart = conic ? Infinity : session.gauge.worst;
  }

  /** Stalls after `patience` steps without progress, and if `mayStartFarther` also as soon as that would help. */
  run(patience: number, mayStartFarther = false): PhaseEnd {
    const end = this.iterate(patience, mayStartFarther);
    return end !== "accepted" && this.passed && this.session.accept(this.passed.point) ? "accepted" : end;
  }

  private iterate(patience: number, mayStartFarther: boolean): PhaseEnd {
    const { session, point } = this;
    const { gauge } = session;
    if (this.count < 0)
      findStart(session, { linear: this.systems.refined, cones: this.cones }, this.sides, this.from, this.start, point);
    this.measure();
    while (++this.count < MOST_ITERATIONS && this.count - this.best.count <= patience) {
      if (this.passed && this.count > this.passed.count + (this.cones ? FOR_CURVED_CONES.steps : STEPS_FOR_EXACTNESS))
        break;
      const gapBefore = gauge.gap;
      const isCentring = this.cones && (this.passed ?? this.refusals % (CENTRINGS_AFTER_REFUSAL + 1) > 0);
      if (!this.stepper.advance(isCentring ? "centre" : "optimum")) break;
      this.measure();
      const { worst } = gauge;
      if (!Number.isFinite(worst)) break;
      if (session.step(point)) return "stopped";
      if (worst < PROGRESS * this.best.worst) this.noteProgress(worst);
      if (mayStartFarther && this.cones && !this.passed && gauge.gap > gapBefore / 2) {
        this.fartherStart = this.findFartherStart();
        if (this.fartherStart) break;
      }
      if (worst > NEAR * session.tolerance) {
        this.refusals = 0;
        continue;
      }
      // Checking a large matrix costs as much as a step, and a gap that is falling fast will pass after the next.
      if (this.cones && gauge.gap > this.wantedGap() && gauge.gap < gapBefore / 2) continue;
      const endsCentred = this.cones !== undefined && session.program.entries <= FOR_CURVED_CONES.entries;
      const isCentred = this.passed !== undefined && this.count >= this.passed.count + FOR_CURVED_CONES.steps;
      if ((!endsCentred || isCentred) && this.offerExactPoint(worst)) return "accepted";
      if (session.accept(point)) this.keepPassed();
      else if ((endsCentred || this.start.least) && (isCentring || worst <= session.tolerance)) this.refusals++;
      if (this.passed && this.cones && !endsCentred) return "accepted";
      gauge.measure(point);
    }
    return "stalled";
  }

  private wantedGap(): number {
    const { tolerance, gauge, plainGap = Infinity } = this.session;
    return Math.min(tolerance, Math.max(LEAST_WANTED_GAP * tolerance, plainGap / (2 * gauge.gapScale)));
  }

  /**
   * Where one side has no interior, the other nears its optimum only by growing without end. It can grow only while μ is
   * large. After that, the gap stays at the product of its size and a residual that is too small to remove.
   */
  private findFartherStart(): Start | undefined {
    const { point, session } = this;
    const { primal, dual, gap, gapScale, stationarity } = session.gauge;
    const { tolerance } = session;
    const shortfall = gap / tolerance;
    const isHeld = dot(point.slack, point.multiplier) < HELD.share * gap * gapScale;
    if (!isHeld || Math.max(primal, dual) > tolerance || shortfall <= 1 || gap > HELD.gap) return undefined;
    const side = Math.abs(dot(point.x, stationarity)) > (gap * gapScale) / 2 ? "slack" : "multiplier";
    const growth = Math.min(GROWTH.most, GROWTH.least * shortfall ** GROWTH.power);
    return { least: { [side]: growth * normInf(point.inCones[side]) } };
  }

  private measure(): void {
    const { gauge, program } = this.session;
    if (gauge.inCones) this.cones?.writeValues(program.lower, gauge.inCones);
    gauge.measure(this.point);
  }

  private noteProgress(worst: number): void {
    this.best = { worst, count: this.count };
    if (!(worst >= this.worstOfStart)) copyPoint(this.point, this.from);
  }

  private offerExactPoint(worst: number): boolean {
    const { polisher, point, stepper } = this;
    const { count, entry } = this.sides;
    // Only a variable's own bound gives an exact value, and a row of a cone is never polished.
    if (this.cones && !(count > 0 && entry[0] < point.x.length)) return false;
    stepper.guessHeldEntries(polisher.heldAt);
    if (worst <= this.polishBelow && this.polishes < MOST_POLISHES && count > 0 && !this.cones) {
      this.polishes++;
      this.polishBelow = POLISH_INTERVAL * worst;
      if (polisher.polish(point)) return true;
    }
    return polisher.snap(point);
  }

  private keepPassed(): void {
    this.passed ??= { point: this.session.program.createPoint(), count: this.count };
    copyPoint(this.point, this.passed.point);
  }
}
