import type { Arena } from "../linalg/heap";
import { type Shape, sizeOf, type TermFunction } from "../model/problem";
import type { ConvexFunction } from "./convex-function";
import { GroupNorm } from "./group-norm";
import { Hinge, HINGE_SLOPES } from "./hinge";
import { Huber } from "./huber";
import { Logistic } from "./logistic";
import { NormInf } from "./norm-inf";
import { Norm2 } from "./norm2";
import { nuclearNorm } from "./nuclear-norm";
import { quadForm } from "./quad-form";
import { SumSquares } from "./sum-squares";
import { symmetricSpectral } from "./symmetric-spectral";

/** weight · term, for an argument of this shape. */
export function createFunction(term: TermFunction, shape: Shape, weight: number, arena: Arena): ConvexFunction {
  const size = sizeOf(shape);
  const [rows = 1, cols = 1] = shape;
  switch (term.kind) {
    case "sum_squares":
      return new SumSquares(size, weight);
    case "quad_form":
      return quadForm(term.matrix, weight, arena);
    case "logistic":
      return new Logistic(size, weight);
    case "huber":
      return new Huber(size, weight, term.threshold);
    case "norm1":
    case "pos":
      return new Hinge(size, weight * HINGE_SLOPES[term.kind].left, weight * HINGE_SLOPES[term.kind].right);
    case "norm2":
      return new Norm2(size, weight);
    case "norm_inf":
      return new NormInf(size, weight);
    case "group_norm":
      return new GroupNorm({ groupOf: term.groupOf, weights: term.weights.map((each) => weight * each) });
    case "nuclear_norm":
      return nuclearNorm(rows, cols, weight, arena);
    case "neg_log_det":
      return symmetricSpectral(rows, { logDetWeight: weight, nuclearWeight: 0, psd: false }, arena);
  }
}
