import type { Arena } from "../../linalg/heap";
import { dot } from "../../linalg/vector";
import { sizeOf } from "../../model/problem";
import { EvaluatedPiece } from "../../reduce/evaluated-piece";
import type { Copies } from "./copies";

/** On a model with more copies than this, a value can cost as much as an iteration. */
const LARGE_STATE = 20_000;
const SAMPLING_INTERVAL = 10;

/**
 * The objective for the history, with each copied function taken at its copy, where it is finite. It is NaN on the
 * iterations that are skipped.
 */
export function createObjective(
  { model, quadratics, blocks, vectors, keepsOwnFunctions }: Copies,
  everyIteration: boolean,
  arena: Arena,
): (x: Float64Array, count: number) => number {
  const { variables, objective } = model.problem;
  const isSmall = vectors.state.length <= LARGE_STATE;
  if (!isSmall && !everyIteration) return () => NaN;
  const costs = arena.adopt(objective.linear);
  const point = arena.vector(costs.length);
  const kept = keepsOwnFunctions
    ? variables.map(({ offset, shape }) => point.subarray(offset, offset + sizeOf(shape)))
    : [];
  const pieces = quadratics.map((piece) => new EvaluatedPiece(piece, variables, arena));
  return (x, count) => {
    if (!(isSmall && everyIteration) && count % SAMPLING_INTERVAL !== 1) return NaN;
    point.set(x);
    let value = objective.constant + dot(costs, point);
    for (let k = 0; k < kept.length; k++) value += model.own[k].function.value(kept[k]);
    for (const piece of pieces) value += piece.evaluate(point);
    for (const block of blocks) value += block.function.value(block.copy);
    return value;
  };
}
