import type { Arena } from "../../linalg/heap";
import { distance, norm2, scaleInto } from "../../linalg/vector";
import type { Iteration } from "./iteration";
import type { CopyBlock, Splitting } from "./splitting";

/** An equation's copy never moves, so the more it weighs, the better. A free variable's only keeps the x-step definite. */
const FIXED_SHARES: Partial<Record<CopyBlock["role"], number>> = { equation: 1e3, free: 1e-7 };
const WIDEST_SHARE = Number(process.env.WIDE ?? 1e3);
const LARGEST_CHANGE = Number(process.env.BIG ?? 30);
/** A smaller change is not worth a factorisation and the acceleration's history. */
const SMALLEST_CHANGE = Number(process.env.SMALL ?? 2);
const FIRST_LOOK = Number(process.env.FIRST ?? 5);
/** The looks thin out geometrically, so the penalties settle and the fixed-penalty theory applies. */
const LOOK_GROWTH = Number(process.env.GROW ?? 1.3);
const SECANT = Number(process.env.SECANT ?? 0.5);
const MAGN = Number(process.env.MAGN ?? 0.25);

/** Scaled vectors now, and at the last look. */
type Track = Record<"copy" | "dual" | "lastCopy" | "lastDual", Float64Array>;

/**
 * Each block's penalty is ρ times a share of its own times its equilibration. ADMM is fastest when z and u/penalty have
 * equally far to go, and how far each went since the last look is the best guess at that.
 */
export class Penalties {
  private readonly whole: Track;
  private readonly blocks: (Track & { block: CopyBlock; share: number; wanted: number })[];
  private nextLook = FIRST_LOOK;
  private interval = FIRST_LOOK;

  constructor(
    { blocks }: Splitting,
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
    this.interval *= LOOK_GROWTH;
    this.nextLook = sweeps + this.interval;

    const common = wantedChange(this.whole);
    let worthIt = isLarge(common);
    for (const entry of this.blocks) {
      if (FIXED_SHARES[entry.block.role]) continue;
      entry.wanted = within((entry.share * wantedChange(entry)) / common, WIDEST_SHARE);
      worthIt ||= isLarge((common * entry.wanted) / entry.share);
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
    this.whole.lastCopy.set(this.whole.copy);
    this.whole.lastDual.set(this.whole.dual);
  }
}

function wantedChange({ copy, dual, lastCopy, lastDual }: Track): number {
  const moved = distance(dual, lastDual) / distance(copy, lastCopy);
  const size = norm2(dual) / norm2(copy);
  return within(within(moved, 1e8) ** SECANT * within(size, 1e8) ** MAGN, LARGEST_CHANGE);
}

/** Clamps to [1/bound, bound]. A ratio of two zeros says nothing, so it is 1. */
function within(ratio: number, bound: number): number {
  return Number.isNaN(ratio) ? 1 : Math.min(bound, Math.max(1 / bound, ratio));
}

function isLarge(change: number): boolean {
  return change >= SMALLEST_CHANGE || change <= 1 / SMALLEST_CHANGE;
}
