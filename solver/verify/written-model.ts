import { isClosed } from "../atoms/atom";
import { atomOf } from "../atoms/atoms";
import type { Arena } from "../linalg/heap";
import { flatSize, type Problem, type Term } from "../model/problem";
import type { PrimalDual } from "../reduce/composite";
import type { Origin, RewrittenProblem } from "../reduce/epigraphs/epigraphs";
import { isFarOff, type ModelUnits, unitsOf } from "../reduce/epigraphs/units";
import type { Verdict } from "./verdict";
import { type DomainFault, Expressions } from "./expressions";
import type { Overlap } from "./overlap";
import { ROUNDING } from "./rounding";
import { Rows } from "./rows";

/** The rewritten objective may differ from the user's by this many tolerances, well inside the promised hundred. */
const OBJECTIVE_MARGIN = 10;

/** What the check of the rewritten model found out on its way. */
export interface Findings {
  /** The sizes below which an entry of x, and the objective, count as small. */
  length: number;
  objectiveFloor: number;
  /** The product of a term's argument and its subgradient. */
  workOf(term: Term): number;
}

/**
 * Judges a point by the model as it was written. Cones that each hold to the tolerance do not make a nested expression
 * hold: near zero, an error of 1e-6 under a square root is one of 1e-3.
 */
export class WrittenModel {
  /** Evaluated at the last point checked. */
  readonly rows: Rows;
  /** That point in the written model's variables, defined ones included, and its rows. */
  readonly point: PrimalDual;
  private readonly expressions: Expressions;

  private constructor(
    private readonly origin: Omit<Origin, "servedRows">,
    private readonly tolerance: number,
    arena: Arena,
    private readonly overlap?: Overlap,
  ) {
    this.rows = new Rows(origin.problem, arena);
    this.expressions = new Expressions(origin.problem, tolerance, arena);
    this.point = { x: this.expressions.x, y: arena.vector(flatSize(origin.problem.constraints)) };
  }

  /** Nothing, if the check of this problem as it stands is already the whole truth. */
  static of(problem: RewrittenProblem, tolerance: number, arena: Arena, overlap?: Overlap): WrittenModel | undefined {
    const isNeeded = problem.origin !== undefined || hasClosedDomain(problem);
    if (!(overlap ? overlap.worst(Number(isNeeded)) : isNeeded)) return undefined;
    return new WrittenModel(problem.origin ?? { problem, balls: [], unitsUsed: [] }, tolerance, arena, overlap);
  }

  get faults(): DomainFault[] {
    return this.expressions.faults;
  }

  get hasUnits(): boolean {
    return this.origin.unitsUsed.length > 0;
  }

  /** The sizes of the functions at the last point, if any is far from the unit that its cones were written in. */
  betterUnits(countsTerms: boolean): ModelUnits | undefined {
    const found: ModelUnits = new Map();
    for (const [variable, lists] of this.expressions.values()) {
      const call = this.origin.problem.variables[variable].definition?.function;
      const domain = call && atomOf(call).domain?.(call, 0);
      found.set(
        variable,
        lists.map((values, k) => unitsOf(values, k === 0 && domain !== undefined && !isClosed(domain))),
      );
    }
    const isWanted = this.origin.unitsUsed.some(
      ({ variable, index, used, isTerm }) => (countsTerms || !isTerm) && isFarOff(used, found.get(variable)?.[index]),
    );
    return isWanted ? found : undefined;
  }

  /** The verdict on the rewritten model, made no better than the written one deserves, and with its objective. */
  amend(verdict: Verdict, { x, y }: PrimalDual, findings: Findings): Verdict {
    const { expressions, point, origin, rows, overlap } = this;
    expressions.moveTo(x, findings.length);
    rows.evaluate(point.x);
    overlap?.joinRows(rows);
    const own = expressions.objective();
    const sums = Float64Array.of(own.value, own.size, origin.problem.objective.constant);
    overlap?.ranks.sum(sums);
    const [objective, size, constant] = sums;
    point.y.set(y.subarray(0, point.y.length));
    for (const { term, row, dualFactor } of origin.balls)
      point.y[row] = dualFactor * Math.max(0, findings.workOf(term));

    const primal = Math.max(verdict.primal, overlap?.worst(this.worstViolation()) ?? this.worstViolation());
    if (!Number.isFinite(objective)) return { solved: false, primal, dual: Infinity, gap: Infinity, objective: NaN };
    const magnitude = Math.min(Math.abs(objective), Math.abs(objective - constant));
    const noise = ROUNDING * size;
    const drift = Math.max(0, Math.abs(objective - verdict.objective) - noise);
    const gap = Math.max(verdict.gap, drift && drift / (OBJECTIVE_MARGIN * (magnitude + findings.objectiveFloor)));
    return { ...verdict, solved: verdict.solved && Math.max(primal, gap) <= this.tolerance, primal, gap, objective };
  }

  private worstViolation(): number {
    const { rows, origin, faults } = this;
    let worst = faults.reduce((most, { amount }) => Math.max(most, amount), 0);
    for (let i = 0; i < rows.count; i++) worst = Math.max(worst, rows.violation(i));
    // Nothing else checks a ball. Its radius is above zero, so it needs no floor that would hide small units.
    for (const { row } of origin.balls) worst = Math.max(worst, rows.violation(row, 0));
    return Number.isNaN(worst) ? 1 : worst;
  }
}

/** On the edge of an open domain a term is infinite, which any check notices. */
function hasClosedDomain({ objective }: Problem): boolean {
  return objective.terms.some(({ function: call }) => isClosed(atomOf(call).domain?.(call, 0)));
}
