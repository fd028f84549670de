import type { Atom } from "../atom";
import { extremeEigenvalue } from "../extreme-eigenvalue";

export const lambdaMax: Atom = {
  ...extremeEigenvalue("lambda_max", 1),
  summary: "The largest eigenvalue of a symmetric matrix.",
  formula: "max λᵢ(S)",
};
