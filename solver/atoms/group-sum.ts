import type { Arena } from "../linalg/heap";
import { pick, scatter } from "../linalg/subsets";
import { type Grouping, sizeOf } from "../model/problem";
import type { TermTraits } from "./atom";
import type { ConvexFunction, FunctionTraits, Recession } from "./convex-function";

/** A term's `create` for a nonsmooth function of a vector, which also takes a call with groups. */
export function sumOverGroups(
  create: (size: number, weight: number, arena: Arena) => ConvexFunction,
): TermTraits["create"] {
  return ({ function: { groups }, weight, weights }, shape, arena) => {
    if (!groups) return create(sizeOf(shape), weight, arena);
    const parts = membersOfGroups(groups).map((members, group) => ({
      members,
      function: create(members.length, weight * (weights?.[group] ?? 1), arena),
    }));
    return new GroupSum(sizeOf(shape), parts, arena);
  };
}

export function membersOfGroups({ groupOf, count }: Grouping): Int32Array[] {
  const start = new Int32Array(count + 1);
  for (const group of groupOf) start[group + 1]++;
  for (let group = 0; group < count; group++) start[group + 1] += start[group];
  const [next, members] = [start.slice(), new Int32Array(groupOf.length)];
  groupOf.forEach((group, i) => (members[next[group]++] = i));
  return Array.from({ length: count }, (_, group) => members.subarray(start[group], start[group + 1]));
}

/** A sum of functions of disjoint groups of entries, whose prox is therefore taken group by group. */
class GroupSum implements ConvexFunction {
  readonly traits: FunctionTraits;
  private readonly groups: {
    members: Int32Array;
    function: ConvexFunction;
    input: Float64Array;
    output: Float64Array;
  }[];

  constructor(
    readonly size: number,
    groups: { members: Int32Array; function: ConvexFunction }[],
    arena: Arena,
  ) {
    const [input, output] = [arena.vector(size), arena.vector(size)];
    this.traits = groups[0].function.traits;
    this.groups = groups.map((group) => {
      const { length } = group.members;
      return { ...group, input: input.subarray(0, length), output: output.subarray(0, length) };
    });
  }

  value(point: Float64Array): number {
    return this.groups.reduce(
      (total, group) => total + group.function.value(pick(point, group.members, group.input)),
      0,
    );
  }

  prox(point: Float64Array, step: number, out: Float64Array): void {
    for (const { members, function: part, input, output } of this.groups) {
      part.prox(pick(point, members, input), step, output);
      scatter(output, members, out);
    }
  }

  recession(direction: Float64Array): Recession {
    const total = { slope: 0, offDomain: 0 };
    for (const { members, function: part, input } of this.groups) {
      const { slope, offDomain } = part.recession(pick(direction, members, input));
      total.slope += slope;
      total.offDomain = Math.max(total.offDomain, offDomain);
    }
    return total;
  }
}
