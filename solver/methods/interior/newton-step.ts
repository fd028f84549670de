import { SIDES } from "../../cones/barrier";
import { guessHeldEntries } from "../../linalg/generated/passes";
import { address } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { addProducts, axpy, dot, fill, norm2, normInf } from "../../linalg/vector";
import type { RefinedSystem } from "../program/refined-system";
import type { Session } from "../program/session";
import type { InteriorCones } from "./cones";
import { NewtonSystem } from "./newton-system";
import { Regularisation } from "./regularisation";
import { createIterate, type Iterate, type Sides, sumMultipliers } from "./sides";

/** A solve aims at this share of the smaller residual, and is done again with more regularisation above that of the larger. */
const AIMED_ERROR = { bounds: 1e-3, cones: 0.03 };
const TOLERATED_ERROR = 0.1;
const MOST_REFACTORISATIONS = 3;
const LEAST_RESIDUAL = 1e-11;
const LEAST_CENTRING = 1e-6;
/**
 * The products s·z are held near this share of the dual residual's part of the duality gap. If they ran far ahead of it,
 * x could no longer leave the bounds that it is at.
 */
const LEAST_GAP_SHARE = 0.01;
const MOST_HOLDING = 0.9;
const MOST_CORRECTORS = 2;
/** A corrector is tried when a step is shorter than this, and pulls products s·z to within this factor of their target. */
const LONG_STEP = 0.9;
const PRODUCT_RANGE = 10;
const FRACTION_TO_BOUNDARY = { bounds: 0.997, cones: 0.99 };
/** A curved boundary is approached more warily, and the more so after a short step. */
const WARY_FRACTION = 0.85;
/** Where rounding or an estimate lets a step leave a cone, this share of it is taken back, up to this many times. */
const RETREAT = { share: 0.2, times: 20 };

/** A Newton direction with the longest primal and dual steps that keep s and z inside. */
interface Step extends Iterate {
  primalLength: number;
  dualLength: number;
}

/** Mehrotra's predictor and corrector, followed by Gondzio's centrality correctors. */
export class NewtonStepper {
  private readonly system: NewtonSystem;
  private readonly regularisation: Regularisation;
  /** The wanted change of each product s·z. */
  private readonly changes: Float64Array;
  private readonly coneChanges: Float64Array;
  /** On the central path, the gap is μ times this. */
  private readonly degree: number;
  private step: Step;
  private trial: Step;
  private accuracy = 0;

  constructor(
    private readonly session: Session,
    linear: RefinedSystem,
    private readonly sides: Sides,
    private readonly point: Iterate,
    private readonly cones: InteriorCones | undefined,
  ) {
    const { program, arena } = session;
    this.system = new NewtonSystem(session, linear, sides, point, cones);
    this.regularisation = new Regularisation(arena.vector(program.entries));
    this.changes = arena.vector(sides.entry.length);
    this.coneChanges = this.changes.subarray(sides.count);
    this.degree = sides.count + (cones?.degree ?? 0);
    [this.step, this.trial] = [0, 1].map(() => ({
      ...createIterate(program, sides, arena),
      primalLength: 1,
      dualLength: 1,
    }));
  }

  /** Moves the point, which the gauge must have just measured. False if it could not stay inside the cones. */
  advance(aim: "optimum" | "centre"): boolean {
    const { point, cones } = this;
    const gap = dot(point.slack, point.multiplier);
    this.predict(gap);
    if (aim === "centre") {
      this.aimAt(gap / this.degree, undefined);
    } else if (this.degree > 0) {
      const target = this.correct(gap);
      if (cones?.canRecentre !== false) this.improveCentrality(target);
    }

    const { step } = this;
    const shorter = Math.min(1, step.primalLength, step.dualLength);
    const fraction = cones
      ? WARY_FRACTION + shorter * (FRACTION_TO_BOUNDARY.cones - WARY_FRACTION)
      : FRACTION_TO_BOUNDARY.bounds;
    let [primal, dual] = [Math.min(1, fraction * step.primalLength), Math.min(1, fraction * step.dualLength)];
    this.regularisation.afterStep(point, step, gap);
    this.move(primal, dual);
    for (let k = 0; cones && !cones.scale(); k++) {
      if (k === RETREAT.times) return false;
      this.move(-RETREAT.share * primal, -RETREAT.share * dual);
      [primal, dual] = [(1 - RETREAT.share) * primal, (1 - RETREAT.share) * dual];
    }
    return true;
  }

  /** Writes the bound that each entry is on or on its way to, or else NaN. */
  guessHeldEntries(out: Float64Array): void {
    const { point, step } = this;
    const { lower, upper, isInCone } = this.session.program;
    const { count, entry, bound } = this.sides;
    const pairs = [point.slack, point.multiplier, step.slack, step.multiplier] as const;
    guessHeldEntries(lower, upper, isInCone, entry.subarray(0, count), bound, ...pairs, out);
  }

  private move(primalLength: number, dualLength: number): void {
    const { point, step } = this;
    axpy(primalLength, step.x, point.x);
    axpy(primalLength, step.slack, point.slack);
    axpy(dualLength, step.dual, point.dual);
    axpy(dualLength, step.multiplier, point.multiplier);
    sumMultipliers(this.sides, point);
  }

  private predict(gap: number): void {
    const { point, system, changes, regularisation } = this;
    const { gauge } = this.session;
    const primal = system.findResiduals();
    const dual = normInf(gauge.stationarity);
    // A residual that is already below what the barrier itself perturbs need not be kept there.
    const slip = (gap * Math.sqrt(point.dual.length)) / (this.degree || 1);
    const primalScale = Math.max(primal, slip / (norm2(point.dual) || 1));
    const dualScale = Math.max(dual, slip / (norm2(gauge.values.all) || 1));
    const scale = Math.max(Math.min(primalScale, dualScale), LEAST_RESIDUAL);
    this.accuracy = AIMED_ERROR[this.cones ? "cones" : "bounds"] * scale;
    this.cones?.weighErrors(scale, gap / this.degree);
    const tolerated = TOLERATED_ERROR * Math.max(primal, dual, 10 * LEAST_RESIDUAL, this.cones ? scale : 0);
    fill(0, changes);
    addProducts(-1, point.slack, point.multiplier, changes);
    this.cones?.aim(0, undefined, this.coneChanges);
    // Without equations, the error is a Schur complement's own rounding. A larger σ would only add to the dual residual.
    const allowed = this.cones?.hasMatrices && this.sides.equations.length === 0 ? Infinity : tolerated;
    for (let attempt = 0; ; attempt++) {
      system.factor(regularisation);
      if (this.solve(this.step) <= allowed || attempt === MOST_REFACTORISATIONS || !regularisation.raise()) return;
    }
  }

  /** Returns the product s·z that the corrected step aims at. */
  private correct(gap: number): number {
    const { point, step } = this;
    const [primal, dual] = [Math.min(1, step.primalLength), Math.min(1, step.dualLength)];
    const predicted =
      gap +
      primal * dot(step.slack, point.multiplier) +
      dual * dot(point.slack, step.multiplier) +
      primal * dual * dot(step.slack, step.multiplier);
    // After a short step, a curved boundary calls for more centring, and that of a matrix for the most.
    const power = this.cones ? Math.max(this.cones.hasMatrices ? 1 : 2, 3 * Math.min(primal, dual) ** 2) : 3;
    const lagging = (LEAST_GAP_SHARE * Math.abs(dot(point.x, this.session.gauge.stationarity))) / gap;
    const target =
      (Math.min(1, Math.max((predicted / gap) ** power, LEAST_CENTRING, Math.min(lagging, MOST_HOLDING))) * gap) /
      this.degree;
    this.aimAt(target, step);
    return target;
  }

  private aimAt(target: number, predicted: Step | undefined): void {
    const { point, changes } = this;
    fill(target, changes);
    addProducts(-1, point.slack, point.multiplier, changes);
    if (predicted) addProducts(-1, predicted.slack, predicted.multiplier, changes);
    this.cones?.aim(target, predicted?.inCones, this.coneChanges);
    this.solve(this.step);
  }

  private improveCentrality(target: number): void {
    const { slack, multiplier } = this.point;
    const { changes } = this;
    const [low, high] = [target / PRODUCT_RANGE, target * PRODUCT_RANGE];
    for (let k = 0; k < MOST_CORRECTORS; k++) {
      const { step, trial } = this;
      if (Math.min(step.primalLength, step.dualLength) >= LONG_STEP) return;
      const [primal, dual] = [hopedFor(step.primalLength), hopedFor(step.dualLength)];
      kernels().recentreSides(
        this.sides.count,
        address(slack),
        address(step.slack),
        primal,
        address(multiplier),
        address(step.multiplier),
        dual,
        low,
        high,
        address(changes),
      );
      this.cones?.recentre(step.inCones, { slack: primal, multiplier: dual }, low, high, this.coneChanges);
      this.solve(trial);
      if (!(reach(trial) >= 1.01 * reach(step))) return;
      [this.step, this.trial] = [trial, step];
    }
  }

  private solve(step: Step): number {
    const error = this.system.solve(this.changes, this.accuracy, step);
    [step.primalLength, step.dualLength] = SIDES.map((side) => {
      const length = kernels().longestPositiveStep(this.sides.count, address(this.point[side]), address(step[side]), 2);
      return this.cones?.longestStep(side, step.inCones[side], Math.min(length, 1 / WARY_FRACTION)) ?? length;
    });
    return error;
  }
}

function hopedFor(length: number): number {
  return Math.min(1, 1.5 * length + 0.2);
}

function reach({ primalLength, dualLength }: Step): number {
  return Math.min(1, primalLength) + Math.min(1, dualLength);
}
