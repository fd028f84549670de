import type { BlockIteration } from "./block-iteration";
import { betaOf } from "./updates/choose-update";

export const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** The blocks whose given β is too small for the descent (4.2). */
export function underweightedBlocks({ scheme, blocks }: BlockIteration, rho: number): BlockIteration["blocks"] {
  if (scheme.method !== "proximal") return [];
  return blocks.filter((live) => betaOf(live, scheme.beta, rho) <= live.lipschitz(rho));
}

/** Whether the sweep is that of two-block ADMM, exact or linearised, which is known to converge at α = ρ. */
export function isClassical(iteration: BlockIteration, rho: number): boolean {
  const { scheme, groups, blocks } = iteration;
  if (scheme.method === "jacobi" || scheme.method === "random_order") return blocks.length === 1;
  return groups.length <= 2 && underweightedBlocks(iteration, rho).length === 0;
}

/** The α / ρ up to which a theorem says that the method converges on any model that has a solution, or 0. */
export function provedRatio(iteration: BlockIteration, rho: number): number {
  if (iteration.scheme.method === "back_substitution") return 1;
  return isClassical(iteration, rho) ? GOLDEN_RATIO : 0;
}
