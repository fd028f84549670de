import { constantHessian, type ConstantHessian } from "../../atoms/terms";
import { placeParts } from "../../linalg/affine-operator";
import { fillGaps, invertEntries, overlay } from "../../linalg/generated/passes";
import { withArena, type Arena } from "../../linalg/heap";
import { addColumnSquares, addRowSquares } from "../../linalg/squares";
import { fill, scaleInto } from "../../linalg/vector";
import { forEachEntry } from "../../model/matrix";
import { flatSize, type Variable } from "../../model/problem";
import type { SmoothPiece } from "../../reduce/composite";
import { geometricMean } from "../../linalg/magnitudes";
import type { CopyBlock, Copies } from "./copies";

const ROUNDS = 3;

/**
 * Sets a first penalty for every row. The first block does not care how x is scaled, so equilibrating the problem comes down
 * to this choice, and the data stays as it is. With H its matrix, row i gets 1 / Σ_j (B_ij² / H_jj), so that it
 * weighs as much as a variable does, and a variable's own copy gets H_jj.
 */
export function equilibrate({ model, quadratics, blocks, keepsOwnFunctions, overlap }: Copies): void {
  const { variables } = model.problem;
  withArena((arena) => {
    const [fixed, diagonal, inverse] = [0, 1, 2].map(() => arena.vector(flatSize(variables)));
    for (const piece of quadratics) withArena((scratch) => addCurvature(piece, variables, fixed, scratch));
    const ownBlocks = keepsOwnFunctions ? [] : blocks.slice(0, variables.length);
    const rowBlocks = blocks.slice(ownBlocks.length).map((block) => ({
      penalty: block.penalty.fill(1),
      bounds: block.bounds,
      isUniform: keepsOwnFunctions || !scalesByRow(block),
      parts: placeParts(block.parts, variables),
    }));
    const measureDiagonal = (): void => {
      scaleInto(1, fixed, diagonal);
      for (const { parts, penalty } of rowBlocks) for (const part of parts) addColumnSquares(part, penalty, diagonal);
      overlap?.sumOnShared(diagonal);
    };
    measureDiagonal();
    // The rows' penalties are still unknown, so a column that the quadratics curve starts from that curvature alone.
    const curvature = arena.copy(fixed);
    overlap?.sumOnShared(curvature);
    overlay(curvature, diagonal);
    for (let round = 0; round < (keepsOwnFunctions ? 1 : ROUNDS); round++) {
      invertEntries(diagonal, 0, inverse);
      for (const { parts, penalty, isUniform, bounds } of rowBlocks) {
        fill(0, penalty);
        for (const part of parts) addRowSquares(part, inverse, penalty);
        if (bounds && overlap?.isTie(bounds)) overlap.average(penalty);
        tidy(penalty, isUniform);
        invertEntries(penalty, Infinity, penalty);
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
  const weights = arena.vector(argument.constant.length).fill(hessian.scale);
  for (const part of placeParts(argument.parts, variables)) {
    const factor = hessian.scale * part.scale ** 2;
    if (hessian.matrix.kind === "identity") addColumnSquares(part, weights, out);
    else forEachEntry(hessian.matrix, (i, j, value) => (out[part.offset + j] += i === j ? factor * value : 0));
  }
}

/** A smooth loss has the same curvature on every row, however long the row is. */
export function scalesByRow(block: CopyBlock): boolean {
  return block.role !== "smooth" && block.function.proxEntrywise !== undefined;
}

/** Gives the geometric mean to the entries that are zero, or to all of them. */
function tidy(sizes: Float64Array, uniform: boolean): void {
  const mean = geometricMean(sizes) ?? 1;
  if (uniform) fill(mean, sizes);
  else fillGaps(mean, sizes);
}
