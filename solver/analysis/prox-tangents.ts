import type { Arena } from "../linalg/heap";
import { axpy, combine, scaleInto } from "../linalg/vector";
import type { BlockProx, LiveBlock } from "../methods/paper/live-block";

export type StandIns = Map<LiveBlock, BlockProx>;

/** Runs `work` with the proxes of these blocks replaced. */
export function withStandIns(standIns: StandIns, work: () => void): void {
  for (const [live, standIn] of standIns) live.proxStandIn = standIn;
  try {
    work();
  } finally {
    for (const live of standIns.keys()) live.proxStandIn = undefined;
  }
}

/**
 * The tangent of each block's prox, at the point where `sweep` last calls it. A sweep with these has no kinks to cross.
 * A block is left out if its function has no formula for the derivative.
 */
export function proxTangents(blocks: LiveBlock[], sweep: () => void, arena: Arena): StandIns {
  const calls = blocks
    .filter(({ block }) => block.h?.proxDerivative)
    .map((live) => {
      const [input, steps, output] = [0, 1, 2].map(() => arena.vector(live.block.size));
      const record: BlockProx = (point, lengths, out) => {
        live.prox(point, lengths, out);
        scaleInto(1, point, input);
        scaleInto(1, lengths, steps);
        scaleInto(1, out, output);
      };
      return { live, input, steps, output, record };
    });
  withStandIns(new Map(calls.map(({ live, record }) => [live, record])), sweep);

  const tangents: StandIns = new Map();
  for (const { live, input, steps, output } of calls) {
    const derivative = live.block.h?.proxDerivative?.(input, steps, arena);
    if (!derivative) continue;
    const offset = arena.vector(live.block.size);
    tangents.set(live, (point, _, out) => {
      combine(1, point, -1, input, offset);
      derivative(offset, out);
      axpy(1, output, out);
    });
  }
  return tangents;
}
