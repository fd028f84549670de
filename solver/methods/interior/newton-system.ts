import { fill, normInf } from "../../linalg/vector";
import { NO_PENALTY } from "../program/program-system";
import type { RefinedSystem } from "../program/refined-system";
import type { Session } from "../program/session";
import type { InteriorCones } from "./cones";
import type { Regularisation } from "./regularisation";
import type { Iterate, Sides } from "./sides";

/**
 * Newton's equations for the proximal method of multipliers, centred at the current point, with a barrier on each
 * slack s and its multiplier z. With t = (x, Ax), proximal weight σ and inverse penalty δ:
 *
 *     (P + σI) Δx − [I, A'] Δdual = −stationarity
 *     sign·Δt − Δs + δ Δz = −residual,     z Δs + s Δz = change     for each side
 *     Δt + δ Δdual = bound − t                                      for each equation
 *
 * Eliminating Δs and Δz leaves Δdual = pull − weight ∘ Δt, which is ADMM's linear system with other penalties.
 * Cones add their own equations.
 */
export class NewtonSystem {
  private readonly residuals: Float64Array;
  private readonly sideWeights: Float64Array;
  private readonly weights: Float64Array;
  private readonly pulls: Float64Array;
  private readonly rhs: Float64Array;

  constructor(
    private readonly session: Session,
    private readonly linear: RefinedSystem,
    private readonly sides: Sides,
    private readonly point: Iterate,
    private readonly cones: InteriorCones | undefined,
  ) {
    const { arena, program } = session;
    [this.residuals, this.sideWeights] = [arena.vector(sides.entry.length), arena.vector(sides.count)];
    [this.weights, this.pulls, this.rhs] = Array.from({ length: 3 }, () => arena.vector(program.entries));
  }

  /** Reads the gauge, which must hold the current point until the last `solve`. Returns the largest primal residual. */
  findResiduals(): number {
    const { count, entry, sign, bound, equations } = this.sides;
    const { residuals } = this;
    const { slack } = this.point;
    const { lower } = this.session.program;
    const values = this.session.gauge.values.all;
    for (let i = 0; i < entry.length; i++) residuals[i] = sign[i] * (values[entry[i]] - bound[i]) - slack[i];
    this.cones?.setOffsets(residuals.subarray(count), this.session.gauge.stationarity);
    let largest = normInf(residuals);
    for (let i = 0; i < equations.length; i++) {
      largest = Math.max(largest, Math.abs(values[equations[i]] - lower[equations[i]]));
    }
    return largest;
  }

  factor(regularisation: Regularisation): void {
    const { sigma, delta } = regularisation;
    const { count, entry, equations } = this.sides;
    const { weights, sideWeights, rhs: penalties } = this;
    const { x, slack, multiplier } = this.point;
    fill(NO_PENALTY, weights);
    for (let i = 0; i < equations.length; i++) weights[equations[i]] = 1 / delta;
    for (let i = 0; i < count; i++) {
      // A variable's own bound adds to the diagonal, where no size can do harm, so it needs no δ.
      weights[entry[i]] += sideWeights[i] = 1 / (slack[i] / multiplier[i] + (entry[i] < x.length ? 0 : delta));
    }
    for (let k = 0; k < weights.length; k++) penalties[k] = k < x.length ? weights[k] + sigma : weights[k];
    this.cones?.regularise(regularisation);
    this.linear.setPenalties(penalties);
  }

  /** Finds the step that changes each product s·z by `changes`, which end with the cones' pulls, and returns the linear system's error. */
  solve(changes: Float64Array, accuracy: number, step: Iterate): number {
    const { weights, pulls, rhs } = this;
    const { stationarity } = this.session.gauge;
    const size = stationarity.length;
    this.findPulls(changes);
    for (let k = 0; k < rhs.length; k++) rhs[k] = k < size ? pulls[k] - stationarity[k] : pulls[k] / weights[k];
    const error =
      this.cones?.solveTo(rhs, accuracy, changes.subarray(this.sides.count), step.inCones) ??
      this.linear.solveTo(rhs, accuracy);
    for (let j = 0; j < size; j++) {
      step.x[j] = rhs[j];
      step.dual[j] = pulls[j] - weights[j] * rhs[j];
    }
    // A row's Δt comes from its dual and not from A·Δx, whose error a large weight would carry into the multiplier.
    for (let k = size; k < rhs.length; k++) {
      step.dual[k] = -rhs[k];
      rhs[k] = (pulls[k] + rhs[k]) / weights[k];
    }
    this.recoverSides(changes, rhs, step);
    return error;
  }

  private findPulls(changes: Float64Array): void {
    const { count, entry, sign, equations } = this.sides;
    const { weights, sideWeights, residuals, pulls } = this;
    const { multiplier } = this.point;
    const { lower } = this.session.program;
    const values = this.session.gauge.values.all;
    fill(0, pulls);
    for (let i = 0; i < equations.length; i++) {
      const k = equations[i];
      pulls[k] = weights[k] * (lower[k] - values[k]);
    }
    for (let i = 0; i < count; i++) {
      pulls[entry[i]] += sign[i] * sideWeights[i] * (changes[i] / multiplier[i] - residuals[i]);
    }
  }

  private recoverSides(changes: Float64Array, valueSteps: Float64Array, step: Iterate): void {
    const { count, entry, sign } = this.sides;
    const { sideWeights, residuals } = this;
    const { slack, multiplier } = this.point;
    for (let i = 0; i < count; i++) {
      const push = sideWeights[i] * (changes[i] / multiplier[i] - residuals[i] - sign[i] * valueSteps[entry[i]]);
      step.multiplier[i] = push;
      step.slack[i] = (changes[i] - slack[i] * push) / multiplier[i];
    }
  }
}
