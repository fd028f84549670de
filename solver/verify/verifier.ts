import { COMPLEMENTARITY_MARGIN, weighMultipliers } from "../linalg/generated/passes";
import { withArena, type Arena } from "../linalg/heap";
import type { Batch } from "../linalg/parallel/batch";
import { addAbs, combine, dot, fill, normInf } from "../linalg/vector";
import { isBounded } from "../linalg/bounds";
import { flatSize, type Term } from "../model/problem";
import type { Candidate, Composite, SmoothPiece } from "../reduce/composite";
import type { Verdict } from "./verdict";
import { batchOf, EvaluatedPiece } from "../reduce/evaluated-piece";
import { boundMultipliers } from "./bound-multipliers";
import { EXCUSE_MARGIN, type Excuses } from "./excuses";
import type { Overlap } from "./overlap";
import { afterCancelling, GradientNoise, ROUNDING } from "./rounding";
import { Rows } from "./rows";
import { Scales } from "./scales";
import { asymmetry, boundViolation, coneViolation } from "./sets";
import { Stationarity, type Gradient } from "./stationarity";
import { WrittenModel } from "./written-model";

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
  /** Evaluated at the last point checked. */
  readonly rows: Rows;
  /** Each entry's relative dual residual, as of the last check. During one, it holds the gradient. */
  readonly dualResiduals: Float64Array;
  /** Present if the model is a rewritten one, or its terms have domains. It has the last word. */
  readonly written: WrittenModel | undefined;
  /** What the last check owed to the user's units and zero. */
  readonly excuses: Excuses = { floors: false, gap: 0 };

  private readonly smooth: EvaluatedPiece<SmoothPiece>[];
  private readonly smoothBatch: Batch<EvaluatedPiece>;
  private readonly coupled: EvaluatedPiece[];
  private readonly stationarity: Stationarity;
  private readonly sizes: Float64Array;
  /** The gradient of the last check, kept only if some variable has bounds or may lie in a ball. */
  private readonly slopes: Float64Array | undefined;
  private scales: Scales | undefined;
  private gradientNoise: GradientNoise | undefined;

  /** With `overlap`, the model is one rank's part, all ranks check together, and the verdict is on the whole. */
  constructor(
    private model: Composite,
    private readonly tolerance: number,
    private arena: Arena,
    private readonly overlap?: Overlap,
  ) {
    const { variables } = model.problem;
    this.rows = new Rows(model.problem, arena);
    this.smooth = model.smooth.map((piece) => new EvaluatedPiece(piece, variables, arena));
    this.smoothBatch = batchOf(this.smooth);
    this.coupled = model.coupled.map((piece) => new EvaluatedPiece(piece, variables, arena));
    this.dualResiduals = arena.vector(flatSize(variables));
    this.sizes = arena.vector(flatSize(variables));
    this.written = WrittenModel.of(model.problem, tolerance, arena, overlap);
    this.slopes = this.written || variables.some(isBounded) ? arena.vector(flatSize(variables)) : undefined;
    this.stationarity = new Stationarity(model, tolerance, arena);
  }

  /** For a model that differs only in its rows' bounds and its costs, and is no rewritten one. The arena must last until the next. */
  update(model: Composite, arena: Arena): void {
    this.model = model;
    this.arena = arena;
    this.scales = this.gradientNoise = undefined;
    this.rows.update(model.problem, arena);
  }

  check(candidate: Candidate): Verdict {
    const verdict = this.checkAsItStands(candidate);
    if (!this.written) return verdict;
    const length = this.lengthAt(candidate.x);
    const objectiveFloor = this.least(this.scales?.objective(length) ?? 0);
    return this.written.amend(verdict, candidate, {
      length,
      objectiveFloor,
      workOf: (term) => this.workOf(term, candidate.x),
    });
  }

  private checkAsItStands(candidate: Candidate): Verdict {
    const { x, y, subgradients } = candidate;
    this.rows.evaluate(x);
    this.overlap?.joinRows(this.rows);
    const isFinite = [x, y, ...subgradients].every((values) => Number.isFinite(normInf(values)));
    if (this.worst(isFinite ? 0 : 1) > 0) return NOT_FINITE;
    // The floors cost several passes over the data and can only help, so where a check is cheap it is tried without them.
    const isCheap =
      !this.scales &&
      !this.written &&
      this.coupled.length === 0 &&
      this.model.own.every((own) => own.function.proxEntrywise);
    if (this.worst(Number(!isCheap)) === 0) {
      const unaided = withArena((scratch) => this.measure(candidate, scratch));
      if (unaided.solved) return unaided;
    }
    this.scales ??= new Scales(this.model, this.rows, this.pieces, this.arena);
    return withArena((scratch) => this.measure(candidate, scratch));
  }

  /** The slope of the minimum in each bound that `binding` marks. The last point checked must be x, and solved. */
  boundMultipliers(x: Float64Array, binding: Uint8Array): Float64Array {
    const { model, slopes, sizes, tolerance } = this;
    return slopes
      ? boundMultipliers(model, x, { values: slopes, sizes }, binding, tolerance)
      : new Float64Array(x.length);
  }

  /** Those whose arguments the last check evaluated. */
  get pieces(): EvaluatedPiece[] {
    return [...this.smooth, ...this.coupled];
  }

  /** Σ_j |a_ij| */
  rowWidth(i: number): number {
    return (this.scales ??= new Scales(this.model, this.rows, this.pieces, this.arena)).rowWidths[i];
  }

  /** Over the ranks, if there are several. */
  private total(value: number): number {
    return this.overlap?.total(value) ?? value;
  }

  private worst(value: number): number {
    return this.overlap?.worst(value) ?? value;
  }

  /** Each rank finds its floors from its own data, and the strictest holds for all. */
  private least(value: number): number {
    return this.overlap?.least(value) ?? value;
  }

  private lengthAt(x: Float64Array): number {
    const largest = this.worst(normInf(x));
    return this.least(this.scales?.length(largest) ?? Math.min(1, largest || TINY_LENGTH));
  }

  /** The product of a nonsmooth term's argument and its subgradient, as of the last check. */
  private workOf({ function: call }: Term, x: Float64Array): number {
    const { model, slopes } = this;
    const holds = ({ terms }: { terms: Term[] }): boolean => terms.some((term) => term.function === call);
    const coupled = this.coupled.find(({ piece }) => holds(piece));
    if (coupled) return dot(coupled.slope, coupled.argument);
    const { offset, lower } = model.problem.variables[model.own.findIndex(holds)];
    return slopes ? -dot(slopes.subarray(offset, offset + lower.length), x.subarray(offset)) : 0;
  }

  private measure(candidate: Candidate, scratch: Arena): Verdict {
    const { x } = candidate;
    const { sizes, scales, stationarity } = this;
    const length = this.lengthAt(x);
    const primal = this.worst(this.primalResidual(x, length));

    const { linear, constant } = this.model.problem.objective;
    const gradient: Gradient = {
      values: this.dualResiduals,
      sizes,
      floor: this.least(scales?.slope(length) ?? 0),
      floorShares: scales?.columnShares,
    };
    gradient.values.set(linear);
    fill(0, sizes);
    addAbs(1, gradient.values, sizes);
    const linearValue = dot(gradient.values, x);
    const ownValue = stationarity.value(x);
    const smoothValue = this.addSmoothGradients(x, gradient, scratch);
    const coupled = this.addCoupledSubgradients(candidate, length, gradient, scratch);
    const objective = this.total(constant + linearValue + ownValue + smoothValue + coupled.value);
    if (!Number.isFinite(objective)) return { ...NOT_FINITE, primal };

    const rowGap = this.addRowMultipliers(candidate, gradient, scratch);
    this.overlap?.joinGradient(gradient, scratch);
    this.slopes?.set(gradient.values);
    const own = stationarity.measure(x, ownValue, length, gradient);
    // Far out along a ray, rounding in a smooth term's gradient is as large as the slope that the objective falls by.
    const fallen = Math.abs(linearValue + ownValue + coupled.value) - Math.min(0, smoothValue);
    const hiddenByRounding = Math.min(own.forgiven, fallen) / COMPLEMENTARITY_MARGIN;
    const totalGap = own.gap + hiddenByRounding + coupled.gap + rowGap;
    const dual = this.worst(normInf(this.dualResiduals));
    const excess = Math.max(0, this.total(totalGap - ROUNDING * (Math.abs(ownValue) + coupled.magnitude)));
    // A constant in the objective must not make the gap look small, and neither must one that cancels it.
    const magnitude = Math.min(Math.abs(objective), Math.abs(objective - this.total(constant)));
    const gap = excess === 0 ? 0 : excess / (magnitude + this.least(scales?.objective(length) ?? 0));
    const loose = EXCUSE_MARGIN * this.tolerance;
    this.excuses.floors ||= own.needsFloors || excess > loose * magnitude;
    this.excuses.gap = excess > loose * Math.abs(this.total(ownValue + smoothValue + coupled.value)) ? excess : 0;
    return { solved: Math.max(primal, dual, gap) <= this.tolerance, primal, dual, gap, objective };
  }

  private primalResidual(x: Float64Array, length: number): number {
    let { worst, unaided } = this.rows.worstViolation(this.scales?.rowWidths, length);
    for (const variable of this.model.problem.variables) {
      const outside = boundViolation(variable, x, length).amount;
      worst = Math.max(worst, outside, coneViolation(variable, x, length).amount, asymmetry(variable, x, length));
      if (outside > 0) unaided = Math.max(unaided, boundViolation(variable, x, 0).amount);
    }
    this.excuses.floors = this.excuses.primalFloors = unaided > EXCUSE_MARGIN * this.tolerance;
    return worst;
  }

  private addSmoothGradients(x: Float64Array, gradient: Gradient, scratch: Arena): number {
    let value = 0;
    this.smoothBatch.each((evaluated) => evaluated.moveTo(x));
    for (const evaluated of this.smooth) {
      value += evaluated.piece.function.value(evaluated.argument);
      evaluated.piece.function.smooth.gradient(evaluated.argument, evaluated.slope);
      evaluated.operator.addTransposeWithAbsTo(1, evaluated.slope, gradient.values, gradient.sizes);
    }
    if (this.scales && this.smooth.length > 0) {
      gradient.noise = scratch.vector(x.length);
      this.gradientNoise ??= new GradientNoise(this.smooth, this.arena);
      gradient.noiseAlongX = this.gradientNoise.addTo(x, gradient.noise);
    }
    return value;
  }

  /** Replaces each claimed subgradient u by the true one (e + t·u − z)/t at z = prox_{tf}(e + t·u), and prices e ≠ z. */
  private addCoupledSubgradients(
    { x, subgradients }: Candidate,
    length: number,
    gradient: Gradient,
    scratch: Arena,
  ): Record<"value" | "magnitude" | "gap", number> {
    const total = { value: 0, magnitude: 0, gap: 0 };
    if (subgradients.length === 0) return total;
    const lengths = scratch.vector(x.length);
    fill(length, lengths);
    addAbs(1, x, lengths);
    this.coupled.forEach((evaluated, k) => {
      const { argument, slope, scratch: nearby, operator, piece } = evaluated;
      const value = evaluated.evaluate(x);
      const reach =
        (normInf(evaluated.argumentSizes(lengths)) || 1) * (piece.function.proxEntrywise ? ENTRYWISE_REACH : 1);
      const step = reach / (normInf(subgradients[k]) || 1);
      combine(1, argument, step, subgradients[k], slope);
      piece.function.prox(slope, step, nearby);
      combine(1 / step, slope, -1 / step, nearby, slope);
      operator.addTransposeWithAbsTo(1, slope, gradient.values, gradient.sizes);
      const nearbyValue = piece.function.value(nearby);
      combine(1, argument, -1, nearby, nearby);
      total.value += value;
      total.magnitude += Math.abs(value) + reach * normInf(slope);
      total.gap += Math.abs(value - nearbyValue - dot(slope, nearby));
    });
    return total;
  }

  /** Returns the rows' share of the gap: Σ y_i (a_i'x − the bound that y_i pushes against). */
  private addRowMultipliers({ x, y }: Candidate, gradient: Gradient, scratch: Arena): number {
    const { rows } = this;
    const { weights } = rows;
    rows.admit(y);
    rows.subtractTranspose(gradient.values, gradient.sizes);
    const sums = new Float64Array(2);
    weighMultipliers(...rows.standing, rows.coneOf, this.tolerance, weights, sums);
    if (normInf(weights) > 0) rows.addAbsTranspose((gradient.stray = scratch.vector(x.length)));
    return afterCancelling(sums[0], sums[1]);
  }
}
