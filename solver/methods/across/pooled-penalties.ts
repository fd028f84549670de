import type { Arena } from "../../linalg/heap";
import type { Overlap } from "../../verify/overlap";
import type { Copies } from "../general/copies";
import { layOutPenalties } from "../general/penalty-layout";
import type { PenaltyLayout } from "../splitting/penalty-rule";

/** A rank's penalties, in which the members of one term, constraint or variable adapt as one, wherever they are held. */
export function layOutPooledPenalties(copies: Copies, overlap: Overlap, spread: number, arena: Arena): PenaltyLayout {
  const { ranks } = overlap;
  const layout = layOutPenalties(copies, spread, arena);
  const { variables, constraints } = copies.model.problem;
  const declared = [...variables, ...constraints];
  const places = new Map(
    copies.blocks.map(({ offset, role, terms }, k) => {
      const { line, column } = (declared.at(k) ?? terms.at(0) ?? copies.model.problem.objective).range;
      return [offset, `${role} ${line}:${column}`];
    }),
  );
  const own = (layout.segments ?? []).map((segment) => ({ ...segment, place: places.get(segment.offset) }));
  const all = [...new Set(ranks.exchange([...new Set(own.map(({ place }) => place))]).flat())];
  // An empty segment for each pool lets a rank see the change in a pool of which it has nothing.
  const segments = [...own, ...all.map((place) => ({ offset: 0, size: 0, place }))];
  // The whole comes first, as a pool of its own.
  const poolOf = [0, ...segments.map(({ place }) => 1 + all.indexOf(place))];
  const totals = new Float64Array(2 * (1 + all.length));
  const hasCurvature = overlap.worst(copies.quadratics.length) > 0;
  return {
    ...layout,
    naturalRho: hasCurvature ? 1 : Math.exp(overlap.total(Math.log(layout.naturalRho)) / ranks.count),
    segments,
    pool: {
      isAny: (holds) => overlap.worst(Number(holds)) > 0,
      addUp(travels) {
        totals.fill(0);
        travels.forEach((travel, k) => travel.forEach((value, side) => (totals[2 * poolOf[k] + side] += value)));
        ranks.sum(totals);
        return poolOf.map((pool) => [totals[2 * pool], totals[2 * pool + 1]]);
      },
    },
  };
}
