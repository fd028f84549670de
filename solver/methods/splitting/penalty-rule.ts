import type { Partition } from "../../atoms/convex-function";
import { reweighEntries, reweighGroups, within } from "../../linalg/generated/passes";
import { address, type Arena, withArena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { combine, fill, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { SplitVectors } from "./two-blocks";

/** The looks thin out geometrically, so that the penalties settle and the theory for fixed ones takes over. */
interface Pace {
  /** A look follows the last after this many iterations, or after this share of all so far. */
  interval: number;
  share: number;
  /** The share of the measured imbalance, in logarithms, that one change removes. */
  gain: number;
  /** A smaller change is not worth what it costs. */
  smallestChange: number;
}

/** A change costs a factorisation and the acceleration's history. */
const CAUTIOUS: Pace = { interval: 6, share: 0.1, gain: 0.5, smallestChange: 2 };
/** There is nothing to factor. */
const EAGER: Pace = { interval: 2, share: 0.04, gain: 0.7, smallestChange: 1.3 };

const LARGEST_CHANGE = 30;
const WIDEST_SHARE = 1e3;
/** On an unbounded model z runs away and ρ would follow it down, until the rows were lost in rounding. */
const RHO_RANGE = { below: 1e-6, above: 1e7 };

export interface Stretch {
  offset: number;
  size: number;
}

/** The squares of how far u and z have gone since the last look. */
export type Travel = [dual: number, copy: number];

/** Joins the findings of the ranks of a job, so that all change their penalties alike. */
export interface PenaltyPool {
  /** Takes the travel of the whole and of each segment, and gives those of all ranks together. */
  addUp(travels: Travel[]): Travel[];
  isAny(holds: boolean): boolean;
}

export interface PenaltyLayout {
  /** The penalties at ρ = 1, before any adaptation. Resident. */
  base: Float64Array;
  /** What ρ would be without advice. */
  naturalRho: number;
  leastRho?: number;
  pool?: PenaltyPool;
  /** Stretches of entries, each of which adapts a share of its own. */
  segments?: Stretch[];
  /** The entries that adapt a weight of their own, which stays within a factor of `spread` of 1. */
  weighted?: { stretches: (Stretch & { groups?: Partition })[]; spread: number };
}

/**
 * An entry's penalty is ρ times its segment's share, its own weight and its base. ADMM contracts ρ‖z − z*‖² + ‖u − u*‖²/ρ,
 * so it is fastest when z and u / penalty have equally far to go, and how far each went since the last look is the best
 * guess at that.
 */
export class PenaltyRule {
  onChange: ((rho: number) => void) | undefined;
  private readonly segments: (Stretch & { share: number; wanted: number })[];
  private readonly weights: Float64Array;
  /** As of the last look, and during a look the moves since then. */
  private readonly copyMove: Float64Array;
  private readonly dualMove: Float64Array;
  private pace = CAUTIOUS;
  private changeCost = 0;
  private nextLook = 0;

  constructor(
    private readonly layout: PenaltyLayout,
    private readonly vectors: SplitVectors,
    public rho: number,
    arena: Arena,
  ) {
    const { base, segments = [], weighted, leastRho = 0 } = layout;
    this.rho = Math.max(rho, leastRho);
    this.segments = segments.map(({ offset, size }) => ({ offset, size, share: 1, wanted: 1 }));
    this.weights = arena.vector(weighted ? base.length : 0);
    fill(1, this.weights);
    [this.copyMove, this.dualMove] = [arena.vector(base.length), arena.vector(base.length)];
    this.writePenalties();
  }

  /** `changeCost` is that of a change of the penalties, in iterations. */
  begin(copy: Float64Array, dual: Float64Array, changeCost: number): void {
    this.pace = changeCost > 0 ? CAUTIOUS : EAGER;
    this.changeCost = changeCost;
    this.remember(copy, dual);
    this.nextLook = this.pace.interval;
  }

  isDue(count: number): boolean {
    return count >= this.nextLook;
  }

  /** Says whether it has changed the penalties. */
  adapt(copy: Float64Array, dual: Float64Array, count: number): boolean {
    const { pace, segments, layout } = this;
    combine(1, copy, -1, this.copyMove, this.copyMove);
    combine(1, dual, -1, this.dualMove, this.dualMove);
    const travels = [{ offset: 0, size: copy.length }, ...segments].map((stretch) => this.travelOf(stretch));
    const [overall, ...changes] = (layout.pool?.addUp(travels) ?? travels).map(([dualTravel, copyTravel]) =>
      within((dualTravel / copyTravel) ** (pace.gain / 2), LARGEST_CHANGE),
    );
    const wantedRho = this.rho * overall;
    const [least, most] = [
      Math.max(RHO_RANGE.below * layout.naturalRho, layout.leastRho ?? 0),
      RHO_RANGE.above * layout.naturalRho,
    ];
    const common = Math.max(Math.min(wantedRho, most), least) / this.rho;
    let isWorthIt = this.isLarge(common);
    for (const [k, segment] of segments.entries()) {
      segment.wanted = within((segment.share * changes[k]) / common, WIDEST_SHARE);
      isWorthIt ||= this.isLarge((common * segment.wanted) / segment.share);
    }
    const isReweighted = layout.pool ? layout.pool.isAny(this.adaptWeights()) : this.adaptWeights();
    this.remember(copy, dual);
    const wait = Math.max(pace.interval, pace.share * count);
    this.nextLook = count + wait;
    if (!isWorthIt && !isReweighted) return false;

    this.nextLook = count + Math.max(wait, this.changeCost);
    this.rho *= common;
    for (const segment of segments) segment.share = segment.wanted;
    this.writePenalties();
    this.onChange?.(this.rho);
    return true;
  }

  private travelOf({ offset, size }: Stretch): Travel {
    const travel = (move: Float64Array, weights: Float64Array): number =>
      kernels().weightedSquares(size, address(move) + 8 * offset, address(weights) + 8 * offset);
    return [travel(this.dualMove, this.vectors.step), travel(this.copyMove, this.vectors.penalty)];
  }

  /** Says whether any weight has changed by much. */
  private adaptWeights(): boolean {
    const { stretches, spread } = this.layout.weighted ?? { stretches: [], spread: 1 };
    let largest = 1;
    for (const { offset, size, groups } of stretches) {
      const all = [this.weights, this.copyMove, this.dualMove, this.vectors.penalty];
      const [weights, copyMove, dualMove, penalty] = all.map((vector) => vector.subarray(offset, offset + size));
      const moves = [weights, copyMove, dualMove, penalty, spread] as const;
      const change = groups
        ? withArena((arena) => reweighGroups(...moves, groups.groupOf, arena.vector(2 * groups.count)))
        : reweighEntries(...moves);
      largest = Math.max(largest, change);
    }
    return this.isLarge(largest);
  }

  private isLarge(change: number): boolean {
    return change >= this.pace.smallestChange || change <= 1 / this.pace.smallestChange;
  }

  private remember(copy: Float64Array, dual: Float64Array): void {
    scaleInto(1, copy, this.copyMove);
    scaleInto(1, dual, this.dualMove);
  }

  private writePenalties(): void {
    const { penalty } = this.vectors;
    scaleInto(this.rho, this.layout.base, penalty);
    if (this.layout.weighted) multiplyEntries(this.weights, penalty, penalty);
    for (const { offset, size, share } of this.segments) {
      const part = penalty.subarray(offset, offset + size);
      scaleInto(share, part, part);
    }
  }
}
