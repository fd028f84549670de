import { valuePerEntry } from "../atoms/terms";
import type { Arena } from "../linalg/heap";
import { norm1 } from "../linalg/vector";
import { forEachEntry } from "../model/matrix";
import { sizeOf, type Term } from "../model/problem";
import type { Composite } from "../reduce/composite";
import { geometricMean } from "../linalg/geometric-mean";
import type { EvaluatedPiece } from "../reduce/evaluated-piece";
import type { Rows } from "./rows";

/** The objective's floor, as a share of one small summand. It decides how closely an optimum of zero is approached. */
const OBJECTIVE_FLOOR_SHARE = 1e-3;
/** Summands this far below the typical one are taken for noise in the data, and set no floor. */
const NEGLIGIBLE_SUMMAND = 1e-6;
/** The floor sits this far above the least summand, which is then still resolved to 100 times the tolerance. */
const LEAST_SUMMAND_MARGIN = 100;

/**
 * The floors of the relative residuals. The customary floor of 1 lets any model with small data pass for solved, so
 * each floor here is 1 or the model's own scale, whichever is smaller.
 */
export class Scales {
  /** Σ_j |a_ij| */
  readonly rowWidths: Float64Array;
  /** Each column's absolute sum over the typical column's, at most 1. */
  readonly columnShares: Float64Array;
  /** How large the constants say that x is: the greatest |constant| / Σ|coefficients|. */
  private dataLength = 0;
  private readonly termSizes: { term: Term; width: number; constant: number }[] = [];
  private cached = { length: NaN, summand: NaN };

  constructor(
    private readonly model: Composite,
    rows: Rows,
    pieces: EvaluatedPiece[],
    arena: Arena,
  ) {
    const { linear } = model.problem.objective;
    const columns = arena.vector(linear.length);
    const ones = columns.fill(1);
    this.rowWidths = arena.copy(rows.widths(ones));
    for (let i = 0; i < rows.count; i++) this.noteBounds(rows.lower[i], rows.upper[i], this.rowWidths[i]);
    for (const { lower, upper } of model.problem.variables) {
      for (let j = 0; j < lower.length; j++) this.noteBounds(lower[j], upper[j], 1);
    }
    for (const { operator, scratch, piece } of pieces) {
      operator.addAbsTo(1, ones, scratch.fill(0));
      for (const term of piece.terms) this.noteTerm(term, norm1(scratch) / scratch.length);
    }
    for (const own of model.own) for (const term of own.terms) this.noteTerm(term, meanWidth(term));
    columns.fill(0);
    rows.weights.fill(1);
    rows.addAbsTranspose(columns);
    for (const { operator, scratch } of pieces) operator.addAbsTransposeTo(1, scratch.fill(1), columns);
    const typical = geometricMean(columns) ?? 1;
    for (let j = 0; j < columns.length; j++) columns[j] = columns[j] > 0 ? Math.min(1, columns[j] / typical) : 1;
    this.columnShares = columns;
  }

  /** The floor for an entry of x. With no constants at all, nothing says that the model is small. */
  length(largestEntry: number): number {
    return this.dataLength > 0 ? Math.min(1, Math.max(this.dataLength, largestEntry)) : 1;
  }

  /** The floor for an entry of the gradient. */
  slope(length: number): number {
    return Math.min(1, this.smallSummand(length) / length);
  }

  objective(length: number): number {
    return Math.min(1, OBJECTIVE_FLOOR_SHARE * this.smallSummand(length));
  }

  /** What one entry adds to the objective when x has this length, leaning to the least. Infinite with no objective. */
  private smallSummand(length: number): number {
    if (length === this.cached.length) return this.cached.summand;
    const { linear } = this.model.problem.objective;
    const costs = linear.filter((cost) => cost !== 0);
    const summands = new Float64Array(costs.length + this.termSizes.length);
    costs.forEach((cost, j) => (summands[j] = Math.abs(cost) * length));
    this.termSizes.forEach(({ term, width, constant }, k) => {
      summands[costs.length + k] = valuePerEntry(term, Math.max(constant, width * length));
    });
    const typical = geometricMean(summands) ?? Infinity;
    const least = summands.reduce((low, value) => (value > 0 ? Math.min(low, value) : low), Infinity);
    const summand = Math.min(typical, LEAST_SUMMAND_MARGIN * Math.max(least, NEGLIGIBLE_SUMMAND * typical));
    this.cached = { length, summand };
    return summand;
  }

  private noteBounds(lower: number, upper: number, width: number): void {
    if (width === 0) return;
    if (Number.isFinite(lower)) this.dataLength = Math.max(this.dataLength, Math.abs(lower) / width);
    if (Number.isFinite(upper)) this.dataLength = Math.max(this.dataLength, Math.abs(upper) / width);
  }

  private noteTerm(term: Term, width: number): void {
    const constants = term.argument.constant;
    const constant = constants.reduce((sum, value) => sum + Math.abs(value), 0) / constants.length;
    this.noteBounds(constant, constant, width);
    this.termSizes.push({ term, width, constant });
  }
}

function meanWidth({ argument }: Term): number {
  let total = 0;
  for (const { map, scale } of argument.parts) forEachEntry(map, (_i, _j, value) => (total += Math.abs(scale * value)));
  return total / sizeOf(argument.shape);
}
