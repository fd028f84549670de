import { isDenseEnough } from "../../systems/costs";
import type { Design } from "./design";
import type { Optimality } from "./optimality";
import type { ShrinkageTables } from "./shrinkage";

/** An entry at rest stays in the set while the gradient is within this share of the worst violation from moving it. */
const LINGERING = 0.1;

/** As many columns as make a round cost about one pass over the matrix: its cost is quadratic in them if they are dense. */
export function firstQuota({ cols, whole: { rows, meanLength } }: Design, hasLosses: boolean): number {
  const isDense = !hasLosses && isDenseEnough(meanLength, rows, 1);
  return Math.ceil(Math.max(32, 3 * Math.sqrt(cols), isDense ? 0 : cols / (hasLosses ? 10 : 50)));
}

/** The entries that a round may move. The others are held still, and the full optimality check brings them in. */
export class WorkingSet {
  readonly isMember: Uint8Array;
  private readonly isSmooth: Uint8Array;
  private readonly scores: Float64Array;

  /** `rest` is where the entries lie when nothing pulls on them. A round admits at least `quota` violators, if it can. */
  constructor(
    private readonly rest: Float64Array,
    private readonly metric: Float64Array,
    private readonly quota: number,
  ) {
    this.isMember = new Uint8Array(rest.length);
    this.isSmooth = new Uint8Array(rest.length);
    this.scores = new Float64Array(rest.length);
  }

  get isWhole(): boolean {
    return !this.isMember.includes(0);
  }

  /** An entry with no kink and no bound has nothing to rest at, so it is a member for good. */
  enrolSmoothEntries({ hinges, bounds, groups }: ShrinkageTables): void {
    for (let j = 0; j < this.isSmooth.length; j++) {
      const at = hinges.start[j];
      const hasKink =
        hinges.start[j + 1] > at + 1 || hinges.left[at] < hinges.right[at] || (groups?.groupOf[j] ?? 0) > 0;
      this.isSmooth[j] = Number(!hasKink && bounds.lower[j] === -Infinity && bounds.upper[j] === Infinity);
    }
  }

  /** The largest violations of optimality, in the metric, among the members and among the others. */
  survey({ excess }: Optimality): { inside: number; outside: number } {
    const { scores, metric, isMember } = this;
    let inside = 0;
    let outside = 0;
    for (let j = 0; j < scores.length; j++) {
      scores[j] = excess[j] / Math.sqrt(metric[j]);
      if (isMember[j]) inside = Math.max(inside, scores[j]);
      else outside = Math.max(outside, scores[j]);
    }
    return { inside, outside };
  }

  /**
   * After a survey, admits the worst violators, so that the set at most doubles, and lets go of members that are firmly
   * at rest. The members of a group at zero have one score, and so come and go together.
   */
  revise(x: Float64Array, worst: number, target: number): Int32Array {
    const { scores, rest, isMember, isSmooth } = this;
    const violations: number[] = [];
    let moved = 0;
    for (let j = 0; j < x.length; j++) {
      if (x[j] !== rest[j] || isSmooth[j]) moved++;
      else if (!isMember[j] && scores[j] > target) violations.push(scores[j]);
    }
    const least = Float64Array.from(violations).sort()[Math.max(0, violations.length - Math.max(this.quota, moved))];
    const members: number[] = [];
    for (let j = 0; j < x.length; j++) {
      const belongs =
        x[j] !== rest[j] || isSmooth[j] > 0 || (isMember[j] ? scores[j] > -LINGERING * worst : scores[j] >= least);
      isMember[j] = Number(belongs);
      if (belongs) members.push(j);
    }
    // ADMM needs an entry to work on even when none violates anything.
    if (members.length === 0) isMember[0] = 1;
    return Int32Array.from(members.length > 0 ? members : [0]);
  }
}
