import type { Arena } from "../linalg/heap";
import { flatSize } from "../model/problem";
import type { Candidate, Composite } from "./composite";

/** The model's starting point: each variable's `start` or zero, with zero duals. */
export function createCandidate({ problem, coupled }: Composite, arena: Arena): Candidate {
  const x = arena.vector(flatSize(problem.variables));
  for (const { start, offset } of problem.variables) if (start) x.set(start, offset);
  return {
    x,
    y: arena.vector(flatSize(problem.constraints)),
    subgradients: coupled.map((piece) => arena.vector(piece.function.size)),
  };
}

export function copyCandidate({ x, y, subgradients }: Candidate, arena: Arena): Candidate {
  return { x: arena.copy(x), y: arena.copy(y), subgradients: subgradients.map((values) => arena.copy(values)) };
}
