import type { Iteration } from "./iteration";
import { betaOf } from "./updates/choose-update";

export const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** The blocks whose given β is too small for the descent (4.2). */
export function underweightedBlocks({ scheme, blocks, rho }: Iteration): Iteration["blocks"] {
  if (scheme.method !== "proximal") return [];
  return blocks.filter((live) => betaOf(live, scheme.beta, rho) <= live.lipschitz(rho));
}

/** Whether the sweep is that of two-block ADMM, exact or linearised, which is known to converge at α = ρ. */
export function isClassical(iteration: Iteration): boolean {
  const { scheme, stages, blocks } = iteration;
  if (scheme.method === "jacobi") return blocks.length === 1;
  return stages.length <= 2 && underweightedBlocks(iteration).length === 0;
}
