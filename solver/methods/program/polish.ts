import {
  heldPenalties,
  heldResidual,
  holdPoint,
  reviseHeld,
  settleHeld,
  takeHeldStep,
} from "../../linalg/generated/passes";
import { normInf } from "../../linalg/vector";
import { NO_PENALTY } from "./program-system";
import { copyPoint, type Point } from "../../reduce/program";
import type { RefinedSystem } from "./refined-system";
import { offer, type Session } from "./session";

/** The proximal weight on free variables, and the inverse of the penalty on held rows. */
const REGULARISATION = 1e-8;
const MOST_STEPS = 8;
/** A search is repeated many times, so it does not pay a step for the last two digits. */
const SETTLED = { polish: 1e-15, search: 1e-13 };
const AIMED_GAIN = 1e-3;
const LEAST_PROGRESS = 0.7;
/** A guess is revised only for a fault above this share of the tolerance. */
const FAULT_SHARE = 1e-3;
/** The search ends after this many guesses in all, or this many in a row that had no fewer faults than the best. */
const GUESSES = { most: 20, idle: 3 };

/**
 * Once the active bounds are known, what is left is a linear system. Proximal multiplier steps solve it with one
 * factorisation and, where it has many solutions, stay near the point that they were given. Each way of using a
 * guess says whether the session accepted the result, in which held variables are exactly at their bounds.
 */
export class Polisher {
  /** The guess, for the caller to fill: the bound that each entry is held at, or NaN. */
  readonly heldAt: Float64Array;
  private readonly point: Point;
  private readonly rhs: Float64Array;

  constructor(
    private readonly session: Session,
    private readonly linear: RefinedSystem,
    arena = session.arena,
  ) {
    const { size, entries } = session.program;
    this.point = { x: arena.vector(size), dual: arena.vector(entries) };
    [this.heldAt, this.rhs] = [arena.vector(entries), arena.vector(entries)];
  }

  /** Only rounds the point to the guess, which needs no factorisation. */
  snap(from: Point): boolean {
    copyPoint(from, this.point);
    this.hold();
    return this.offerResult();
  }

  /** Replaces the factorisation. */
  polish(from: Point): boolean {
    copyPoint(from, this.point);
    return this.refine(this.adoptGuess(), Infinity, SETTLED.polish);
  }

  /**
   * Mends the guess until it is right, by the primal–dual active set method, and counts an iteration for each guess. That
   * takes a few from a guess that is nearly right, and need not end from any other.
   */
  search(from: Point): boolean {
    const { session, heldAt, point } = this;
    const { gauge, program, tolerance } = session;
    copyPoint(from, point);
    for (let guess = 0, best = { faults: Infinity, guess }; guess < GUESSES.most; guess++) {
      const before = this.adoptGuess();
      this.takeStep();
      const error = this.findResidual();
      if (session.step()) return false;
      const { values, stationarity } = gauge;
      const slack = FAULT_SHARE * tolerance;
      const faults = reviseHeld(values.all, stationarity, point.dual, program.lower, program.upper, slack, heldAt);
      if (faults === 0) {
        // Where one solve has gained many digits, so does the next.
        if (error > AIMED_GAIN * before || error <= SETTLED.search) return this.refine(error, Infinity, SETTLED.search);
        this.takeStep();
        return this.refine(this.findResidual(), error, SETTLED.search);
      }
      if (faults < best.faults) best = { faults, guess };
      else if (guess >= best.guess + GUESSES.idle) break;
    }
    return false;
  }

  /** Returns the residual. */
  private adoptGuess(): number {
    heldPenalties(this.heldAt, this.point.x.length, REGULARISATION, NO_PENALTY, this.rhs);
    this.linear.setPenalties(this.rhs);
    return this.hold();
  }

  private refine(error: number, before: number, settled: number): boolean {
    for (let step = 0; step < MOST_STEPS && error > settled && error < LEAST_PROGRESS * before; step++) {
      this.takeStep(AIMED_GAIN * error);
      before = error;
      error = this.findResidual();
    }
    return this.offerResult();
  }

  /** The variables' own duals are left at zero, so that the gauge's stationarity says what they should be. */
  private hold(): number {
    holdPoint(this.heldAt, this.point.x, this.point.dual);
    return this.findResidual();
  }

  private findResidual(): number {
    const { gauge } = this.session;
    gauge.evaluate(this.point);
    heldResidual(this.heldAt, gauge.stationarity, gauge.values.all, this.rhs);
    return normInf(this.rhs);
  }

  /** Without a target for the linear system's residual, that is not checked. */
  private takeStep(target?: number): void {
    if (target === undefined) this.linear.solveRoughly(this.rhs);
    else this.linear.solveTo(this.rhs, target);
    takeHeldStep(this.heldAt, this.rhs, this.point.x, this.point.dual);
  }

  /** Where the guess was wrong, keeping bounds and signs turns the error into a residual that the gauge can see. */
  private offerResult(): boolean {
    const { heldAt, session, point } = this;
    const { lower, upper, isInCone } = session.program;
    settleHeld(heldAt, session.gauge.stationarity, lower, upper, isInCone, point.x, point.dual);
    session.gauge.measure(point);
    return offer(session, point);
  }
}
