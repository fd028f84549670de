import type { SparseMatrix } from "../../model/matrix";
import { address, type Arena } from "../heap";
import { kernels } from "../runtime";

/** The off-diagonal pattern of a symmetric matrix: node j's neighbours are `neighbours[start[j] .. start[j + 1])`. */
export interface Graph {
  size: number;
  start: Int32Array;
  neighbours: Int32Array;
}

export function graphOf({ cols: size, columnStart, rowIndex }: SparseMatrix, arena: Arena): Graph {
  const [start, neighbours] = [arena.indices(size + 2), arena.indices(2 * columnStart[size])];
  const [columns, rows] = [address(arena.adoptIndices(columnStart)), address(arena.adoptIndices(rowIndex))];
  if (!kernels().writeGraph(size, columns, rows, address(start), address(neighbours)))
    throw new Error("A symmetric matrix must be given by its upper triangle.");
  return { size, start, neighbours: neighbours.subarray(0, start[size]) };
}
