import type { LowRankMetric } from "../../cones/barrier";
import { combine, scaleInto } from "../../linalg/vector";
import type { Block } from "./block";
import { type ConeGroup, type ConeLayout, signOf } from "./layout";

const ENTRY_COST = 60;

/**
 * Long cones, with G⁻¹ = η² · (I + uu' − vv'). Each keeps an unknown ξ = sign · Δfollower for each entry, with the
 * equations F·(neighbours) + sign · (G⁻¹ + proximal) · ξ = G⁻¹ · pull − offset. Two more unknowns, ηu'ξ and −ηv'ξ, keep those sparse.
 * Since ‖v‖ < 1, the matrix stays quasi-definite.
 */
export function lowRankBlock(group: ConeGroup, { entry, links, neighbours }: ConeLayout): Block<LowRankMetric> {
  const { width, start, end, firstCone, cones } = group;
  const { first, column, from, to } = neighbours;
  const [firstLink, lastLink, sign] = [first[firstCone], first[firstCone + cones.length], signOf(group)];
  let entries = 3 * (end - start) + 2 * cones.length;
  for (let link = firstLink; link < lastLink; link++) entries += to[link] - from[link];
  return {
    entries,
    extras: 2 * cones.length,
    cost: { load: ENTRY_COST * (end - start), factor: 0, solve: ENTRY_COST * (end - start) },
    declare(pattern, unknownOf, signs, firstExtra) {
      for (let i = start; i < end; i++) {
        const own = unknownOf[entry[i]];
        const extra = firstExtra + 2 * Math.floor((i - start) / width);
        signs[own] = sign;
        pattern.add(own, own, 0);
        pattern.add(own, extra, 0);
        pattern.add(own, extra + 1, 0);
      }
      for (let k = 0; k < 2 * cones.length; k++)
        pattern.add(firstExtra + k, firstExtra + k, (signs[firstExtra + k] = k % 2 === 0 ? -sign : sign));
      for (let link = firstLink; link < lastLink; link++) {
        for (let at = from[link]; at < to[link]; at++)
          pattern.add(unknownOf[entry[links.rowIndex[at]]], unknownOf[column[link]], links.values[at]);
      }
    },
    create: (places) => ({
      writeRightSide: (_metric, pull, offset, out) => combine(1, pull, -1, offset, out),
      findFollower: (_metric, own, _linked, out) => scaleInto(sign, own, out),
      load({ scales, u, v }, proximal, values) {
        for (let k = 0, i = 0; k < scales.length; k++) {
          for (const scale = sign * scales[k], last = i + width; i < last; i++) {
            values[places[3 * i]] = scale * scales[k] + sign * proximal;
            values[places[3 * i + 1]] = scale * u[i];
            values[places[3 * i + 2]] = scale * v[i];
          }
        }
      },
    }),
  };
}
