/** Column-major: entry (i, j) is `values[i + j * rows]`. */
export interface DenseMatrix {
  kind: "dense";
  rows: number;
  cols: number;
  values: Float64Array;
  /** Present if it is diag(factors) · map. Its `values` are then written out when first read, which `unscaled` avoids. */
  readonly scaling?: { factors: Float64Array; map: DenseMatrix };
}

/** Compressed sparse columns. Row indices rise strictly within a column. */
export interface SparseMatrix {
  kind: "sparse";
  rows: number;
  cols: number;
  columnStart: Int32Array;
  rowIndex: Int32Array;
  values: Float64Array;
}

export interface IdentityMatrix {
  kind: "identity";
  rows: number;
  cols: number;
}

export type Matrix = DenseMatrix | SparseMatrix | IdentityMatrix;

/** vec(X) ↦ vec(left · X · right), which as one matrix would be right' ⊗ left. */
export interface KroneckerMap {
  kind: "kronecker";
  rows: number;
  cols: number;
  left: Matrix;
  right: Matrix;
}

/** A linear map as immutable plain data. Selections, differences and diagonals are sparse. */
export type LinearMap = Matrix | KroneckerMap;

export function identity(size: number): IdentityMatrix {
  return { kind: "identity", rows: size, cols: size };
}

export function dense(rows: number, cols: number, values: Float64Array = new Float64Array(rows * cols)): DenseMatrix {
  return { kind: "dense", rows, cols, values };
}

/** diag(factors) · map, whose `values` come from `writeOut` if anything asks for them. */
export function rowScaled(factors: Float64Array, map: DenseMatrix, writeOut: () => Float64Array): DenseMatrix {
  let values: Float64Array | undefined;
  const matrix: DenseMatrix = {
    kind: "dense",
    rows: map.rows,
    cols: map.cols,
    get values() {
      return (values ??= writeOut());
    },
  };
  // Not enumerable, so that a copy with other values or another shape does not inherit it.
  return Object.defineProperty(matrix, "scaling", { value: { factors, map } });
}

/** The map as it is stored, and the factors of its rows if it has any. */
export function unscaled<Map extends LinearMap>(map: Map): { factors?: Float64Array; map: Map } {
  return map.kind === "dense" && map.scaling ? (map.scaling as { factors: Float64Array; map: Map }) : { map };
}

export function denseEntry(matrix: DenseMatrix, i: number, j: number): number {
  const { scaling } = matrix;
  return scaling ? scaling.factors[i] * denseEntry(scaling.map, i, j) : matrix.values[i + j * matrix.rows];
}

/** The `entryCount` of all these items' maps together. */
export function totalEntryCount(items: readonly { map: LinearMap }[]): number {
  return items.reduce((total, { map }) => total + entryCount(map), 0);
}

/** How many entries the map would have as a sparse matrix, at most. */
export function entryCount(map: LinearMap): number {
  switch (map.kind) {
    case "identity":
      return map.rows;
    case "dense":
      return map.rows * map.cols;
    case "sparse":
      return map.columnStart[map.cols];
    case "kronecker":
      return entryCount(map.left) * entryCount(map.right);
  }
}

/** Visits the nonzero entries. Within one column, rows rise. */
export function forEachEntry(map: LinearMap, visit: (row: number, column: number, value: number) => void): void {
  if (map.kind === "identity") {
    for (let i = 0; i < map.rows; i++) visit(i, i, 1);
  } else if (map.kind === "dense" && map.scaling) {
    const { factors } = map.scaling;
    forEachEntry(map.scaling.map, (i, j, value) => factors[i] * value !== 0 && visit(i, j, factors[i] * value));
  } else if (map.kind === "dense") {
    for (let j = 0, at = 0; j < map.cols; j++) {
      for (let i = 0; i < map.rows; i++, at++) if (map.values[at] !== 0) visit(i, j, map.values[at]);
    }
  } else if (map.kind === "sparse") {
    for (let j = 0; j < map.cols; j++) {
      for (let at = map.columnStart[j]; at < map.columnStart[j + 1]; at++) {
        if (map.values[at] !== 0) visit(map.rowIndex[at], j, map.values[at]);
      }
    }
  } else {
    const { left, right } = map;
    forEachEntry(right, (from, to, outer) =>
      forEachEntry(left, (i, k, inner) => visit(i + to * left.rows, k + from * left.cols, outer * inner)),
    );
  }
}

/** Returns a dense map itself, so treat the result as read-only. */
export function toDense(map: LinearMap): DenseMatrix {
  if (map.kind === "dense") return map;
  const result = dense(map.rows, map.cols);
  forEachEntry(map, (i, j, value) => (result.values[i + j * map.rows] = value));
  return result;
}
