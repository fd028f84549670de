import { softenRows, sumEliminatedSquares } from "../../linalg/generated/passes";
import { address } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { gatherEntries, scatterEntries } from "../../linalg/indexed";
import {
  addProducts,
  axpy,
  combine,
  divideEntries,
  fill,
  multiplyEntries,
  normInf,
  scaleInto,
} from "../../linalg/vector";
import { storageOf } from "../../model/sparse-matrix";
import type { EntryVector } from "../../reduce/scaling/scaled-program";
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
  /** change / z − residual, for each side. */
  private readonly wanted: Float64Array;
  private readonly weights: EntryVector;
  private readonly pulls: EntryVector;
  private readonly rhs: EntryVector;
  /** The equations' part of the pulls, which one factorisation's solves share. */
  private readonly equationPulls: Float64Array;
  /** Over the equations. A miss is bound − t. */
  private readonly equationBounds: Float64Array;
  private readonly equationMisses: Float64Array;
  private readonly equationWork: Float64Array;

  constructor(
    private readonly session: Session,
    private readonly linear: RefinedSystem,
    private readonly sides: Sides,
    private readonly point: Iterate,
    private readonly cones: InteriorCones | undefined,
  ) {
    const { arena, program } = session;
    [this.residuals, this.sideWeights] = [arena.vector(sides.entry.length), arena.vector(sides.count)];
    [this.weights, this.pulls, this.rhs] = Array.from({ length: 3 }, () => program.createVector());
    this.wanted = arena.vector(sides.count);
    this.equationPulls = arena.vector(program.entries);
    [this.equationBounds, this.equationMisses, this.equationWork] = [0, 1, 2].map(() =>
      arena.vector(sides.equations.length),
    );
    gatherEntries(program.lower, sides.equations, this.equationBounds);
  }

  /** Reads the gauge, which must hold the current point until the last `solve`. Returns the largest primal residual. */
  findResiduals(): number {
    const { count, entry, sign, bound, equations } = this.sides;
    const { residuals } = this;
    const { slack } = this.point;
    const values = this.session.gauge.values.all;
    gatherEntries(values, entry, residuals);
    axpy(-1, bound, residuals);
    multiplyEntries(sign, residuals, residuals);
    axpy(-1, slack, residuals);
    this.cones?.setOffsets(residuals.subarray(count), this.session.gauge.stationarity);
    gatherEntries(values, equations, this.equationMisses);
    combine(1, this.equationBounds, -1, this.equationMisses, this.equationMisses);
    return Math.max(normInf(residuals), normInf(this.equationMisses));
  }

  factor(regularisation: Regularisation): void {
    const { sigma, delta, rowShare } = regularisation;
    const { count, entry, equations } = this.sides;
    const { sideWeights, equationPulls, equationWork, rhs: penalties } = this;
    const weights = this.weights.all;
    const { x, slack, multiplier } = this.point;
    fill(NO_PENALTY, weights);
    fill(1 / delta, equationWork);
    scatterEntries(equationWork, equations, weights);
    scaleInto(1 / delta, this.equationMisses, equationWork);
    scatterEntries(equationWork, equations, equationPulls);
    // A variable's own bound adds to the diagonal, where no size can do harm, so it needs no δ.
    kernels().weighSides(
      count,
      address(entry),
      address(slack),
      address(multiplier),
      x.length,
      delta,
      address(sideWeights),
      address(weights),
    );
    fill(sigma, penalties.variables);
    fill(0, penalties.rows);
    axpy(1, weights, penalties.all);
    regularisation.hasRowShare = !this.cones && equations.length > 0;
    if (rowShare > 0) this.softenEquations(rowShare);
    this.cones?.regularise(regularisation);
    this.linear.setPenalties(penalties.all);
  }

  /** Finds the step that changes each product s·z by `changes`, which end with the cones' pulls, and returns the linear system's error. */
  solve(changes: Float64Array, accuracy: number, step: Iterate): number {
    const { weights, pulls, rhs } = this;
    const { stationarity } = this.session.gauge;
    this.findPulls(changes, step.slack);
    combine(1, pulls.variables, -1, stationarity, rhs.variables);
    divideEntries(pulls.rows, weights.rows, rhs.rows);
    const error =
      this.cones?.solveTo(rhs.all, accuracy, changes.subarray(this.sides.count), step.inCones) ??
      this.linear.solveTo(rhs.all, accuracy, true);
    scaleInto(1, rhs.variables, step.x);
    scaleInto(1, pulls.variables, step.dual);
    addProducts(-1, weights.variables, rhs.variables, step.dual);
    // A row's Δt comes from its dual and not from A·Δx, whose error a large weight would carry into the multiplier.
    scaleInto(-1, rhs.rows, step.dual.subarray(step.x.length));
    axpy(1, pulls.rows, rhs.rows);
    divideEntries(rhs.rows, weights.rows, rhs.rows);
    this.recoverSides(changes, rhs.all, step);
    return error;
  }

  private softenEquations(share: number): void {
    const { matrix, hessian } = this.session.program;
    const { rhs: penalties, weights, equationPulls, pulls: work } = this;
    fill(0, work.rows);
    sumEliminatedSquares(...storageOf(matrix), ...storageOf(hessian), penalties.variables, work.rows);
    softenRows(this.sides.equations, matrix.cols, share, work.rows, weights.all, penalties.all, equationPulls);
  }

  private findPulls(changes: Float64Array, work: Float64Array): void {
    const { count, entry, sign } = this.sides;
    const { sideWeights, wanted, pulls } = this;
    divideEntries(changes.subarray(0, count), this.point.multiplier, wanted);
    combine(1, wanted, -1, this.residuals, wanted);
    multiplyEntries(sideWeights, wanted, work);
    scaleInto(1, this.equationPulls, pulls.all);
    kernels().addSigned(count, address(entry), address(sign), address(work), address(pulls.all));
  }

  private recoverSides(changes: Float64Array, valueSteps: Float64Array, step: Iterate): void {
    const { count, entry, sign } = this.sides;
    const [slackSteps, pushes] = [step.slack.subarray(0, count), step.multiplier.subarray(0, count)];
    gatherEntries(valueSteps, entry.subarray(0, count), pushes);
    multiplyEntries(pushes, sign, pushes);
    combine(-1, pushes, 1, this.wanted, pushes);
    multiplyEntries(pushes, this.sideWeights, pushes);
    multiplyEntries(pushes, this.point.slack, slackSteps);
    combine(-1, slackSteps, 1, changes, slackSteps);
    divideEntries(slackSteps, this.point.multiplier, slackSteps);
  }
}
