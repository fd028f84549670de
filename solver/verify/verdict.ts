import type { Residuals } from "../model/report";
import type { Candidate } from "../reduce/composite";

/** How a candidate measures up on the user's own, unscaled model. */
export interface Verdict extends Residuals {
  solved: boolean;
  /** Of the function to minimise, its constant included. */
  objective: number;
}

export type Certified =
  { status: "infeasible"; farkas: Float64Array } | { status: "unbounded"; ray: Float64Array; point: Candidate };

export interface Certifier {
  /** Cheap enough for every iteration: it looks only when their count has doubled, and acts only on a stall. */
  check(candidate: Candidate): Certified | undefined;
  /** Asks now whether the model has a solution at all, whatever that costs. */
  settle(candidate: Candidate): Certified | undefined;
  /** Asks only whether the objective can fall without end. */
  findRay(candidate: Candidate): Certified | undefined;
}
