/** All that an iteration needs of the other ranks of a job. Every rank makes the same calls in the same order. */
export interface Reductions {
  /** Replaces each entry by its sum over the ranks. */
  sum(values: Float64Array): void;
  max(values: Float64Array): void;
}

/** For a process that holds the whole model. */
export const ALONE: Reductions = { sum() {}, max() {} };

/** The processes that solve one model together. Values are plain data, as for a worker. */
export interface Ranks extends Reductions {
  /** This one's number, from 0. */
  readonly rank: number;
  readonly count: number;
  /** Gives rank 0's value to all. */
  broadcast<Value>(value: Value): Value;
  /** Gives all values, by rank, to all. */
  exchange<Value>(value: Value): Value[];
  /** Gives all values, by rank, to rank 0, and none to the others. */
  collect<Value>(value: Value): Value[];
}

export function sumOver(ranks: Reductions, value: number): number {
  const values = Float64Array.of(value);
  ranks.sum(values);
  return values[0];
}

export function onAny(ranks: Reductions, holds: boolean): boolean {
  return sumOver(ranks, Number(holds)) > 0;
}

/** MPI does not say what a maximum makes of NaN, so here it counts as infinite. */
export function maxOver(ranks: Reductions, value: number): number {
  const values = Float64Array.of(Number.isNaN(value) ? Infinity : value);
  ranks.max(values);
  return values[0];
}
