import type { Arena } from "../../linalg/heap";
import { axpy, scaleInto } from "../../linalg/vector";
import { sizeOf } from "../../model/problem";
import { iterateProx } from "../../atoms/convex-function";
import type { CopyBlock, Copies } from "./copies";
import type { FirstBlock } from "./first-block";

interface PulledVariable {
  x: Float64Array;
  blocks: CopyBlock[];
  /** The quadratics and costs add ½ · curvature · ‖x‖² − <fixedPull, x>. */
  curvature: number;
  fixedPull: Float64Array;
  centre: Float64Array;
}

/** The first block's update when every map is a multiple of the identity: the own function's prox at a weighted mean of the targets. */
export function createProxStep({ model, quadratics, blocks }: Copies, x: Float64Array, arena: Arena): FirstBlock {
  const { variables, objective } = model.problem;
  const pulled = variables.map(({ offset, shape }): PulledVariable => {
    const end = offset + sizeOf(shape);
    const fixedPull = arena.copy(objective.linear.subarray(offset, end));
    scaleInto(-1, fixedPull, fixedPull);
    return { x: x.subarray(offset, end), blocks: [], curvature: 0, fixedPull, centre: arena.vector(end - offset) };
  });
  for (const block of blocks) pulled[block.parts[0].variable].blocks.push(block);
  for (const { terms, argument } of quadratics) {
    const [{ variable, scale }] = argument.parts;
    pulled[variable].curvature += 2 * terms[0].weight * scale ** 2;
    axpy(-2 * terms[0].weight * scale, arena.adopt(argument.constant), pulled[variable].fixedPull);
  }
  return {
    description: "a prox",
    cost: { factor: 0, solve: x.length },
    adoptPenalties: () => undefined,
    update() {
      for (let k = 0; k < pulled.length; k++) {
        const { centre } = pulled[k];
        let { curvature } = pulled[k];
        scaleInto(1, pulled[k].fixedPull, centre);
        for (const { parts, penalty, target, constant } of pulled[k].blocks) {
          const pull = penalty[0] * parts[0].scale;
          curvature += pull * parts[0].scale;
          axpy(pull, target, centre);
          if (constant) axpy(-pull, constant, centre);
        }
        scaleInto(1 / curvature, centre, centre);
        iterateProx(model.own[k].function, centre, 1 / curvature, pulled[k].x);
      }
    },
  };
}
