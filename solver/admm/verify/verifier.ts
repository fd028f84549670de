import type { Arena } from "../../linalg/heap";
import { addAbs, combine, dot, fill, normInf, scaleInto } from "../../linalg/vector";
import { flatSize } from "../../model/problem";
import type { Candidate, Composite, SmoothPiece } from "../composite";
import type { Verdict } from "../engine";
import { EvaluatedPiece } from "./evaluated-piece";
import { OwnSubgradients } from "./own-subgradients";
import { GradientNoise, ROUNDING } from "./rounding";
import { Rows } from "./rows";
import { Scales } from "./scales";
import { asymmetry, boundViolation, coneViolation } from "./sets";

/**
 * A small gap says nothing about entries that cost little beside the others. So each entry must also be stationary,
 * with the multipliers of slack rows dropped, to this many times the tolerance.
 */
const COMPLEMENTARITY_MARGIN = 1000;
/** Errors of opposite sign cancel in the objective, but only to first order; this share of their sizes still counts. */
const UNCANCELLED_SHARE = 0.03;
/** A longer step keeps a coupled piece's subgradient closer to the given one, but would cost a spectral prox digits. */
const ENTRYWISE_REACH = 100;

/** Stands for the length of x = 0 until the model's own is known. */
const TINY_LENGTH = 1e-30;

const NOT_FINITE: Verdict = { solved: false, primal: Infinity, dual: Infinity, gap: Infinity, objective: NaN };

export function createVerifier(model: Composite, tolerance: number, arena: Arena): (candidate: Candidate) => Verdict {
  let verifier: Verifier | undefined;
  return (candidate) => (verifier ??= new Verifier(model, tolerance, arena)).check(candidate);
}

/** Decides what `solved` means; docs/accuracy.md gives the formulas. It trusts nothing in a candidate. */
export class Verifier {
  readonly rows: Rows;
  /** Each entry's relative dual residual, as of the last check. */
  readonly dualResiduals: Float64Array;

  private readonly smooth: EvaluatedPiece<SmoothPiece>[];
  private readonly coupled: EvaluatedPiece[];
  private readonly own: OwnSubgradients;
  private readonly x: Float64Array;
  /** The Lagrangian's gradient without the own functions, and the absolute sum of what makes it up. */
  private readonly gradient: Float64Array;
  private readonly sizes: Float64Array;
  /** What the multipliers of slack rows add to the gradient, at most. */
  private readonly stray: Float64Array;
  private readonly noise: Float64Array;
  private readonly allowed: Float64Array;
  private readonly costs: Float64Array;
  private scales: Scales | undefined;
  private gradientNoise: GradientNoise | undefined;

  constructor(
    private readonly model: Composite,
    private readonly tolerance: number,
    private readonly arena: Arena,
  ) {
    const { variables } = model.problem;
    const vector = (): Float64Array => arena.vector(flatSize(variables));
    this.costs = arena.adopt(model.problem.objective.linear);
    this.rows = new Rows(model.problem, arena);
    this.smooth = model.smooth.map((piece) => new EvaluatedPiece(piece, variables, arena));
    this.coupled = model.coupled.map((piece) => new EvaluatedPiece(piece, variables, arena));
    [this.x, this.gradient, this.sizes, this.stray] = [vector(), vector(), vector(), vector()];
    [this.noise, this.allowed, this.dualResiduals] = [vector(), vector(), vector()];
    this.own = new OwnSubgradients(model, { x: this.x, gradient: this.gradient, sizes: this.sizes }, arena);
  }

  check(candidate: Candidate): Verdict {
    const { x, y, subgradients } = candidate;
    scaleInto(1, x, this.x);
    if (![x, y, ...subgradients].every((values) => Number.isFinite(normInf(values)))) return NOT_FINITE;
    // The floors cost several passes over the data and can only help, so where a check is cheap it is tried without them.
    if (!this.scales && this.coupled.length === 0 && this.model.own.every((own) => own.function.proxEntrywise)) {
      const unaided = this.measure(candidate);
      if (unaided.solved) return unaided;
    }
    this.scales ??= new Scales(this.model, this.rows, [...this.smooth, ...this.coupled], this.arena);
    return this.measure(candidate);
  }

  private measure({ y, subgradients }: Candidate): Verdict {
    const { x, gradient, sizes, noise, scales } = this;
    const largest = normInf(x);
    const length = scales?.length(largest) ?? Math.min(1, largest || TINY_LENGTH);
    const primal = this.primalResidual(length);

    const { constant } = this.model.problem.objective;
    scaleInto(1, this.costs, gradient);
    fill(0, sizes);
    addAbs(1, gradient, sizes);
    const ownValue = this.own.value();
    const linearValue = dot(this.costs, x);
    const smoothValue = this.addSmoothGradients();
    const coupled = this.addCoupledSubgradients(subgradients, length);
    const objective = constant + linearValue + ownValue + smoothValue + coupled.value;
    if (!Number.isFinite(objective)) return { ...NOT_FINITE, primal };
    const rowGap = this.addRowMultipliers(y);

    scaleInto(ROUNDING, sizes, noise);
    if (scales) (this.gradientNoise ??= new GradientNoise(this.smooth, this.arena)).addTo(x, noise);
    this.own.step(length);
    const { dual, gap: ownGap } = this.stationarity(ownValue, scales?.slope(length) ?? 0);
    const excess = Math.max(0, ownGap + coupled.gap + rowGap - ROUNDING * (Math.abs(ownValue) + coupled.magnitude));
    // A constant in the objective must not make the gap look small, and neither must one that cancels it.
    const magnitude = Math.min(Math.abs(objective), Math.abs(objective - constant));
    const gap = excess === 0 ? 0 : excess / (magnitude + (scales?.objective(length) ?? 0));
    return { solved: Math.max(primal, dual, gap) <= this.tolerance, primal, dual, gap, objective };
  }

  private primalResidual(length: number): number {
    const { rows, x, scales } = this;
    rows.evaluate(x);
    let worst = 0;
    for (let i = 0; i < rows.count; i++) {
      worst = Math.max(worst, rows.violation(i, scales ? Math.min(1, scales.rowWidths[i] * length || 1) : 0));
    }
    for (const variable of this.model.problem.variables) {
      const outside = Math.max(boundViolation(variable, x, length).amount, coneViolation(variable, x, length).amount);
      worst = Math.max(worst, outside, asymmetry(variable, x, length));
    }
    return worst;
  }

  private addSmoothGradients(): number {
    let value = 0;
    for (const evaluated of this.smooth) {
      value += evaluated.evaluate(this.x);
      evaluated.piece.function.smooth.gradient(evaluated.argument, evaluated.slope);
      evaluated.operator.addTransposeWithAbsTo(1, evaluated.slope, this.gradient, this.sizes);
    }
    return value;
  }

  /** Replaces each claimed subgradient u by the true one (e + t·u − z)/t at z = prox_{tf}(e + t·u), and prices e ≠ z. */
  private addCoupledSubgradients(
    claimed: Float64Array[],
    length: number,
  ): Record<"value" | "magnitude" | "gap", number> {
    const total = { value: 0, magnitude: 0, gap: 0 };
    if (claimed.length === 0) return total;
    const lengths = this.allowed.fill(length);
    addAbs(1, this.x, lengths);
    this.coupled.forEach((evaluated, k) => {
      const { argument, slope, scratch: nearby, operator, piece } = evaluated;
      const value = evaluated.evaluate(this.x);
      const reach =
        (normInf(evaluated.argumentSizes(lengths)) || 1) * (piece.function.proxEntrywise ? ENTRYWISE_REACH : 1);
      const step = reach / (normInf(claimed[k]) || 1);
      combine(1, argument, step, claimed[k], slope);
      piece.function.prox(slope, step, nearby);
      combine(1 / step, slope, -1 / step, nearby, slope);
      operator.addTransposeWithAbsTo(1, slope, this.gradient, this.sizes);
      const nearbyValue = piece.function.value(nearby);
      combine(1, argument, -1, nearby, nearby);
      total.value += value;
      total.magnitude += Math.abs(value) + reach * normInf(slope);
      total.gap += Math.abs(value - nearbyValue - dot(slope, nearby));
    });
    return total;
  }

  /** Returns the rows' share of the gap: Σ y_i (a_i'x − the bound that y_i pushes against). */
  private addRowMultipliers(y: Float64Array): number {
    const { rows } = this;
    const { weights, activity, lower, upper, size } = rows;
    for (let i = 0; i < rows.count; i++) weights[i] = rows.admissibleDual(i, y[i]);
    rows.subtractTranspose(this.gradient, this.sizes);
    const gap = new CancellingSum();
    for (let i = 0; i < rows.count; i++) {
      if (weights[i] === 0) continue;
      const bound = weights[i] > 0 ? lower[i] : upper[i];
      const rowSize = Math.abs(bound) + size[i];
      const distance = beyondNoise(activity[i] - bound, ROUNDING * rowSize);
      gap.add(weights[i] * distance);
      if (Math.abs(distance) <= COMPLEMENTARITY_MARGIN * this.tolerance * (1 + rowSize)) weights[i] = 0;
    }
    fill(0, this.stray);
    if (normInf(weights) > 0) rows.addAbsTranspose(this.stray);
    return gap.magnitude();
  }

  private stationarity(ownValue: number, slopeFloor: number): { dual: number; gap: number } {
    const { x, sizes, noise, stray, allowed, dualResiduals: residuals, tolerance } = this;
    const shares = this.scales?.columnShares;
    for (let j = 0; j < x.length; j++) allowed[j] = tolerance * (sizes[j] + slopeFloor * (shares?.[j] ?? 0)) + noise[j];
    const ownGap = this.own.settle(ownValue, allowed, residuals);
    const gap = new CancellingSum();
    let dual = 0;
    for (let j = 0; j < x.length; j++) {
      gap.add(x[j] * beyondNoise(residuals[j], noise[j]));
      const loose = (Math.abs(this.own.shortResidual(j)) + stray[j]) / COMPLEMENTARITY_MARGIN;
      const worse = Math.max(Math.abs(residuals[j]), loose);
      residuals[j] = worse === 0 ? 0 : (tolerance * worse) / allowed[j];
      dual = Math.max(dual, residuals[j]);
    }
    return { dual, gap: ownGap + gap.magnitude() };
  }
}

function beyondNoise(value: number, noise: number): number {
  return value - Math.max(-noise, Math.min(noise, value));
}

class CancellingSum {
  private signed = 0;
  private absolute = 0;

  add(value: number): void {
    this.signed += value;
    this.absolute += Math.abs(value);
  }

  magnitude(): number {
    return Math.max(Math.abs(this.signed), UNCANCELLED_SHARE * this.absolute);
  }
}
