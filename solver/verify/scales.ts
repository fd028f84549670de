import { valuePerEntry } from "../atoms/terms";
import { greatestReach, shareOfTypical, sumOfMagnitudes } from "../linalg/generated/passes";
import type { Arena } from "../linalg/heap";
import { absoluteSum, geometricMean, type Magnitudes, magnitudesIn } from "../linalg/magnitudes";
import { ABSENT } from "../linalg/subsets";
import { fill, norm1 } from "../linalg/vector";
import { sizeOf, type Term } from "../model/problem";
import type { Composite } from "../reduce/composite";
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
  private readonly costs: Magnitudes;
  private cached = { length: NaN, summand: NaN };

  constructor(
    private readonly model: Composite,
    rows: Rows,
    pieces: EvaluatedPiece[],
    arena: Arena,
  ) {
    const { linear } = model.problem.objective;
    this.costs = magnitudesIn(linear);
    const columns = arena.vector(linear.length);
    const ones = columns;
    fill(1, ones);
    this.rowWidths = arena.copy(rows.widths(ones));
    this.noteLength(greatestReach(rows.lower, rows.upper, this.rowWidths));
    for (const { lower, upper } of model.problem.variables) this.noteLength(greatestReach(lower, upper, ABSENT));
    for (const { operator, scratch, piece } of pieces) {
      fill(0, scratch);
      operator.addAbsTo(1, ones, scratch);
      for (const term of piece.terms) this.noteTerm(term, norm1(scratch) / scratch.length);
    }
    for (const own of model.own) for (const term of own.terms) this.noteTerm(term, meanWidth(term));
    fill(0, columns);
    fill(1, rows.weights);
    rows.addAbsTranspose(columns);
    for (const { operator, scratch } of pieces) {
      fill(1, scratch);
      operator.addAbsTransposeTo(1, scratch, columns);
    }
    shareOfTypical(geometricMean(columns) ?? 1, columns);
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
    const summands = Float64Array.from(this.termSizes, ({ term, width, constant }) =>
      valuePerEntry(term, Math.max(constant, width * length)),
    );
    const [{ costs }, terms] = [this, magnitudesIn(summands)];
    const [count, logarithms] = [costs.count + terms.count, costs.logarithms + terms.logarithms];
    const typical = count > 0 ? Math.exp((logarithms + costs.count * Math.log(length)) / count) : Infinity;
    const least = Math.min(Math.abs(linear[costs.leastAt] ?? Infinity) * length, summands[terms.leastAt] ?? Infinity);
    const summand = Math.min(typical, LEAST_SUMMAND_MARGIN * Math.max(least, NEGLIGIBLE_SUMMAND * typical));
    this.cached = { length, summand };
    return summand;
  }

  private noteLength(length: number): void {
    this.dataLength = Math.max(this.dataLength, length);
  }

  private noteTerm(term: Term, width: number): void {
    const constants = term.argument.constant;
    const constant = sumOfMagnitudes(constants) / constants.length;
    if (width !== 0 && Number.isFinite(constant)) this.noteLength(constant / width);
    this.termSizes.push({ term, width, constant });
  }
}

function meanWidth({ argument }: Term): number {
  let total = 0;
  for (const { map, scale } of argument.parts) total += Math.abs(scale) * absoluteSum(map);
  return total / sizeOf(argument.shape);
}
