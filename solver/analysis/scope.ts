import type { Scheme } from "../methods/paper/block-iteration";
import { Missing } from "./finding";

/** Why the constants and bounds of Hong and Luo's proof say nothing of this method, if so. */
export function outsideTheProof({ method }: Scheme): Missing | undefined {
  if (method === "back_substitution")
    return new Missing("Hong and Luo's proof needs each sweep to lower L, which a back substitution need not do.");
  if (method === "random_order") return new Missing("Hong and Luo's proof is for a fixed order of the blocks.");
  return undefined;
}

/** Why the method has no one matrix whose eigenvalues decide its rate, if so. */
export function withoutMatrix({ method }: Scheme): Missing | undefined {
  if (method !== "random_order") return undefined;
  return new Missing("Under random_order each sweep is a different map, so no eigenvalues decide the rate.");
}
