import type { FactoredMetric } from "../../cones/barrier";
import { declareSmallCones } from "../../linalg/generated/passes";
import { address } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { fill, scaleInto } from "../../linalg/vector";
import type { Block } from "./block";
import { type ConeGroup, type ConeLayout, signOf } from "./layout";

/** Of a barrier's own work in one step and in one solve, for each entry. */
const ENTRY_COST = { load: 300, solve: 100 };

/**
 * Small cones, with G = QQ'. Each keeps an unknown ξ for each entry, with Δfollower = sign · Qξ and the equations
 * Q'F·u + sign · (I + proximal · Q'Q) · ξ = Q⁻¹ · pull − Q' · offset. G itself would have the square of Q's condition number.
 * Q is first turned so that its long and short directions have columns of their own. The factorisation then loses no
 * more digits than it does for bounds, whatever its order.
 */
export function factoredBlock(group: ConeGroup, { entry, links, neighbours }: ConeLayout): Block<FactoredMetric> {
  const { width, start, end, firstCone, cones } = group;
  const { first, column, from, to } = neighbours;
  const linked = width * (first[firstCone + cones.length] - first[firstCone]);
  const entries = linked + ((width + 1) * (end - start)) / 2;
  const sign = signOf(group);
  return {
    entries,
    extras: 0,
    cost: {
      load: 4 * width * linked + ENTRY_COST.load * (end - start),
      factor: 0,
      solve: ENTRY_COST.solve * (end - start),
    },
    declare: (pattern, unknownOf) =>
      pattern.add(entries, (rows, cols) =>
        declareSmallCones(width, first.subarray(firstCone), column, entry.subarray(start, end), unknownOf, rows, cols),
      ),
    create(places, arena) {
      const turns = address(arena.vector(width * (end - start)));
      const [firsts, froms, tos, rows, placed] = [first, from, to, links.rowIndex, places].map((indices) =>
        address(arena.adoptIndices(indices)),
      );
      const [count, own, coefficients] = [cones.length, firsts + 4 * firstCone, address(arena.adopt(links.values))];
      const factors = arena.vector(width * (end - start));
      const q = address(factors);
      return {
        load(metric, proximal, values) {
          scaleInto(1, metric.factors, factors);
          kernels().gradeFactors(count, width, q, turns);
          kernels().loadSmallCones(
            count,
            width,
            q,
            own,
            froms,
            tos,
            start,
            rows,
            coefficients,
            sign,
            proximal,
            placed,
            address(values),
          );
        },
        writeRightSide(_metric, pull, offset, out) {
          fill(0, out);
          kernels().addSmallProducts(count, width, turns, true, 1, address(pull), address(out));
          kernels().addSmallProducts(count, width, q, true, -1, address(offset), address(out));
        },
        findFollower(_metric, unknowns, _linked, out) {
          fill(0, out);
          kernels().addSmallProducts(count, width, q, false, sign, address(unknowns), address(out));
        },
      };
    },
  };
}
