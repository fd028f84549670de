import type { Arena } from "../../linalg/heap";
import { normInf } from "../../linalg/vector";
import { ALONE, onAny } from "../../model/ranks";
import type { Candidate } from "../../reduce/composite";
import type { View } from "../../reduce/recentring/view";
import { EXCUSE_MARGIN } from "../../verify/excuses";
import type { Overlap } from "../../verify/overlap";
import type { Verdict } from "../../verify/verdict";
import { Verifier } from "../../verify/verifier";

/** Nested functions may agree with their cones after more iterations. Past this many refusals, they will not. */
const MOST_REFUSALS = 30;
/** A row whose bound is missed by this share of itself, and of the user's own unit, is not met in any useful sense. */
const MISSED_SHARE = 1e-2;
/** What rounding x can add to a row, as a share of its terms. */
const SPACINGS = 4 * Number.EPSILON;

/**
 * Judges the points of a view. A point must pass there, and then, rounded to the user's coordinates, it must still meet
 * the user's own rows and have the same objective.
 */
export class FramedJudge {
  readonly verifier: Verifier;
  /** Set once a point has passed in the view and been spoiled by that rounding: the row that shows it, if one does. */
  spoiled: { row?: number } | undefined;
  private refusals = 0;

  constructor(
    private readonly view: View,
    private readonly own: Verifier,
    private readonly accuracy: { tolerance: number; objectiveFloor: number },
    arena: Arena,
    private readonly overlap?: Overlap,
  ) {
    this.verifier = new Verifier(view.reduced, accuracy.tolerance, arena, overlap);
  }

  /** Its objective is the view's. */
  check(candidate: Candidate): Verdict {
    const { view, own } = this;
    const { tolerance, objectiveFloor } = this.accuracy;
    const framed = this.verifier.check(candidate);
    if (!framed.solved) return framed;
    const point = view.invert(candidate);
    const plain = own.check(point);
    const objective = framed.objective * view.objectiveUnit;
    const drift = Math.abs(plain.objective - objective) / (EXCUSE_MARGIN * (Math.abs(objective) + objectiveFloor));
    const primal = Math.max(framed.primal, plain.primal);
    const gap = Math.max(framed.gap, Number.isNaN(drift) ? Infinity : drift);
    const row = primal <= tolerance ? missedRow(own, SPACINGS) : undefined;
    const ranks = this.overlap?.ranks ?? ALONE;
    const missesRow = onAny(ranks, row !== undefined);
    if (missesRow || (gap > tolerance && (!own.written || ++this.refusals > MOST_REFUSALS))) this.spoiled = { row };
    const isCoarse = onAny(ranks, Number.EPSILON * normInf(point.x) > MISSED_SHARE * tolerance);
    if (primal > tolerance && own.written && isCoarse && ++this.refusals > MOST_REFUSALS) this.spoiled = {};
    return { ...framed, primal, gap, solved: Math.max(primal, gap) <= tolerance && !missesRow };
  }
}

/** A row that the last point checked plainly misses, though by no more than this share of the row's terms. */
export function missedRow(verifier: Verifier, share = Infinity, evenAtZero = false): number | undefined {
  const { rows } = verifier;
  for (let i = 0; i < rows.count; i++) {
    const end = rows.activity[i] < rows.lower[i] ? rows.lower[i] : rows.upper[i];
    if ((end === 0 && !evenAtZero) || rows.isInCone(i) || rows.violation(i) === 0) continue;
    const miss = Math.abs(rows.activity[i] - end);
    if (!(miss > share * rows.size[i]) && miss > MISSED_SHARE * Math.max(Math.abs(end), verifier.rowWidth(i))) return i;
  }
  return undefined;
}
