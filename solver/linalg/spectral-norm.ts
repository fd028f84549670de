import { address, type Arena, withArena } from "./heap";
import type { Operator } from "./operator";
import { kernels } from "./runtime";
import { SymmetricEigen } from "./symmetric-eigen";
import { axpy, dot, fill, norm2, scaleInto } from "./vector";

/** Up to this size, forming the Gram matrix column by column costs about what the iteration would. */
const LARGEST_EXACT = 200;
const STEPS_BETWEEN_CHECKS = 10;
const MOST_STEPS = 300;
/** The iteration ends when ten steps raise the estimate of ‖A‖² by less than this fraction. */
const LEAST_GROWTH = 1e-5;
/** A new direction this small, relative to ‖A‖², is rounding: the Krylov space is exhausted. */
const BREAKDOWN = 1e-13;

type Products = Pick<Operator, "rows" | "cols" | "addTo" | "addTransposeTo">;
type GramProduct = (x: Float64Array, out: Float64Array) => void;

/** Whether `spectralNorm` is right to rounding. If not, it is an estimate, and nothing may be called proved on it. */
export function isSpectralNormExact({ rows, cols }: Pick<Operator, "rows" | "cols">): boolean {
  return Math.min(rows, cols) <= LARGEST_EXACT;
}

/**
 * ‖A‖₂, the same at every call. Where `isSpectralNormExact` says no, it is a Lanczos estimate from below, usually
 * within 1e-4 of the truth.
 */
export function spectralNorm(operator: Products): number {
  const size = Math.min(operator.rows, operator.cols);
  if (size === 0) return 0;
  return withArena((arena) => {
    const largest = isSpectralNormExact(operator) ? largestEigenvalue : estimateLargestEigenvalue;
    return Math.sqrt(largest(size, smallerGram(operator, arena), arena));
  });
}

/** out += A'A · x or AA' · x, whichever matrix is smaller. */
function smallerGram(operator: Products, arena: Arena): GramProduct {
  const image = arena.vector(Math.max(operator.rows, operator.cols));
  const tall = operator.rows >= operator.cols;
  return (x, out) => {
    fill(0, image);
    operator[tall ? "addTo" : "addTransposeTo"](1, x, image);
    operator[tall ? "addTransposeTo" : "addTo"](1, image, out);
  };
}

function largestEigenvalue(size: number, addGramTimes: GramProduct, arena: Arena): number {
  const gram = arena.vector(size * size);
  const axis = arena.vector(size);
  for (let j = 0; j < size; j++) {
    axis[j] = 1;
    addGramTimes(axis, gram.subarray(j * size, (j + 1) * size));
    axis[j] = 0;
  }
  if (size === 1) return gram[0];
  const eigen = new SymmetricEigen(size, arena);
  eigen.eigenvaluesOnly(gram);
  return eigen.eigenvalues[size - 1];
}

/** Lanczos without reorthogonalisation: lost orthogonality repeats the largest Ritz value but does not spoil it. */
function estimateLargestEigenvalue(size: number, addGramTimes: GramProduct, arena: Arena): number {
  let [current, next] = [arena.vector(size), arena.vector(size)];
  const diagonal: number[] = [];
  const offDiagonal: number[] = [];
  kernels().fillScattered(size, 0, address(current));
  scaleInto(1 / norm2(current), current, current);
  for (let steps = 1, estimate = 0; ; steps++) {
    addGramTimes(current, next);
    const along = dot(current, next);
    axpy(-along, current, next);
    const beyond = norm2(next);
    diagonal.push(along);
    offDiagonal.push(beyond);
    const exhausted = !(beyond > BREAKDOWN * Math.max(along, estimate));
    if (exhausted || steps % STEPS_BETWEEN_CHECKS === 0) {
      const previous = estimate;
      estimate = largestRitzValue(diagonal, offDiagonal, arena);
      if (exhausted || steps >= MOST_STEPS || estimate - previous <= LEAST_GROWTH * estimate) return estimate;
    }
    scaleInto(1 / beyond, next, next);
    scaleInto(-beyond, current, current);
    [current, next] = [next, current];
  }
}

function largestRitzValue(diagonal: number[], offDiagonal: number[], arena: Arena): number {
  const unit = Math.max(...diagonal);
  if (!(unit > 0)) return unit;
  const [d, e] = [diagonal, offDiagonal].map((entries) => arena.copy(entries.map((entry) => entry / unit)));
  kernels().tridiagonalQl(d.length, address(d), address(e), 0, 0, 0);
  return unit * d[d.length - 1];
}
