import type * as Library from "ml-matrix";
import { isPositiveSemidefinite } from "../../linalg/semidefinite-check";
import type { DenseMatrix } from "../../model/matrix";
import type { Budget } from "../budget";
import { colsOf, type Constant, constantOf, entriesOf, rowsOf, shapeOf, type Value } from "../values/value";
import type { Invocation } from "./invocation";
import { ofConstants } from "./of-constants";
import { symmetricArgument, symmetricPart } from "./symmetry";

/** A decomposition takes about this many times n³ steps of a plain loop. */
const DECOMPOSITION_COST = 4;
/** An inverse whose entries are this sensitive has at most two digits left. */
const MOST_SENSITIVITY = 1e14;

/** The bundler runs a module's code at its first `require`, so a model with none of these functions does not pay for it. */
// eslint-disable-next-line @typescript-eslint/no-require-imports -- Reading is synchronous, so import() cannot serve.
const library = (): typeof Library => require("ml-matrix");

function toLibrary(constant: Constant, invocation: Invocation, budget: Budget): Library.Matrix {
  const [rows, cols] = [rowsOf(constant), colsOf(constant)];
  if (rows * cols === 0) throw invocation.fault("bad-argument", "A", `${invocation.name} needs at least one entry.`);
  budget.spend(DECOMPOSITION_COST * rows * cols * Math.min(rows, cols));
  budget.reserveBytes(32 * rows * cols);
  return library().Matrix.from1DArray(cols, rows, entriesOf(constant, budget)).transpose();
}

function fromLibrary(matrix: Library.Matrix, budget: Budget): DenseMatrix {
  const result = budget.dense(matrix.rows, matrix.columns);
  for (let j = 0, at = 0; j < result.cols; j++)
    for (let i = 0; i < result.rows; i++) result.values[at++] = matrix.get(i, j);
  return result;
}

export function inv(invocation: Invocation): Value {
  const value = invocation.square("A");
  return ofConstants(
    invocation,
    value,
    { shape: value.shape, axes: [value.axes?.[1], value.axes?.[0]] },
    (constant, budget) => {
      const matrix = toLibrary(constant, invocation, budget);
      const factors = new (library().LuDecomposition)(matrix);
      const inverse = factors.isSingular() ? undefined : factors.solve(library().Matrix.eye(matrix.rows));
      // Σ |a_ij · (A⁻¹)_ji| is how much the determinant feels the entries' rounding, whatever the rows' and columns' units.
      if (inverse && inverse.transpose().mul(matrix).abs().sum() < MOST_SENSITIVITY)
        return fromLibrary(inverse, budget);
      throw invocation.fault(
        "not-finite",
        "A",
        "This matrix is singular, at least up to rounding, so it has no inverse. pinv gives its pseudoinverse.",
      );
    },
  );
}

/** Singular values below the rounding of the largest count as zero, as in MATLAB. */
export function pinv(invocation: Invocation): Value {
  const value = invocation.value("A");
  const shape = shapeOf(colsOf(value), rowsOf(value));
  return ofConstants(invocation, value, { shape, axes: [value.axes?.[1], value.axes?.[0]] }, (constant, budget) => {
    const matrix = toLibrary(constant, invocation, budget);
    const isWide = matrix.rows < matrix.columns;
    const { diagonal, leftSingularVectors, rightSingularVectors } = new (library().SingularValueDecomposition)(
      isWide ? matrix.transpose() : matrix,
    );
    const floor = Number.EPSILON * Math.max(matrix.rows, matrix.columns) * diagonal[0];
    const inverse = rightSingularVectors
      .mulRowVector(diagonal.map((each) => (each > floor ? 1 / each : 0)))
      .mmul(leftSingularVectors.transpose());
    return fromLibrary(isWide ? inverse.transpose() : inverse, budget);
  });
}

/** R'R = A, so only the columns of R go by the labels of A. */
export function chol(invocation: Invocation): Value {
  const value = symmetricArgument(invocation, "A");
  return ofConstants(
    invocation,
    value,
    { shape: value.shape, axes: [undefined, value.axes?.[1]] },
    ({ stored }, budget) => {
      const factors = new (library().CholeskyDecomposition)(
        toLibrary(constantOf(symmetricPart(stored, budget)), invocation, budget),
      );
      if (factors.isPositiveDefinite()) return fromLibrary(factors.lowerTriangularMatrix.transpose(), budget);
      throw invocation.fault(
        "not-finite",
        "A",
        "chol needs a positive definite matrix. For one that is only semidefinite, use sqrtm.",
      );
    },
  );
}

export function sqrtm(invocation: Invocation): Value {
  const value = symmetricArgument(invocation, "A");
  return ofConstants(invocation, value, value, ({ stored }, budget) => {
    const symmetric = symmetricPart(stored, budget);
    const matrix = toLibrary(constantOf(symmetric), invocation, budget);
    if (!isPositiveSemidefinite(symmetric))
      throw invocation.fault(
        "not-finite",
        "A",
        "sqrtm needs a positive semidefinite matrix, and this one has a negative eigenvalue.",
      );
    const { realEigenvalues, eigenvectorMatrix } = new (library().EigenvalueDecomposition)(matrix, {
      assumeSymmetric: true,
    });
    // As H · H', the root is symmetric to the last digit.
    const half = eigenvectorMatrix.mulRowVector(realEigenvalues.map((each) => Math.max(each, 0) ** 0.25));
    return fromLibrary(half.mmul(half.transpose()), budget);
  });
}
