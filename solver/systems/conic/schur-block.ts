import type { ProductMetric } from "../../cones/barrier";
import { countLinks, declareCliques, listTriangles } from "../../linalg/generated/passes";
import { address, type Arena } from "../../linalg/heap";
import { allowInterruption } from "../../linalg/interruption";
import { kernels } from "../../linalg/runtime";
import { combine, fill, normInf, scaleInto } from "../../linalg/vector";
import { choleskyCost, gramCost } from "../costs";
import type { Block, LiveBlock } from "./block";
import { type ConeGroup, type ConeLayout, signOf } from "./layout";

/** What a barrier does with one matrix in a step and in a solve, counted in Gram matrices of its order and in calls. */
const MATRIX_COST = { load: 6, solve: 2, call: 5000 };
/** Long work is offered for interruption after about this many entries of the complement and of products. */
const SLICE = 1e6;
/** An offset this small beside the leader is rounding, and not worth two products of matrices. */
const NEGLIGIBLE_OFFSET = 1e-15;

/**
 * Semidefinite cones keep no unknowns, and so have no proximal term. Each adds −sign · F'GF to the equations of its neighbours, entry (i, j) of which
 * is trace(F_i · left · F_j · right). Taking the neighbours with the most entries first leaves the sparse ones only a
 * few entries of that product to find (Fujisawa, Kojima and Nakata).
 */
export function schurBlock(group: ConeGroup, layout: ConeLayout): Block<ProductMetric> {
  const { first, column, from, to } = layout.neighbours;
  const order = Math.sqrt(group.width);
  const lengthOf = (link: number): number => to[link] - from[link];
  const linksOfCones = group.cones.map((_, k) => {
    const [low, high] = [first[group.firstCone + k], first[group.firstCone + k + 1]];
    return Array.from({ length: high - low }, (_, i) => low + i).sort((a, b) => lengthOf(b) - lengthOf(a));
  });
  const whole = gramCost(order, order) + MATRIX_COST.call;
  const cost = { load: 0, factor: 0, solve: MATRIX_COST.solve * whole * group.cones.length };
  let entries = 0;
  for (const links of linksOfCones) {
    entries += (links.length * (links.length + 1)) / 2;
    cost.factor = Math.max(cost.factor, choleskyCost(links.length));
    cost.load += MATRIX_COST.load * whole;
    let left = 0;
    for (const link of links.toReversed()) {
      const width = Math.min(order, lengthOf(link));
      left += lengthOf(link);
      cost.load += order * lengthOf(link) + 2 * left + 2 * Math.min(left * width, gramCost(order, width));
    }
  }
  return {
    entries,
    extras: 0,
    cost,
    declare(pattern, unknownOf) {
      const starts = first
        .subarray(group.firstCone, group.firstCone + group.cones.length + 1)
        .map((k) => k - first[group.firstCone]);
      const links = Int32Array.from(linksOfCones.flat());
      pattern.add(entries, (rows, cols) => declareCliques(starts, links, column, unknownOf, rows, cols));
    },
    create(places, arena) {
      // −G · offset, and that plus the pull.
      const [response, unlinked] = [0, 1].map(() => arena.vector(group.end - group.start));
      return {
        load: createLoader(group, layout, linksOfCones, address(arena.adoptIndices(places)), arena),
        setOffset(metric, offset, leader) {
          fill(0, response);
          if (normInf(offset) <= NEGLIGIBLE_OFFSET * normInf(leader)) fill(0, offset);
          else metric.subtractTimes(offset, response);
        },
        writeRightSide(_metric, pull, _offset, out) {
          combine(1, pull, 1, response, unlinked);
          scaleInto(-signOf(group), unlinked, out);
        },
        findFollower(metric, _own, linked, out) {
          scaleInto(1, unlinked, out);
          metric.subtractTimes(linked, out);
        },
      };
    },
  };
}

function createLoader(
  group: ConeGroup,
  { links, neighbours }: ConeLayout,
  linksOfCones: number[][],
  firstPlace: number,
  arena: Arena,
): LiveBlock<ProductMetric>["load"] {
  const { width, start } = group;
  const order = Math.sqrt(width);
  const { first, from, to } = neighbours;
  const [low, high] = [first[group.firstCone], first[group.firstCone + group.cones.length]];
  const most = countLinks(from.subarray(low, high), to.subarray(low, high));
  const triangles = [
    arena.indices(high - low + 1),
    arena.indices(most),
    arena.indices(most),
    arena.vector(most),
  ] as const;
  listTriangles(
    order,
    start,
    Int32Array.from(linksOfCones.flat()),
    from,
    to,
    links.rowIndex,
    links.values,
    ...triangles,
  );
  const [starts, rows, cols, entries] = triangles.map(address);
  const [slots, work] = [address(arena.indices(2 * order).fill(-1)), address(arena.vector(3 * width))];
  const sign = -signOf(group);
  return (metric, _proximal, values) => {
    const { addSchurColumn } = kernels();
    const out = address(values);
    let [own, places, left, right, spent] = [starts, firstPlace, address(metric.left), address(metric.right), 0];
    for (const { length } of linksOfCones) {
      for (let j = 0; j < length; places += 4 * (length - j++)) {
        addSchurColumn(order, length, j, own, rows, cols, entries, left, right, sign, places, out, slots, work);
        if ((spent += length + width) < SLICE) continue;
        spent = 0;
        allowInterruption();
      }
      own += 4 * length;
      left += 8 * width;
      right += 8 * width;
    }
  };
}
