import { createPartsOperator } from "../../linalg/affine-operator";
import type { Arena } from "../../linalg/heap";
import type { Operator } from "../../linalg/operator";
import { multiplyEntries } from "../../linalg/vector";
import type { LinearMap, Matrix } from "../../model/matrix";
import type { AffinePart, Variable } from "../../model/problem";

/** The matrix whose entries are the squares of the parts', so that its products are weighted sums of squares. */
export function squaredParts(parts: AffinePart[], rows: number, variables: Variable[], arena: Arena): Operator {
  const square = (matrix: Matrix): Matrix => {
    if (matrix.kind === "identity") return matrix;
    const values = arena.copy(matrix.values);
    multiplyEntries(values, values, values);
    return { ...matrix, values };
  };
  const squareMap = (map: LinearMap): LinearMap =>
    map.kind === "kronecker" ? { ...map, left: square(map.left), right: square(map.right) } : square(map);
  const squared = parts.map(({ variable, scale, map }) => ({ variable, scale: scale ** 2, map: squareMap(map) }));
  return createPartsOperator(squared, rows, variables, arena);
}
