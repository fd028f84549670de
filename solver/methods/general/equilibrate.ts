import { constantHessian, type ConstantHessian } from "../../atoms/terms";
import { withArena, type Arena } from "../../linalg/heap";
import { dot, fill, scaleInto } from "../../linalg/vector";
import { forEachEntry } from "../../model/matrix";
import { flatSize, type Variable } from "../../model/problem";
import type { SmoothPiece } from "../../reduce/composite";
import { geometricMean } from "../../linalg/geometric-mean";
import type { CopyBlock, Splitting } from "./splitting";
import { squaredParts } from "./squared-parts";

const ROUNDS = 3;

/**
 * Sets a first penalty for every row. The x-step does not care how x is scaled, so equilibrating the problem comes down
 * to this choice, and the data stays as it is. With H the x-step's matrix, row i gets 1 / Σ_j (B_ij² / H_jj), so that it
 * weighs as much as a variable does, and a variable's own copy gets H_jj.
 */
export function equilibrate({ model, quadratics, blocks, keepsOwnFunctions }: Splitting): void {
  const { variables } = model.problem;
  withArena((arena) => {
    const [fixed, diagonal, inverse] = [0, 1, 2].map(() => arena.vector(flatSize(variables)));
    for (const piece of quadratics) withArena((scratch) => addCurvature(piece, variables, fixed, scratch));
    const ownBlocks = keepsOwnFunctions ? [] : blocks.slice(0, variables.length);
    const rowBlocks = blocks.slice(ownBlocks.length).map((block) => ({
      penalty: block.penalty.fill(1),
      isUniform: keepsOwnFunctions || !scalesByRow(block),
      squares: squaredParts(block.parts, block.penalty.length, variables, arena),
    }));
    const measureDiagonal = (): void => {
      scaleInto(1, fixed, diagonal);
      for (const { squares, penalty } of rowBlocks) squares.addTransposeTo(1, penalty, diagonal);
    };
    measureDiagonal();
    // The first guess leaves the rows out where the quadratics can speak for a column.
    for (let j = 0; j < fixed.length; j++) diagonal[j] = fixed[j] || diagonal[j];
    for (let round = 0; round < (keepsOwnFunctions ? 1 : ROUNDS); round++) {
      for (let j = 0; j < fixed.length; j++) inverse[j] = diagonal[j] && 1 / diagonal[j];
      for (const { squares, penalty, isUniform } of rowBlocks) {
        fill(0, penalty);
        squares.addTo(1, inverse, penalty);
        tidy(penalty, isUniform);
        for (let i = 0; i < penalty.length; i++) penalty[i] = 1 / penalty[i];
      }
      measureDiagonal();
    }
    for (const block of ownBlocks) {
      block.penalty.set(diagonal.subarray(block.offset, block.offset + block.penalty.length));
      tidy(block.penalty, !scalesByRow(block));
    }
  });
}

/** out += the diagonal of a quadratic's Hessian. */
function addCurvature({ terms, argument }: SmoothPiece, variables: Variable[], out: Float64Array, arena: Arena): void {
  const hessian = constantHessian(terms[0]) as ConstantHessian;
  const rows = argument.constant.length;
  for (const part of argument.parts) {
    const { variable, scale, map } = part;
    const { offset } = variables[variable];
    const factor = hessian.scale * scale ** 2;
    if (hessian.matrix.kind !== "identity") {
      forEachEntry(hessian.matrix, (i, j, value) => (out[offset + j] += i === j ? factor * value : 0));
    } else if (map.kind === "dense") {
      const values = arena.adopt(map.values);
      for (let j = 0; j < map.cols; j++) {
        const column = values.subarray(j * rows, (j + 1) * rows);
        out[offset + j] += factor * dot(column, column);
      }
    } else {
      squaredParts([part], rows, variables, arena).addTransposeTo(hessian.scale, arena.vector(rows).fill(1), out);
    }
  }
}

/** A smooth loss has the same curvature on every row, however long the row is. */
function scalesByRow(block: CopyBlock): boolean {
  return block.role !== "smooth" && block.function.proxEntrywise !== undefined;
}

/** Gives the geometric mean to the entries that are zero, or to all of them. */
function tidy(sizes: Float64Array, uniform: boolean): void {
  if (!uniform && sizes.every((size) => size > 0)) return;
  const mean = geometricMean(sizes) ?? 1;
  for (let i = 0; i < sizes.length; i++) if (uniform || !(sizes[i] > 0)) sizes[i] = mean;
}
