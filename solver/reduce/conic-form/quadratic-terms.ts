import type { ConstantHessian } from "../../atoms/terms";
import { Cholesky } from "../../linalg/cholesky";
import { addGram, denseIn } from "../../linalg/dense";
import { sumEntries, sumOfSquares } from "../../linalg/generated/passes";
import { type Arena, withArena } from "../../linalg/heap";
import { createOperator } from "../../linalg/operator";
import { isAll } from "../../linalg/subsets";
import { dot } from "../../linalg/vector";
import { type DenseMatrix, forEachEntry, totalEntryCount } from "../../model/matrix";
import { type Affine, type Problem, sizeOf } from "../../model/problem";
import { isDenseEnough } from "../../systems/costs";
import type { ProgramBuilder } from "../program";
import { type ArgumentRows, lengthOfRow, rowsOf, variableFor } from "./arguments";

/** Squaring a longer row would add more entries to P than giving it a variable of its own adds to the system. */
const LONGEST_SQUARED_ROW = 6;
/** B'B has the square of B's condition number. Below this eigenvalue, at a unit diagonal, it has lost too many digits. */
const LEAST_EIGENVALUE = 1e-9;
/** A larger B is squared all the same, since the system would hold several copies of it. */
const MOST_UNSQUARED_ENTRIES = 5e6;

/** The usual terms need no work entry by entry: a form of a whole variable, and the squares of one that is shifted. False for any other. */
export function addFormOfVariable(
  builder: ProgramBuilder,
  { parts, constant }: Affine,
  hessian: ConstantHessian,
  { variables }: Problem,
): boolean {
  const [{ variable, scale, map }] = parts;
  if (parts.length > 1 || map.kind !== "identity" || !(hessian.matrix.kind === "identity" || isAll(constant, 0)))
    return false;
  const { offset } = variables[variable];
  const costs = builder.linear.subarray(offset, offset + map.cols);
  builder.hessian.addBlock(offset, offset, hessian.matrix, hessian.scale * (scale * scale));
  sumEntries(costs, hessian.scale * scale, constant, costs);
  builder.constant += (hessian.scale / 2) * sumOfSquares(constant);
  return true;
}

/** Adds curvature/2 · ‖argument‖². */
export function addSumSquares(builder: ProgramBuilder, argument: Affine, curvature: number, problem: Problem): void {
  const weight = curvature / 2;
  const cols = argument.parts.reduce((total, { map }) => total + map.cols, 0);
  const entries = totalEntryCount(argument.parts);
  const height = argument.constant.length;
  const isDense = cols <= height && isDenseEnough(entries, height, cols);
  if (isDense && addDenseSquares(builder, argument, weight, problem)) return;

  const rows = rowsOf(argument, problem);
  const { columnStart, rowIndex, values } = rows.transposed;
  rows.constant.forEach((constant, i) => {
    if (lengthOfRow(rows, i) > (isDense ? 1 : LONGEST_SQUARED_ROW)) {
      const residual = variableFor(builder, rows, i);
      return builder.hessian.add(residual, residual, 2 * weight);
    }
    builder.constant += weight * constant * constant;
    for (let a = columnStart[i]; a < columnStart[i + 1]; a++) {
      builder.linear[rowIndex[a]] += 2 * weight * constant * values[a];
      for (let b = columnStart[i]; b < columnStart[i + 1]; b++) {
        builder.hessian.add(rowIndex[a], rowIndex[b], 2 * weight * (values[a] * values[b]));
      }
    }
  });
}

/** Adds nothing, and says so, if B is too ill-conditioned to be squared. */
function addDenseSquares(builder: ProgramBuilder, argument: Affine, weight: number, { variables }: Problem): boolean {
  const { parts } = argument;
  const columnOf = parts.flatMap(({ variable }) => {
    const { offset, shape } = variables[variable];
    return Array.from({ length: sizeOf(shape) }, (_, j) => offset + j);
  });
  return withArena((arena) => {
    const constant = arena.adopt(argument.constant);
    let [{ map, scale }] = parts;
    if (parts.length > 1 || map.kind !== "dense") {
      [map, scale] = [sideBySide(argument, denseIn(arena, constant.length, columnOf.length)), 1];
    }
    const matrix = { ...map, values: arena.adopt(map.values) };
    const gram = denseIn(arena, matrix.cols, matrix.cols);
    const slopes = arena.vector(matrix.cols);
    addGram(2 * weight * scale * scale, matrix, gram);
    if (matrix.values.length <= MOST_UNSQUARED_ENTRIES && !isWellConditioned(gram, arena)) return false;
    createOperator(matrix, arena).addTransposeTo(2 * weight * scale, constant, slopes);
    forEachEntry(gram, (i, j, value) => builder.hessian.add(columnOf[i], columnOf[j], value));
    slopes.forEach((slope, j) => (builder.linear[columnOf[j]] += slope));
    builder.constant += weight * dot(constant, constant);
    return true;
  });
}

function isWellConditioned({ rows: size, values }: DenseMatrix, arena: Arena): boolean {
  const cholesky = new Cholesky(size, arena);
  const shifted = cholesky.matrix.values;
  shifted.set(values);
  for (let j = 0; j < size; j++) shifted[j * (size + 1)] = values[j * (size + 1)] * (1 - LEAST_EIGENVALUE) || 1;
  return cholesky.factor();
}

function sideBySide({ parts }: Affine, out: DenseMatrix): DenseMatrix {
  let first = 0;
  for (const { map, scale } of parts) {
    forEachEntry(map, (i, j, value) => (out.values[i + (first + j) * out.rows] = scale * value));
    first += map.cols;
  }
  return out;
}

export function addQuadForm(
  builder: ProgramBuilder,
  argument: Affine,
  hessian: ConstantHessian,
  problem: Problem,
): void {
  const { variable, scale, shift } = asSingleVariables(builder, rowsOf(argument, problem));
  forEachEntry(hessian.matrix, (i, j, entry) => {
    const value = (hessian.scale / 2) * entry;
    builder.hessian.add(variable[i], variable[j], 2 * value * (scale[i] * scale[j]));
    builder.linear[variable[i]] += 2 * value * scale[i] * shift[j];
    builder.constant += value * shift[i] * shift[j];
  });
}

/** Writes entry i as scale[i] · x[variable[i]] + shift[i], with a new variable where it is not of that form already. */
function asSingleVariables(
  builder: ProgramBuilder,
  rows: ArgumentRows,
): { variable: Int32Array; scale: Float64Array; shift: Float64Array } {
  const { columnStart, rowIndex, values } = rows.transposed;
  const variable = new Int32Array(rows.constant.length);
  const scale = new Float64Array(variable.length).fill(1);
  const shift = new Float64Array(variable.length);
  for (let i = 0; i < variable.length; i++) {
    if (lengthOfRow(rows, i) === 1) {
      variable[i] = rowIndex[columnStart[i]];
      scale[i] = values[columnStart[i]];
      shift[i] = rows.constant[i];
    } else {
      variable[i] = variableFor(builder, rows, i);
    }
  }
  return { variable, scale, shift };
}
