import { withArena } from "../../linalg/heap";
import { SymmetricEigen } from "../../linalg/symmetric-eigen";
import { type Matrix, toDense } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";
import { diagonalOf, isDiagonal } from "./eigenvalue-range";

/** An R with R'R = P and one row for each positive eigenvalue, for a positive semidefinite P. */
export function squareRoot(matrix: Matrix): Matrix {
  const order = matrix.rows;
  const root = new SparseBuilder(order);
  const scales = diagonalOf(matrix).map((entry) => Math.sqrt(Math.max(entry, 0)));
  let rank = 0;
  if (isDiagonal(matrix)) {
    scales.forEach((scale, j) => scale > 0 && root.add(rank++, j, scale));
    return root.build(rank, order);
  }
  return withArena((arena) => {
    // At a unit diagonal, the units of one entry cannot hide the eigenvalues that belong to another.
    const unit = toDense(matrix).values.map(
      (entry, at) => entry / (scales[at % order] * scales[Math.floor(at / order)] || 1),
    );
    const eigen = new SymmetricEigen(order, arena);
    eigen.decompose(unit);
    const noise = order * Number.EPSILON * eigen.eigenvalues[order - 1];
    eigen.eigenvalues.forEach((eigenvalue, k) => {
      if (!(eigenvalue > noise)) return;
      for (let j = 0; j < order; j++)
        root.add(rank, j, Math.sqrt(eigenvalue) * eigen.eigenvectors.values[j + k * order] * scales[j]);
      rank++;
    });
    return root.build(rank, order);
  });
}
