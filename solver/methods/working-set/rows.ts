// The differentiable summands of a model as functions of the rows of one matrix.
import { picksOf } from "../../atoms/joint/picks";
import { typicalWeight, uniformCurvature } from "../../atoms/terms";
import { addSquares, scaleEntries } from "../../linalg/generated/passes";
import { isAll } from "../../linalg/subsets";
import { type DenseMatrix, entryCount, type LinearMap, type SparseMatrix } from "../../model/matrix";
import { type Affine, flatSize } from "../../model/problem";
import { toSparse } from "../../model/sparse-matrix";
import type { Composite, Piece } from "../../reduce/composite";
import { concatenate } from "../../reduce/stacking/runs";
import type { Loss } from "./losses";

/** A Kronecker product with more entries than this is not worth writing out. */
const LARGEST_EXPANDED = 4e6;

/** scale · map, with its top left corner at (row, column) of the design matrix. */
export interface Block {
  row: number;
  column: number;
  scale: number;
  map: DenseMatrix | SparseMatrix;
}

/** f(Ax + offset) + ½ Σ ridge_j (x_j − centre_j)² + constant, where f is half the squares of some rows and then the losses. */
export interface SmoothRows {
  blocks: Block[];
  offset: Float64Array;
  losses: Loss[];
  ridge: Float64Array;
  centre: Float64Array;
  constant: number;
}

/** Nothing if a coupled piece has no gradient, or a map is too large to be taken column by column. */
export function smoothRowsOf({ problem, smooth, coupled }: Composite): SmoothRows | undefined {
  const { variables } = problem;
  const size = flatSize(variables);
  const rows = {
    blocks: [] as Block[],
    losses: [] as Loss[],
    ridge: new Float64Array(size),
    centre: new Float64Array(size),
    constant: 0,
  };
  const offsets: Float64Array[] = [];
  let row = 0;
  const addRows = ({ parts, constant }: Affine, root: number): boolean => {
    for (const { variable, scale, map } of parts) {
      const blocks = blocksOf({ row, column: variables[variable].offset, scale: root * scale }, map);
      if (!blocks) return false;
      for (const block of blocks) rows.blocks.push(block);
    }
    const offset = new Float64Array(constant.length);
    if (!isAll(constant, 0)) scaleEntries(root, constant, offset);
    offsets.push(offset);
    row += constant.length;
    return true;
  };

  const others: Piece[] = [];
  for (const piece of smooth) {
    const { argument, terms } = piece;
    const curvature = uniformCurvature(terms[0]);
    if (!curvature) others.push(piece);
    else if (addRidge(rows, argument, curvature, variables[argument.parts[0].variable].offset)) continue;
    else if (!addRows(argument, Math.sqrt(curvature))) return undefined;
  }
  for (const [k, piece] of [...coupled, ...others].entries()) {
    const { smooth: lipschitz, inside } = piece.function;
    const source = lipschitz ?? inside;
    if (!source) return undefined;
    // The bound for a quadratic form would cost its eigenvalues.
    const root = Math.sqrt(lipschitz?.quadratic === false ? lipschitz.lipschitz() : typicalWeight(piece.terms[0]));
    const place = k < coupled.length ? k : undefined;
    rows.losses.push({
      function: piece.function,
      gradient: source.gradient.bind(source),
      first: row,
      root,
      coupled: place,
    });
    if (!addRows(piece.argument, root)) return undefined;
  }
  return { ...rows, offset: offsets.length === 1 ? offsets[0] : concatenate(offsets) };
}

/** Squares of single entries add no rows. */
function addRidge(
  squares: Pick<SmoothRows, "ridge" | "centre" | "constant">,
  argument: Affine,
  curvature: number,
  column: number,
): boolean {
  const picks = argument.parts.length === 1 ? picksOf(argument) : undefined;
  if (!picks) return false;
  squares.constant += addSquares(
    picks.entry,
    picks.scale,
    picks.constant,
    curvature,
    column,
    squares.ridge,
    squares.centre,
  );
  return true;
}

function blocksOf(place: Omit<Block, "map">, map: LinearMap): Block[] | undefined {
  if (map.kind === "dense") return [{ ...place, map }];
  if (map.kind === "kronecker" && map.right.kind === "identity" && map.left.kind !== "identity") {
    const { left } = map;
    return Array.from({ length: map.right.cols }, (_, k) => ({
      row: place.row + k * left.rows,
      column: place.column + k * left.cols,
      scale: place.scale,
      map: left,
    }));
  }
  if (map.kind === "kronecker" && entryCount(map) > LARGEST_EXPANDED) return undefined;
  return [{ ...place, map: toSparse(map) }];
}
