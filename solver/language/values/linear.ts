import { adjoint, compose, expand, sandwich } from "../../model/algebra/compose";
import {
  asDense,
  asSparse,
  type Indices,
  pickDenseRows,
  pickSparseColumns,
  transpose,
} from "../../model/algebra/rearrange";
import { dropEmptyRows, onePerColumn } from "../../model/algebra/sparse-patterns";
import { dense, entryCount, identity, type LinearMap, type Matrix, type SparseMatrix } from "../../model/matrix";
import { type Shape, sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import {
  checkExpressionSize,
  colsOf,
  isFiniteArray,
  isFiniteMap,
  type Linear,
  linear,
  overflow,
  type Part,
  rescaled,
} from "./value";

/** A long loop keeps a part for each `x[k]`, and they all share this map. */
const ONE_ENTRY = identity(1);

/** Worth cutting down to the rows that hold entries. */
function isMostlyEmpty(matrix: Matrix): matrix is SparseMatrix {
  return matrix.kind === "sparse" && 4 * entryCount(matrix) <= matrix.rows;
}

function withMap({ source, scale }: Part, map: LinearMap, columns: Indices | undefined): Part {
  return { source, scale, map, columns };
}

export function applyToVector(map: LinearMap, values: Float64Array, budget: Budget): Float64Array {
  return asDense(expand(compose(map, dense(values.length, 1, values), budget), budget), budget).values;
}

/** outer · vec(value), in the given shape. */
export function applyMap(outer: LinearMap, value: Linear, shape: Shape, budget: Budget): Linear {
  checkExpressionSize(shape);
  budget.spend(value.parts.length);
  const parts = value.parts.map((part) => {
    const map = compose(outer, part.map, budget);
    if (map !== outer && map !== part.map && !isFiniteMap(map)) throw overflow();
    return withMap(part, map, part.columns);
  });
  const constant = value.constant && applyToVector(outer, value.constant, budget);
  if (constant && !isFiniteArray(constant)) throw overflow();
  return linear(shape, parts, constant);
}

/**
 * flipped' · vec(value), reading only the entries that a sparse `flipped` touches. Row k of a large sparse matrix
 * times x then costs the entries of that row.
 */
export function applyTransposeOf(flipped: Matrix, value: Linear, shape: Shape, budget: Budget): Linear {
  if (!isMostlyEmpty(flipped)) return applyMap(transpose(flipped, budget), value, shape, budget);
  const { kept, matrix } = dropEmptyRows(flipped);
  return applyMap(transpose(matrix, budget), selectEntries(value, kept, [kept.length], budget), shape, budget);
}

export function scaleLinear(value: Linear, factor: number, budget: Budget): Linear {
  if (factor === 1) return value;
  budget.spend(value.parts.length);
  const parts = value.parts.map((part) => rescaled(part, factor));
  if (parts.some((part) => !Number.isFinite(part.scale))) throw overflow();
  const from = value.constant;
  if (!from) return linear(value.shape, parts);
  const constant = budget.vector(from.length);
  for (let k = 0; k < from.length; k++) constant[k] = factor * from[k];
  if (!isFiniteArray(constant)) throw overflow();
  return linear(value.shape, parts, constant);
}

/** Repeats a scalar, a column or a row to fill the shape. */
export function broadcastLinear(value: Linear, shape: Shape, budget: Budget): Linear {
  const size = checkExpressionSize(shape);
  if (size === sizeOf(value.shape)) return value;
  if (sizeOf(value.shape) === 1) return applyMap(dense(size, 1, budget.filled(size, 1)), value, shape, budget);
  const [rows = 1, cols = 1] = shape;
  const ones = (height: number, width: number): Matrix => dense(height, width, budget.filled(height * width, 1));
  const repeat =
    colsOf(value) === 1
      ? sandwich(identity(rows), ones(1, cols), budget)
      : sandwich(ones(rows, 1), identity(cols), budget);
  return applyMap(repeat, value, shape, budget);
}

function throughColumns({ columns }: Part, positions: Indices, budget: Budget): Indices {
  if (!columns) return positions;
  const result = budget.indices(positions.length);
  for (let k = 0; k < result.length; k++) result[k] = columns[positions[k]];
  return result;
}

/** The map's rows at these positions, transposed. */
function pickedRows(map: LinearMap, positions: Indices, budget: Budget): Matrix {
  if (map.kind !== "kronecker") return pickSparseColumns(asSparse(transpose(map, budget), budget), positions, budget);
  const units = onePerColumn([map.rows, positions.length], (k) => positions[k], undefined, budget);
  return expand(compose(adjoint(map, budget), units, budget), budget);
}

function selectRows(part: Part, positions: Indices, budget: Budget): Part {
  const { map } = part;
  if (map.kind === "dense") return withMap(part, pickDenseRows(map, positions, budget), part.columns);
  if (map.kind === "identity")
    return withMap(
      part,
      positions.length === 1 ? ONE_ENTRY : identity(positions.length),
      throughColumns(part, positions, budget),
    );
  const flipped = pickedRows(map, positions, budget);
  if (!isMostlyEmpty(flipped)) return withMap(part, transpose(flipped, budget), part.columns);
  const { kept, matrix } = dropEmptyRows(flipped);
  return withMap(part, transpose(matrix, budget), throughColumns(part, kept, budget));
}

/** The entries at these positions, counted column by column from 0. */
export function selectEntries(value: Linear, positions: Indices, shape: Shape, budget: Budget): Linear {
  budget.spend(value.parts.length);
  const parts = value.parts.map((part) => selectRows(part, positions, budget));
  const constant = value.constant && pickDenseRows(dense(value.constant.length, 1, value.constant), positions, budget);
  return linear(shape, parts, constant?.values);
}

/** Moves entry k to `positionOf(k)` in a larger shape that is otherwise zero. Positions must rise with k. */
export function placeParts(value: Linear, positionOf: (entry: number) => number, size: number, budget: Budget): Part[] {
  return value.parts.map((part) => {
    const map = asSparse(expand(part.map, budget), budget);
    budget.reserveSparse(entryCount(map), 0);
    return withMap(part, { ...map, rows: size, rowIndex: map.rowIndex.map(positionOf) }, part.columns);
  });
}
