import type { Arena } from "../../linalg/heap";
import { axpy, combine, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { Monitor } from "../monitor/monitor";
import { EvaluatedPiece } from "../../reduce/evaluated-piece";
import type { Splitting } from "./splitting";
import { chooseSolver } from "./systems/choose-solver";
import { normalEquations } from "./systems/normal-equations";
import type { XStep } from "./x-step";

/**
 * The x-step as one Newton step on its quadratic. Solving for the change in x, not for x itself, lets each iteration
 * correct the last one's rounding, so an ill-conditioned factor slows the run instead of spoiling the answer.
 */
export function createLinearStep(splitting: Splitting, x: Float64Array, arena: Arena, monitor: Monitor): XStep {
  const { model, blocks, image, target, penalty } = splitting;
  const { variables, objective } = model.problem;
  const equations = normalEquations(splitting, arena);
  const solver = chooseSolver(equations, arena, monitor);
  const quadratics = splitting.quadratics.map((piece) => new EvaluatedPiece(piece, variables, arena));
  const addQuadraticGradients = (point: Float64Array, out: Float64Array): void => {
    for (const evaluated of quadratics) {
      evaluated.moveTo(point);
      evaluated.piece.function.smooth.gradient(evaluated.argument, evaluated.slope);
      evaluated.operator.addTransposeTo(1, evaluated.slope, out);
    }
  };
  const step = arena.vector(x.length);
  const fixedGradient = arena.copy(objective.linear);
  const { fixedHessian } = solver;
  if (fixedHessian) addQuadraticGradients(step, fixedGradient);

  return {
    description: solver.description,
    flops: solver.flops,
    prepare: () => solver.factor(),
    update() {
      scaleInto(1, fixedGradient, step);
      if (fixedHessian) fixedHessian.addTo(1, x, step);
      else addQuadraticGradients(x, step);
      combine(1, image, -1, target, target);
      multiplyEntries(penalty, target, target);
      for (const block of blocks) block.operator.addTransposeTo(1, block.target, step);
      solver.solve(step);
      axpy(-1, step, x);
    },
  };
}
