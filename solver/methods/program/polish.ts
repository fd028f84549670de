import { normInf } from "../../linalg/vector";
import { NO_PENALTY } from "./program-system";
import { copyPoint, type Point } from "../../reduce/program";
import type { RefinedSystem } from "./refined-system";
import { offer, type Session } from "./session";

/** The proximal weight on free variables, and the inverse of the penalty on held rows. */
const REGULARISATION = 1e-8;
const MOST_STEPS = 8;
const SETTLED = 1e-15;
const LEAST_PROGRESS = 0.7;

/**
 * Once the active bounds are known, what is left is a linear system. Proximal multiplier steps solve it with one
 * factorisation and, where it has many solutions, stay near the point that they were given. Both ways of using a
 * guess say whether the session accepted the result, in which held variables are exactly at their bounds.
 */
export class Polisher {
  /** The guess, for the caller to fill: the bound that each entry is held at, or NaN. */
  readonly heldAt: Float64Array;
  private readonly point: Point;
  private readonly rhs: Float64Array;

  constructor(
    private readonly session: Session,
    private readonly linear: RefinedSystem,
  ) {
    const { program } = session;
    this.point = program.createPoint();
    [this.heldAt, this.rhs] = [program.createVector().all, program.createVector().all];
  }

  /** Only rounds the point to the guess, which needs no factorisation. */
  snap(from: Point): boolean {
    this.hold(from);
    this.session.gauge.measure(this.point);
    return this.offerResult();
  }

  /** Replaces the factorisation. */
  polish(from: Point): boolean {
    const { heldAt, rhs: penalties, session } = this;
    for (let k = 0; k < heldAt.length; k++) {
      const isFree = Number.isNaN(heldAt[k]);
      if (k < session.program.size) penalties[k] = isFree ? REGULARISATION : 1 / NO_PENALTY;
      else penalties[k] = isFree ? NO_PENALTY : 1 / REGULARISATION;
    }
    this.linear.setPenalties(penalties);
    this.hold(from);
    let error = this.findResidual();
    for (
      let step = 0, before = Infinity;
      step < MOST_STEPS && error > SETTLED && error < LEAST_PROGRESS * before;
      step++
    ) {
      this.takeStep(error);
      [before, error] = [error, this.findResidual()];
    }
    return this.offerResult();
  }

  /** The variables' own duals are left at zero, so that the gauge's stationarity says what they should be. */
  private hold(from: Point): void {
    const { heldAt, point } = this;
    copyPoint(from, point);
    for (let k = 0; k < heldAt.length; k++) {
      const isFree = Number.isNaN(heldAt[k]);
      if (isFree || k < point.x.length) point.dual[k] = 0;
      if (!isFree && k < point.x.length) point.x[k] = heldAt[k];
    }
  }

  private findResidual(): number {
    const { heldAt, rhs, point } = this;
    const { gauge } = this.session;
    gauge.measure(point);
    for (let k = 0; k < heldAt.length; k++) {
      const isFree = Number.isNaN(heldAt[k]);
      if (k < point.x.length) rhs[k] = isFree ? -gauge.stationarity[k] : 0;
      else rhs[k] = isFree ? 0 : heldAt[k] - gauge.values.all[k];
    }
    return normInf(rhs);
  }

  private takeStep(error: number): void {
    const { heldAt, rhs, point } = this;
    this.linear.solveTo(rhs, 1e-3 * error);
    for (let k = 0; k < heldAt.length; k++) {
      const isFree = Number.isNaN(heldAt[k]);
      if (k < point.x.length && isFree) point.x[k] += rhs[k];
      if (k >= point.x.length && !isFree) point.dual[k] -= rhs[k];
    }
  }

  /** Where the guess was wrong, keeping bounds and signs turns the error into a residual that the gauge can see. */
  private offerResult(): boolean {
    const { heldAt, session, point } = this;
    const { lower, upper, isInCone } = session.program;
    const { x, dual } = point;
    for (let k = 0; k < heldAt.length; k++) {
      if (k < x.length) {
        x[k] = Math.min(Math.max(x[k], lower[k]), upper[k]);
        dual[k] = session.gauge.stationarity[k];
      }
      if (!isInCone[k] && heldAt[k] !== (dual[k] > 0 ? lower[k] : upper[k])) dual[k] = 0;
    }
    session.gauge.measure(point);
    return offer(session, point);
  }
}
