import { forEachEntry } from "../../model/matrix";
import { flatSize, type AffinePart, type Variable } from "../../model/problem";
import type { CopyBlock, Splitting } from "./splitting";

const ROUNDS = 3;

/**
 * Sets a first penalty for every row. The x-step does not care how x is scaled, so equilibrating the problem comes down
 * to this choice, and no data is copied. With H the x-step's matrix, row i gets 1 / Σ_j (B_ij² / H_jj), so that it weighs
 * as much as a variable does, and a variable's own copy gets H_jj.
 */
export function equilibrate({ model, quadratics, blocks, keepsOwnFunctions }: Splitting): void {
  const { variables } = model.problem;
  const fixed = new Float64Array(flatSize(variables));
  for (const { terms, argument } of quadratics) {
    const [{ function: kind, weight }] = terms;
    if (kind.kind === "quad_form") {
      const [{ variable, scale }] = argument.parts;
      forEachEntry(
        kind.matrix,
        (i, j, value) => (fixed[variables[variable].offset + j] += i === j ? 2 * weight * scale ** 2 * value : 0),
      );
    } else {
      forEachSquare(argument.parts, variables, (_, j, square) => (fixed[j] += 2 * weight * square));
    }
  }

  const ownBlocks = keepsOwnFunctions ? [] : blocks.slice(0, variables.length);
  const rowBlocks = blocks.slice(ownBlocks.length);
  const diagonal = new Float64Array(fixed.length);
  const measureDiagonal = (): void => {
    diagonal.set(fixed);
    for (const { parts, penalty } of rowBlocks)
      forEachSquare(parts, variables, (i, j, square) => (diagonal[j] += penalty[i] * square));
  };
  // The first guess leaves the rows out where the quadratics can speak for a column.
  for (const { penalty } of rowBlocks) penalty.fill(1);
  measureDiagonal();
  fixed.forEach((curvature, j) => (diagonal[j] = curvature || diagonal[j]));
  for (let round = 0; round < (keepsOwnFunctions ? 1 : ROUNDS); round++) {
    for (const block of rowBlocks) {
      const { parts, penalty } = block;
      penalty.fill(0);
      forEachSquare(parts, variables, (i, j, square) => (penalty[i] += square / diagonal[j]));
      tidy(penalty, keepsOwnFunctions || !scalesByRow(block));
      for (let i = 0; i < penalty.length; i++) penalty[i] = 1 / penalty[i];
    }
    measureDiagonal();
  }
  for (const block of ownBlocks) {
    block.penalty.set(diagonal.subarray(block.offset, block.offset + block.penalty.length));
    tidy(block.penalty, !scalesByRow(block));
  }
}

/** A smooth loss has the same curvature on every row, however long the row is. */
function scalesByRow(block: CopyBlock): boolean {
  return block.role !== "smooth" && block.function.proxEntrywise !== undefined;
}

/** Gives the geometric mean to the entries that are zero, or to all of them. */
function tidy(sizes: Float64Array, uniform: boolean): void {
  let count = 0;
  let logarithms = 0;
  for (const size of sizes) {
    if (!(size > 0)) continue;
    count++;
    logarithms += Math.log(size);
  }
  const mean = count > 0 ? Math.exp(logarithms / count) : 1;
  for (let i = 0; i < sizes.length; i++) if (uniform || !(sizes[i] > 0)) sizes[i] = mean;
}

function forEachSquare(
  parts: AffinePart[],
  variables: Variable[],
  visit: (row: number, column: number, square: number) => void,
): void {
  for (const { variable, scale, map } of parts) {
    const { offset } = variables[variable];
    forEachEntry(map, (i, j, value) => visit(i, offset + j, (scale * value) ** 2));
  }
}
