import type { Matrix } from "../../model/matrix";
import type { Arena } from "../heap";
import type { MatrixAction } from "./action";
import { DenseAction } from "./dense-action";
import { IdentityAction } from "./identity-action";
import { SparseAction } from "./sparse-action";

export function matrixAction(matrix: Matrix, arena: Arena): MatrixAction {
  switch (matrix.kind) {
    case "identity":
      return new IdentityAction(matrix.rows);
    case "dense":
      return new DenseAction(matrix, arena);
    case "sparse":
      return new SparseAction(matrix, arena);
  }
}
