import { typicalWeight } from "../../atoms/terms";
import type { Copies } from "./copies";

/**
 * A first ρ for the equilibrated penalties. Where there is curvature they already have its scale. Otherwise this is
 * how large the weights make the duals over how large the constants make the copies, so that a change of the model's
 * units does not change the run.
 */
export function firstRho({ model, quadratics, blocks, keepsOwnFunctions, vectors }: Copies): number {
  if (quadratics.length > 0) return 1;
  let copySquares = 0;
  let dualSquares = 0;
  for (const { penalty, constant, bounds, terms, function: copied } of blocks) {
    let inverses = 0;
    for (let i = 0; i < penalty.length; i++) {
      const demanded = bounds ? Math.max(bounds.lower[i], -bounds.upper[i], 0) : (constant?.[i] ?? 0);
      copySquares += penalty[i] * demanded ** 2;
      inverses += 1 / penalty[i];
    }
    // An entrywise term has a slope of its weight in every entry; a norm has that much in all.
    for (const term of terms)
      dualSquares += typicalWeight(term) ** 2 * (copied.proxEntrywise ? inverses : 1 / penalty[0]);
  }
  const { linear } = model.problem.objective;
  const penaltyOf = (j: number): number => (keepsOwnFunctions ? vectors.penalty[0] : vectors.penalty[j]);
  for (let j = 0; j < linear.length; j++) if (linear[j] !== 0) dualSquares += linear[j] ** 2 / penaltyOf(j);
  const rho = Math.sqrt(dualSquares / copySquares);
  return rho > 0 && Number.isFinite(rho) ? rho : 1;
}
