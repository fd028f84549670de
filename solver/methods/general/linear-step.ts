import { type Arena, withArena } from "../../linalg/heap";
import { addProducts, axpy, combine, multiplyEntries, scaleInto } from "../../linalg/vector";
import { EvaluatedPiece } from "../../reduce/evaluated-piece";
import { productCost } from "../../systems/costs";
import type { Copies } from "./copies";
import { scalesByRow } from "./equilibrate";
import type { FirstBlock } from "./first-block";
import type { Equations } from "./normal-equations";

/**
 * The first block's update as one Newton step on its quadratic. Solving for the change in x, not for x itself, lets each
 * iteration correct the last one's rounding, so an ill-conditioned factor slows the run instead of spoiling the answer.
 */
export function createLinearStep(copies: Copies, equations: Equations, x: Float64Array, arena: Arena): FirstBlock {
  const { model, blocks } = copies;
  const { image, target, penalty } = copies.vectors;
  const { variables, objective } = model.problem;
  const { system, hessian } = equations;
  const quadratics = copies.quadratics.map((piece) => new EvaluatedPiece(piece, variables, arena));
  const addQuadraticGradients = (point: Float64Array, out: Float64Array): void => {
    for (const evaluated of quadratics) {
      evaluated.moveTo(point);
      evaluated.piece.function.smooth.gradient(evaluated.argument, evaluated.slope);
      evaluated.operator.addTransposeTo(1, evaluated.slope, out);
    }
  };
  const step = arena.vector(x.length);
  const fixedGradient = arena.copy(objective.linear);
  if (hessian) addQuadraticGradients(step, fixedGradient);
  /** Against the gradient at the point, with the multipliers in the target. */
  const findStep = (point: Float64Array): void => {
    scaleInto(1, fixedGradient, step);
    if (hessian) hessian.addTo(1, point, step);
    else addQuadraticGradients(point, step);
    for (const block of blocks) block.operator.addTransposeTo(1, block.target, step);
    system.solve(step);
  };

  const { description, cost, matrix } = system.plan;
  const isReweighted = blocks.some(
    (block) => scalesByRow(block) && matrix.groups.some(({ weights }) => weights === block.penalty),
  );
  return {
    description,
    cost: { factor: cost.factor + (isReweighted ? cost.setup : 0), solve: cost.solve + productCost(matrix) },
    adoptPenalties: () => equations.factor(),
    update() {
      combine(1, image, -1, target, target);
      multiplyEntries(penalty, target, target);
      findStep(x);
      axpy(-1, step, x);
    },
    balance(point) {
      findStep(point);
      axpy(-1, step, point);
      withArena((scratch) => {
        for (const block of blocks) {
          const moved = scratch.vector(block.target.length);
          block.operator.addTo(1, step, moved);
          addProducts(-1, block.penalty, moved, block.target);
        }
      });
    },
  };
}
