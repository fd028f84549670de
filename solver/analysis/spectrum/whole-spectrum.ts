import { matrixOf } from "../../methods/paper/products";
import { withArena } from "../../linalg/heap";
import type { Linearisation } from "../linearisation";
import type { Subject } from "../subject";
import { distanceFromOne, radius, type RateModel, spectrumByDistanceFromOne } from "./rate-model";

/** An affine iteration earns a proof from its whole spectrum, which is worth a longer wait. */
const LARGEST_ORDER = { affine: 300, other: 150 };
const LARGEST_CHEAP_ORDER = 40;
/** How many entries of x may be written out in the hope that they drop from the matrix. */
const MOST_COLUMNS = 600;
/** How near to 1 an eigenvalue of the solution set comes out: by rounding, and by finite differences. */
const ONE = { affine: 1e-10, other: 1e-6 };

/** The rate from all the eigenvalues of the iteration's matrix, if that is small. */
export function wholeSpectrum(subject: Subject, linear: Linearisation, isPrecise: boolean): RateModel | undefined {
  const { rho, isAffine, budget } = subject;
  const largest = LARGEST_ORDER[isAffine ? "affine" : "other"];
  const primalSize = linear.scales.length;
  if (linear.size > MOST_COLUMNS || linear.size - primalSize > largest) return undefined;
  const { size } = linear;
  const sweep = withArena((arena) => matrixOf(size, (v, out) => linear.sweep(v, out), arena).values.slice());
  const kept = indicesThatMatter(sweep, size, primalSize);
  const order = kept.length;
  if (order > largest) return undefined;

  const spectrumAt = (alpha: number): ReturnType<typeof spectrumByDistanceFromOne> => {
    budget.poll();
    const matrix = new Float64Array(order * order);
    // Measuring y in units of √α keeps the matrix balanced at every α.
    const weight = (index: number): number => (index < primalSize ? 1 : Math.sqrt(alpha / rho));
    kept.forEach((column, j) =>
      kept.forEach((row, i) => {
        const identity = row >= primalSize && i === j ? 1 : 0;
        matrix[i + j * order] = weight(row) * weight(column) * sweep[row + column * size] + identity;
      }),
    );
    return spectrumByDistanceFromOne(matrix, order);
  };
  // The fixed points are the same for every α. Counting them once keeps a slow mode at a tiny α from passing for one.
  const noise = ONE[isPrecise ? "affine" : "other"];
  const fixed = spectrumAt(rho)?.filter((eigenvalue) => distanceFromOne(eigenvalue) <= noise).length;
  if (fixed === undefined) return undefined;
  const spectrum: RateModel["spectrum"] = (alpha) => {
    const eigenvalues = spectrumAt(alpha)?.slice(fixed);
    return { rate: radius(eigenvalues), eigenvalues: eigenvalues ?? [] };
  };
  return {
    rate: (alpha) => spectrum(alpha).rate,
    spectrum,
    noise,
    isWhole: true,
    isCheap: order <= LARGEST_CHEAP_ORDER,
  };
}

/** An entry of x that no other affects, as one held at a kink, or that affects no other, adds only an eigenvalue 0. */
function indicesThatMatter(sweep: Float64Array, size: number, primalSize: number): number[] {
  const all = Array.from({ length: size }, (_, index) => index);
  const isUsed = (entry: number): boolean => Math.abs(entry) > 1e-9;
  return all.filter(
    (k) =>
      k >= primalSize || (all.some((j) => isUsed(sweep[k + j * size])) && all.some((i) => isUsed(sweep[i + k * size]))),
  );
}
