import { type Complex, eigenvalues } from "./eigenvalues";

/** The factor per iteration near the solution, as a function of α. */
export interface RateModel {
  /** The spectral radius without the eigenvalue 1, whose directions lie along the solution set. NaN on failure. */
  rate(alpha: number): number;
  /** That rate, with the eigenvalues behind it. */
  spectrum(alpha: number): { rate: number; eigenvalues: Complex[] };
  /** A rate must be this far above 1 to count as growth. */
  readonly noise: number;
  /** Whether every eigenvalue is computed, rather than the outer ones estimated. */
  readonly isWhole: boolean;
  /** Whether a rate takes about a millisecond or less, so that a search may be lavish. */
  readonly isCheap: boolean;
}

/** Nearest to 1 first. */
export function spectrumByDistanceFromOne(matrix: Float64Array, order: number): Complex[] | undefined {
  return eigenvalues(matrix, order)?.sort((a, b) => distanceFromOne(a) - distanceFromOne(b));
}

export function distanceFromOne({ re, im }: Complex): number {
  return Math.hypot(re - 1, im);
}

export function radius(spectrum: Complex[] | undefined): number {
  return spectrum?.reduce((most, { re, im }) => Math.max(most, Math.hypot(re, im)), 0) ?? NaN;
}
