import { typicalWeight } from "../../atoms/terms";
import { demandedSquares, invertEntries } from "../../linalg/generated/passes";
import { withArena } from "../../linalg/heap";
import { isAll } from "../../linalg/subsets";
import { fill, norm1 } from "../../linalg/vector";
import type { Copies } from "./copies";

/**
 * A first ρ for the equilibrated penalties. Where there is curvature they already have its scale. Otherwise this is
 * how large the weights make the duals over how large the constants make the copies, so that a change of the model's
 * units does not change the run.
 */
export function firstRho({ model, quadratics, blocks, keepsOwnFunctions, vectors }: Copies): number {
  if (quadratics.length > 0) return 1;
  return withArena((arena) => {
    const { linear } = model.problem.objective;
    const steps = arena.vector(Math.max(vectors.penalty.length, linear.length));
    invertEntries(vectors.penalty, Infinity, steps);
    let copySquares = 0;
    let dualSquares = 0;
    for (const { penalty, offset, constant, bounds, terms, function: copied } of blocks) {
      if (bounds) copySquares += demandedSquares(penalty, bounds.lower, bounds.upper);
      else if (constant) copySquares += demandedSquares(penalty, constant, constant);
      // An entrywise term has a slope of its weight in every entry; a norm has that much in all.
      const inverses = norm1(steps.subarray(offset, offset + (copied.proxEntrywise ? penalty.length : 1)));
      for (const term of terms) dualSquares += typicalWeight(term) ** 2 * inverses;
    }
    if (keepsOwnFunctions) fill(steps[0], steps);
    if (!isAll(linear, 0)) dualSquares += demandedSquares(steps.subarray(0, linear.length), linear, linear);
    const rho = Math.sqrt(dualSquares / copySquares);
    return rho > 0 && Number.isFinite(rho) ? rho : 1;
  });
}
