import { flagSmooth, listViolations, reviseMembers, worstScore } from "../../linalg/generated/passes";
import { type Arena, withArena } from "../../linalg/heap";
import { divideEntries, squareRoots } from "../../linalg/vector";
import { isDenseEnough } from "../../systems/costs";
import type { Design } from "./design";
import type { Optimality } from "./optimality";
import type { ShrinkageTables } from "./shrinkage";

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
  private readonly roots: Float64Array;

  /** A round admits at least `quota` violators, if it can. An entry with no kink and no bound is a member for good. */
  constructor(
    { hinges, bounds, groups }: ShrinkageTables,
    private readonly rest: Float64Array,
    metric: Float64Array,
    private readonly quota: number,
    arena: Arena,
  ) {
    [this.isMember, this.isSmooth] = [arena.flags(rest.length), arena.flags(rest.length)];
    [this.scores, this.roots] = [arena.vector(rest.length), arena.vector(rest.length)];
    squareRoots(metric, this.roots);
    const groupOf = groups?.groupOf ?? new Int32Array(0);
    flagSmooth(hinges.start, hinges.left, hinges.right, bounds.lower, bounds.upper, groupOf, this.isSmooth);
  }

  get isWhole(): boolean {
    return !this.isMember.includes(0);
  }

  /** The largest violations of optimality, in the metric, among the members and among the others. */
  survey({ excess }: Optimality): { inside: number; outside: number } {
    const { scores, isMember } = this;
    divideEntries(excess, this.roots, scores);
    return { inside: worstScore(scores, isMember, true), outside: worstScore(scores, isMember, false) };
  }

  /**
   * After a survey, admits the worst violators, so that the set at most doubles, and lets go of members that are firmly
   * at rest. The members of a group at zero have one score, and so come and go together.
   */
  revise(x: Float64Array, worst: number, target: number): Int32Array {
    const standing = [x, this.rest, this.isSmooth, this.isMember, this.scores] as const;
    return withArena((arena) => {
      const [violations, counts, members] = [arena.vector(x.length), new Int32Array(2), arena.indices(x.length)];
      listViolations(...standing, target, violations, counts);
      const [count, moved] = counts;
      const least =
        violations
          .slice(0, count)
          .sort()
          .at(Math.max(0, count - Math.max(this.quota, moved))) ?? Infinity;
      const size = reviseMembers(...standing, least, worst, members);
      // ADMM needs an entry to work on even when none violates anything.
      if (size === 0) this.isMember[0] = 1;
      return members.slice(0, Math.max(1, size));
    });
  }
}
