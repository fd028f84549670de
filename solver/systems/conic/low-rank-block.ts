import type { LowRankMetric } from "../../cones/barrier";
import { countLinks, declareLinks, declareLongCones, loadLongCones } from "../../linalg/generated/passes";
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
  const [low, high, sign] = [first[firstCone], first[firstCone + cones.length], signOf(group)];
  const own = 3 * (end - start) + 2 * cones.length;
  const linked = countLinks(from.subarray(low, high), to.subarray(low, high));
  return {
    entries: own + linked,
    extras: 2 * cones.length,
    cost: { load: ENTRY_COST * (end - start), factor: 0, solve: ENTRY_COST * (end - start) },
    declare(pattern, unknownOf, signs, firstExtra) {
      for (let k = 0; k < 2 * cones.length; k++) signs[firstExtra + k] = k % 2 === 0 ? -sign : sign;
      pattern.add(own, (...room) =>
        declareLongCones(width, entry.subarray(start, end), unknownOf, firstExtra, sign, ...room),
      );
      const [columns, froms, tos] = [column, from, to].map((list) => list.subarray(low, high));
      pattern.add(linked, (...room) =>
        declareLinks(columns, froms, tos, links.rowIndex, links.values, entry, unknownOf, ...room),
      );
    },
    create(places, arena) {
      const placed = arena.adoptIndices(places);
      return {
        writeRightSide: (_metric, pull, offset, out) => combine(1, pull, -1, offset, out),
        findFollower: (_metric, unknowns, _linked, out) => scaleInto(sign, unknowns, out),
        load: ({ scales, u, v }, proximal, values) => loadLongCones(scales, u, v, sign, proximal, placed, values),
      };
    },
  };
}
