import type { Arena } from "../../../linalg/heap";
import type { Settings } from "../../../model/settings";
import type { LiveBlock } from "../live-block";
import { SemidefiniteSolver } from "../semidefinite-solver";
import { type BlockUpdate, FLAT_CURVATURE } from "./block-update";
import { GradientStep } from "./gradient-step";
import { InnerSolve } from "./inner-solve";
import { NewtonStep } from "./newton-step";
import { SmoothProx } from "./smooth-prox";
import { StepLengths } from "./step-lengths";

/** beta = auto takes this multiple of ν_k. */
export const BETA_MARGIN = 1.01;

export function betaOf(live: LiveBlock, beta: Settings["beta"], rho: number): number {
  return beta === "auto" ? BETA_MARGIN * live.lipschitz(rho) || FLAT_CURVATURE : beta;
}

export function proximalUpdate(live: LiveBlock, beta: Settings["beta"], arena: Arena): BlockUpdate {
  return new GradientStep(live, new StepLengths(live, arena.vector(live.block.size)), (rho) => betaOf(live, beta, rho));
}

/** The cheapest way to minimise L over the block. */
export function exactUpdate(live: LiveBlock, arena: Arena): BlockUpdate {
  const lengths = new StepLengths(live, arena.vector(live.block.size));
  if (lengths.isExact()) return new GradientStep(live, lengths);
  const solver = live.isQuadratic && !live.block.h ? SemidefiniteSolver.for(live, arena) : undefined;
  if (solver) return new NewtonStep(live, solver);
  return SmoothProx.fits(live) ? new SmoothProx(live, arena) : new InnerSolve(live, lengths, arena);
}
