import { typicalWeight } from "../../../atoms/terms";
import { norm1, norm2 } from "../../../linalg/vector";
import type { BlockIteration } from "../block-iteration";
import { BETA_MARGIN } from "../updates/choose-update";
import type { WindowLengths, WindowSummary } from "./window";

/** ρ stays within this factor of where it began. */
const RANGE = 1e6;
/** A smaller imbalance is not worth a new factorisation. */
const IMBALANCE = 1.5;
const LARGEST_CHANGE = 10;
/** Without a smooth part, the best ρ of trial runs was typically this share of the objective's slope over the data's size. */
const SLOPE_SHARE = 1 / 3;
/** They start short, since a well-scaled run is over in a few dozen iterations. */
export const RHO_WINDOWS: WindowLengths = { shortest: 4, growth: 0.5 };

/** rho = auto: begins at the model's own scale, and then keeps x and y moving about equally far. */
export class RhoRule {
  rho: number;
  private readonly lowest: number;
  private readonly highest: number;

  constructor(iteration: BlockIteration) {
    const ceiling = ceilingFromBeta(iteration);
    this.rho = Math.min(initialPenalty(iteration), ceiling);
    this.lowest = this.rho / RANGE;
    this.highest = Math.min(this.rho * RANGE, ceiling);
  }

  /** `rho` is the penalty that was in force. */
  balance({ imbalance }: WindowSummary, rho: number): void {
    if (!(imbalance > IMBALANCE || imbalance < 1 / IMBALANCE)) return;
    // Changing ρ by the whole imbalance overshoots.
    const change = Math.min(LARGEST_CHANGE, Math.max(1 / LARGEST_CHANGE, Math.sqrt(imbalance)));
    this.rho = Math.min(this.highest, Math.max(this.lowest, rho * change));
  }
}

/**
 * ρ has the units of curvature over E². Blocks with a smooth part give their own curvature. Without any, the size of
 * the objective's gradient at a point of ones is divided by the size of the right-hand side.
 */
function initialPenalty({ blocks, form, space }: BlockIteration): number {
  const curved = blocks.filter(({ objective, penalty }) => norm1(objective.diagonal) * norm1(penalty.diagonal) > 0);
  if (curved.length > 0) {
    const logarithms = curved.map(({ objective, penalty }) =>
      Math.log(norm1(objective.diagonal) / norm1(penalty.diagonal)),
    );
    return Math.exp(logarithms.reduce((sum, value) => sum + value, 0) / curved.length);
  }
  const weights = blocks.flatMap(({ block }) => block.terms.map((term) => typicalWeight(term) ** 2 * block.size));
  const slope = Math.sqrt(weights.reduce((sum, value) => sum + value, norm2(form.linear) ** 2));
  const meanSquare = blocks.reduce((sum, { penalty }) => sum + norm1(penalty.diagonal), 0) / space.x.length;
  const rho = (SLOPE_SHARE * slope) / (Math.sqrt(meanSquare) * (norm2(form.q) || Math.sqrt(form.q.length)));
  return rho > 0 && Number.isFinite(rho) ? rho : 1;
}

/** The largest ρ at which a given β is still above every ν_k, if there is one. */
function ceilingFromBeta({ scheme: { method, beta }, blocks }: BlockIteration): number {
  if (method !== "proximal" || beta === "auto") return Infinity;
  const ceilings = blocks.map(({ objective, penalty }) => (beta / BETA_MARGIN - objective.norm()) / penalty.norm());
  return ceilings.reduce((least, ceiling) => (ceiling > 0 ? Math.min(least, ceiling) : least), Infinity);
}
