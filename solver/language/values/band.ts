import type { Matrix } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";
import type { Budget } from "../budget";

/** Column j holds `band` from row j down, as far as there are rows. */
export function bandMatrix(band: Float64Array, rows: number, cols: number, budget: Budget): Matrix {
  const most = Math.min(band.length, rows) * cols;
  budget.reserveSparse(rows === cols && band.length >= rows ? (rows * (rows + 1)) / 2 : most, cols);
  const builder = new SparseBuilder();
  for (let j = 0; j < cols; j++) {
    for (let k = 0; k < band.length && j + k < rows; k++) if (band[k] !== 0) builder.add(j + k, j, band[k]);
  }
  return builder.build(rows, cols);
}
