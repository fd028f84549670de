import { copyRows, scaleRows } from "../linalg/bulk";
import { product } from "../model/algebra/product";
import type { Workspace } from "../model/algebra/workspace";
import { dense, toDense } from "../model/matrix";
import { toSparse } from "../model/sparse-matrix";

/** For algebra on a model that has been read, when the limits on sizes have already been enforced. */
export const PLAIN_WORKSPACE: Workspace = {
  dense,
  lateDense: dense,
  reserveSparse: () => undefined,
  spend: () => undefined,
  multiplyDense: (a, b) => toDense(product(a, toSparse(b), PLAIN_WORKSPACE)),
  copyRows,
  scaleRows,
  transposes: new WeakMap(),
};
