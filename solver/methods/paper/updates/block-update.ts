import type { AcceleratedDescent } from "../accelerated-descent";

/**
 * Finds where one block goes, from the current point and multiplier, and writes it to the block's `target`. `factor`,
 * `compute` and `findGradient` hold the costly work and only call kernels, so that independent blocks can
 * do them on other threads.
 */
export interface BlockUpdate {
  /** The matrix entries that `compute` passes over, besides the block's own. */
  readonly work?: number;
  setPenalty(rho: number): void;
  /** Follows `setPenalty`. */
  factor?(): void;
  /** Follows `factor`. */
  checkFactor?(): void;
  compute(): void;
  /** Follows `compute`. */
  finish?(): void;
  /** Where no formula exists, this is run after `finish`. */
  readonly inner?: AcceleratedDescent;
}

/** Stands in for the curvature of an entry that is in no row and no smooth term, so that its step is long but finite. */
export const FLAT_CURVATURE = 1e-6;
