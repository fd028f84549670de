import { PENDING } from "../model/stepsize-verdict";

/** A number that could not be had, and why, in a sentence. */
export class Missing {
  constructor(readonly reason: string) {}
}

export type OrMissing<Value> = Value | Missing;

/** A number, and whether it is right to rounding rather than sampled or iterated towards. */
export interface Quantity {
  value: number;
  isExact: boolean;
}

export const OUT_OF_TIME = new Missing("The time limit ran out first. A higher time_limit may give it.");
export const NOT_YET = new Missing(PENDING);
export const NO_ROWS = new Missing("The model has no constraints and needs none, so there is no dual step.");

export function found<Value>(value: OrMissing<Value>): Value | undefined {
  return value instanceof Missing ? undefined : value;
}
