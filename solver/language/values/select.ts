import {
  entryAt,
  type Indices,
  isConsecutive,
  pickColumns,
  pickDenseRows,
  reshape,
  transpose,
} from "../../model/algebra/rearrange";
import { dense, type Matrix } from "../../model/matrix";
import type { Shape } from "../../model/problem";
import type { Budget } from "../budget";
import { selectEntries } from "./linear";
import {
  checkedConstant,
  checkExpressionSize,
  colsOf,
  type Constant,
  constantOf,
  isVector,
  linear,
  matrixOf,
  rowsOf,
  scalar,
  shapeOf,
  type Value,
} from "./value";

/** Rows or columns to keep. All of them, if undefined. */
export type Selection = Indices | undefined;

function transposeConstant(constant: Constant): Constant {
  const { stored, transposed, hasInfinity } = constant;
  if (stored.kind === "identity") return constant;
  const isView = stored.kind === "dense" && isVector(constant);
  const result = isView
    ? constantOf(dense(colsOf(constant), rowsOf(constant), stored.values))
    : constantOf(stored, !transposed);
  return { ...result, hasInfinity };
}

export function transposeValue(value: Value, budget: Budget): Value {
  if (value.kind === "constant") return transposeConstant(value);
  const [rows, cols] = [rowsOf(value), colsOf(value)];
  if (isVector(value)) return linear(shapeOf(cols, rows), value.parts, value.constant);
  const positions = budget.indices(rows * cols);
  for (let i = 0, at = 0; i < rows; i++) for (let j = 0; j < cols; j++) positions[at++] = i + j * rows;
  return selectEntries(value, positions, [cols, rows], budget);
}

/** The same entries, column by column, in another shape. */
export function reshapeValue(value: Value, shape: Shape, budget: Budget): Value {
  const [rows = 1, cols = 1] = shape;
  if (value.kind === "linear") return linear(shapeOf(rows, cols), value.parts, value.constant);
  return { ...constantOf(reshape(matrixOf(value, budget), rows, cols, budget)), hasInfinity: value.hasInfinity };
}

function selectStored(matrix: Matrix, rows: Selection, columns: Selection, budget: Budget): Constant {
  if (rows?.length === 1 && columns?.length === 1) return scalar(entryAt(matrix, rows[0], columns[0]));
  const keepsRows = !rows || (rows.length === matrix.rows && isConsecutive(rows));
  const keepsColumns = !columns || (columns.length === matrix.cols && isConsecutive(columns));
  const narrowed = keepsColumns ? matrix : pickColumns(matrix, columns, budget);
  if (keepsRows) return constantOf(narrowed);
  if (narrowed.kind === "dense") return constantOf(pickDenseRows(narrowed, rows, budget));
  return constantOf(pickColumns(transpose(narrowed, budget), rows, budget), true);
}

export function selectBlock(value: Value, rows: Selection, columns: Selection, budget: Budget): Value {
  if (value.kind === "constant") {
    const picked = value.transposed
      ? transposeConstant(selectStored(value.stored, columns, rows, budget))
      : selectStored(value.stored, rows, columns, budget);
    return value.hasInfinity ? { ...picked, hasInfinity: checkedConstant(picked.stored, true).hasInfinity } : picked;
  }
  const [height, width] = [rows?.length ?? rowsOf(value), columns?.length ?? colsOf(value)];
  const shape = shapeOf(height, width);
  if (rows && !columns && width === 1) return selectEntries(value, rows, shape, budget);
  if (rows?.length === 1 && columns?.length === 1)
    return selectEntries(value, [rows[0] + columns[0] * rowsOf(value)], shape, budget);
  const positions = budget.indices(checkExpressionSize(shape));
  for (let j = 0, at = 0; j < width; j++) {
    const top = (columns ? columns[j] : j) * rowsOf(value);
    for (let i = 0; i < height; i++) positions[at++] = top + (rows ? rows[i] : i);
  }
  return selectEntries(value, positions, shape, budget);
}
