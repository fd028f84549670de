import type { Atom } from "../atom";
import { extremeEigenvalue } from "../extreme-eigenvalue";

export const lambdaMin: Atom = {
  ...extremeEigenvalue("lambda_min", -1),
  summary: "The smallest eigenvalue of a symmetric matrix.",
  formula: "min λᵢ(S)",
};
