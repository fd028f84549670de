import type { Iteration } from "./iteration";
import { betaOf } from "./updates/choose-update";

/** The blocks whose given β is too small for the descent (4.2). */
export function underweightedBlocks({ scheme, blocks }: Iteration, rho: number): Iteration["blocks"] {
  if (scheme.method !== "proximal") return [];
  return blocks.filter((live) => betaOf(live, scheme.beta, rho) <= live.lipschitz(rho));
}

/** Whether the sweep is that of two-block ADMM, exact or linearised, which is known to converge at α = ρ. */
export function isClassical(iteration: Iteration, rho: number): boolean {
  const { scheme, stages, blocks } = iteration;
  if (scheme.method === "jacobi") return blocks.length === 1;
  return stages.length <= 2 && underweightedBlocks(iteration, rho).length === 0;
}
