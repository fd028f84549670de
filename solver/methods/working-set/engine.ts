import type { Composite } from "../../reduce/composite";
import type { Engine } from "../method";
import { LassoRun } from "./lasso-run";
import { asLasso } from "./problem";

/** An engine for least squares with shrinkage and bounds, or nothing for any other model. It does not read `alpha`. */
export function lassoEngine(model: Composite): Engine | undefined {
  const problem = asLasso(model);
  if (!problem) return undefined;
  return (_model, run) => {
    const lasso = new LassoRun(model, problem, run);
    try {
      return lasso.solve();
    } finally {
      lasso.dispose();
    }
  };
}
