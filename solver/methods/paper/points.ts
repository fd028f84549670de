import { createPartsOperator } from "../../linalg/affine-operator";
import type { Arena } from "../../linalg/heap";
import { scaleInto } from "../../linalg/vector";
import { flatSize } from "../../model/problem";
import type { Candidate } from "../../reduce/composite";
import type { BlockForm } from "./block-form";
import type { Iterate } from "./lagrangian";
import { partOf } from "./live-block";

export function copyOf({ x, y }: Iterate, arena: Arena): Iterate {
  return { x: arena.copy(x), y: arena.copy(y) };
}

export function copyInto(from: Iterate, to: Iterate): void {
  scaleInto(1, from.x, to.x);
  scaleInto(1, from.y, to.y);
}

/** The user's part of a point, as views that follow it. */
export function candidateOf({ model, auxiliaries }: BlockForm, { x, y }: Iterate): Candidate {
  const rowsOf = new Map(auxiliaries.map(({ piece, rows }) => [piece, rows]));
  return {
    x: x.subarray(0, flatSize(model.problem.variables)),
    y: y.subarray(0, flatSize(model.problem.constraints)),
    subgradients: model.coupled.flatMap((piece) => {
      const rows = rowsOf.get(piece);
      return rows ? [partOf(y, rows)] : [];
    }),
  };
}

/** Each variable at its `start`, and everything else at zero. */
export function coldStart(form: BlockForm, arena: Arena): Iterate {
  const x = arena.vector(form.linear.length);
  for (const { start, offset } of form.model.problem.variables) if (start) x.set(start, offset);
  return { x, y: arena.vector(form.q.length) };
}

/** Extends a candidate to the added blocks and rows, such that a solution becomes a fixed point. */
export function pointAt(form: BlockForm, candidate: Candidate, arena: Arena): Iterate {
  const { variables, constraints } = form.model.problem;
  const point = coldStart(form, arena);
  const own = candidateOf(form, point);
  own.x.set(candidate.x);
  own.y.set(candidate.y);
  own.subgradients.forEach((values, k) => values.set(candidate.subgradients[k]));

  for (const { parts, lower, upper, offset } of constraints) {
    if (lower.every((low, i) => low === upper[i])) continue;
    const activity = arena.vector(lower.length);
    createPartsOperator(parts, lower.length, variables, arena).addTo(1, own.x, activity);
    activity.forEach((value, i) => {
      const slack = form.slackOf[offset + i];
      if (slack >= 0) point.x[slack] = Math.min(Math.max(value, lower[i]), upper[i]) - form.q[offset + i];
    });
  }
  for (const { piece, block, rows } of form.auxiliaries) {
    const z = partOf(point.x, block);
    z.set(piece.argument.constant);
    createPartsOperator(piece.argument.parts, z.length, variables, arena).addTo(1, own.x, z);
    if (!block.h) piece.function.smooth?.gradient(z, partOf(point.y, rows));
  }
  return point;
}
