import type { Arena } from "../../linalg/heap";
import { distance, scaleInto } from "../../linalg/vector";
import type { Iteration } from "./iteration";
import type { CopyBlock, Splitting } from "./splitting";

/** An equation's copy never moves, so the more it weighs, the better. A free variable's only keeps the x-step definite. */
const FIXED_SHARES: Partial<Record<CopyBlock["role"], number>> = { equation: 1e3, free: 1e-7 };
const WIDEST_SHARE = 1e3;
const LARGEST_CHANGE = 30;
/** On an unbounded model z runs away and ρ would follow it down, until the rows were lost in rounding. */
const DEEPEST_FALL = 1e-6;

/** The looks thin out geometrically, so that the penalties settle and the theory for fixed ones takes over. */
interface Pace {
  firstInterval: number;
  intervalGrowth: number;
  /** The share of the measured imbalance, in logarithms, that one change removes. */
  gain: number;
  /** A smaller change is not worth what it costs. */
  smallestChange: number;
}

/** A change costs a factorisation and the acceleration's history. */
const CAUTIOUS: Pace = { firstInterval: 5, intervalGrowth: 1.2, gain: 0.5, smallestChange: 2 };
/** With a prox for the x-step, there is nothing to factor. */
const EAGER: Pace = { firstInterval: 1.9, intervalGrowth: 1.04, gain: 0.7, smallestChange: 1.3 };

/** Scaled vectors now, and at the last look. */
type Track = Record<"copy" | "dual" | "lastCopy" | "lastDual", Float64Array>;

/**
 * Each block's penalty is ρ times a share of its own times its equilibration. ADMM is fastest when z and u/penalty have
 * equally far to go, and how far each went since the last look is the best guess at that.
 */
export class Penalties {
  private readonly whole: Track;
  private readonly blocks: (Track & { block: CopyBlock; share: number; wanted: number })[];
  private readonly pace: Pace;
  private readonly leastRho: number;
  private nextLook: number;
  private interval: number;

  constructor(
    { blocks, keepsOwnFunctions }: Splitting,
    { scaledCopy, scaledDual }: Iteration,
    public rho: number,
    arena: Arena,
  ) {
    const whole = {
      copy: scaledCopy,
      dual: scaledDual,
      lastCopy: arena.vector(scaledCopy.length),
      lastDual: arena.vector(scaledCopy.length),
    };
    this.whole = whole;
    this.leastRho = DEEPEST_FALL * rho;
    this.pace = keepsOwnFunctions ? EAGER : CAUTIOUS;
    this.interval = this.pace.firstInterval;
    this.nextLook = 1 + this.interval;
    this.blocks = blocks.map((block) => {
      const view = (flat: Float64Array): Float64Array =>
        flat.subarray(block.offset, block.offset + block.penalty.length);
      const share = FIXED_SHARES[block.role] ?? 1;
      scaleInto(rho * share, block.penalty, block.penalty);
      return {
        block,
        share,
        wanted: share,
        copy: view(whole.copy),
        dual: view(whole.dual),
        lastCopy: view(whole.lastCopy),
        lastDual: view(whole.lastDual),
      };
    });
  }

  /** Call after every sweep. True if the penalties were changed. */
  adapt(sweeps: number): boolean {
    if (sweeps === 1) this.remember();
    if (sweeps < this.nextLook) return false;
    this.interval *= this.pace.intervalGrowth;
    this.nextLook += this.interval;

    const common = Math.max(wantedChange(this.whole, this.pace), this.leastRho / this.rho);
    let worthIt = isLarge(common, this.pace);
    for (const entry of this.blocks) {
      if (FIXED_SHARES[entry.block.role]) continue;
      entry.wanted = within((entry.share * wantedChange(entry, this.pace)) / common, WIDEST_SHARE);
      worthIt ||= isLarge((common * entry.wanted) / entry.share, this.pace);
    }
    this.remember();
    if (!worthIt) return false;

    this.rho *= common;
    for (const entry of this.blocks) {
      const change = (common * entry.wanted) / entry.share;
      entry.share = entry.wanted;
      scaleInto(change, entry.block.penalty, entry.block.penalty);
      scaleInto(Math.sqrt(change), entry.lastCopy, entry.lastCopy);
      scaleInto(1 / Math.sqrt(change), entry.lastDual, entry.lastDual);
    }
    return true;
  }

  private remember(): void {
    scaleInto(1, this.whole.copy, this.whole.lastCopy);
    scaleInto(1, this.whole.dual, this.whole.lastDual);
  }
}

function wantedChange({ copy, dual, lastCopy, lastDual }: Track, { gain }: Pace): number {
  return within((distance(dual, lastDual) / distance(copy, lastCopy)) ** gain, LARGEST_CHANGE);
}

/** Clamps to [1/bound, bound]. A ratio of two zeros says nothing, so it is 1. */
function within(ratio: number, bound: number): number {
  return Number.isNaN(ratio) ? 1 : Math.min(bound, Math.max(1 / bound, ratio));
}

function isLarge(change: number, { smallestChange }: Pace): boolean {
  return change >= smallestChange || change <= 1 / smallestChange;
}
