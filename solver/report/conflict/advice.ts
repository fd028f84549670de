import type { Fix } from "../../model/diagnostic";
import type { Limit, LimitRun } from "../../model/limit";
import { totalEntryCount } from "../../model/matrix";
import { formatNumber, listNames } from "../../model/naming";
import { flatSize, type Problem } from "../../model/problem";
import type { ConflictMember, TracedConflict } from "../../verify/certificates/explain-infeasible";
import { describeChange, editFor } from "../relax/describe-change";
import { leastChanges, type Relaxation, rounded, type SolveAside } from "../relax/least-changes";
import { EntryLimits, itemAt, preferenceOf } from "../relax/limits";

/** Testing a member takes a few solves, so it is done while the members times the model's size stay below this. */
const MOST_TESTING = 8000;
const MOST_TESTED_MEMBERS = 12;

export interface Advice {
  /** Whole sentences. */
  text: string;
  isConfirmed: boolean;
  fix?: Fix;
  /** The limits that the proof leans on. */
  used: Limit[];
}

/** For each member: the change of it alone that makes the model feasible, or that there is none, or the least needed. */
export function adviceFor(problem: Problem, conflict: TracedConflict, solve?: SolveAside): Advice[] {
  const limitsByMember = limitsOfMembers(problem, conflict.members, problem.written?.() ?? []);
  const { variables, constraints } = problem;
  const size = flatSize(variables) + flatSize(constraints) + totalEntryCount(constraints.flatMap(({ parts }) => parts));
  const { length } = conflict.members;
  const isTested = length <= MOST_TESTED_MEMBERS && length * size <= MOST_TESTING;
  const multipliers = { rows: new Map<number, number>(), bounds: new Map<number, number>() };
  for (const member of conflict.members) member.multipliers.forEach((value, k) => multipliers[member.of].set(k, value));
  return conflict.members.map((member, k) => {
    const limits = limitsByMember[k];
    const rates = new Map(limits.map((limit) => [limit, gapSlope(limit, multipliers)]));
    const isCrossed = ({ of, first, count }: LimitRun): boolean =>
      of === member.of &&
      conflict.crossed !== undefined &&
      first <= conflict.crossed &&
      conflict.crossed < first + count;
    const used = limits.filter((limit) => rates.get(limit) !== 0 || limit.runs.some(isCrossed));
    const found = solve && isTested && limits.length > 0 ? leastChanges(problem, limits, solve) : "unknown";
    return {
      used,
      ...(testedAdvice(problem, member, found) ?? {
        text: provedAdvice(problem, member, conflict.gap, rates),
        isConfirmed: false,
      }),
    };
  });
}

/** Each end of each entry is moved by the number that the model writes for it, or else by itself. */
function limitsOfMembers(problem: Problem, members: ConflictMember[], written: Limit[]): Limit[][] {
  const keyOf = (of: string, index: number, end: string): string => `${of} ${index} ${end}`;
  const firsts = { rows: new Map<number, ConflictMember>(), bounds: new Map<number, ConflictMember>() };
  for (const member of members) for (let k = 0; k < member.count; k++) firsts[member.of].set(member.first + k, member);
  const best = new Map<string, Limit>();
  for (const limit of written.toSorted((a, b) => preferenceOf(b) - preferenceOf(a))) {
    for (const { of, first, count, end } of limit.runs) {
      if (!firsts[of].has(first)) continue;
      const ends = end === "both" ? ["lower", "upper", "both"] : [end];
      for (let index = first; index < first + count; index++)
        for (const each of ends) best.set(keyOf(of, index, each), limit);
    }
  }
  const own = new EntryLimits(problem);
  return members.map((member) => [
    ...new Set(
      own.within(member).map((limit) => best.get(keyOf(member.of, limit.runs[0].first, limit.runs[0].end)) ?? limit),
    ),
  ]);
}

/** How fast the proof's gap grows as the limit rises. */
function gapSlope({ runs }: Limit, multipliers: Record<LimitRun["of"], Map<number, number>>): number {
  let rate = 0;
  for (const { of, first, count, end, slope } of runs) {
    for (let index = first; index < first + count; index++) {
      const multiplier = multipliers[of].get(index) ?? 0;
      if (end !== (multiplier > 0 ? "upper" : "lower")) rate += multiplier * slope;
    }
  }
  return rate;
}

function testedAdvice(problem: Problem, member: ConflictMember, found: Relaxation): Omit<Advice, "used"> | undefined {
  if (found === "unknown") return undefined;
  if (found === "impossible") {
    const subject = member.of === "rows" ? member.name : `the bounds of ${member.name}`;
    return { text: `Changing ${subject} alone cannot make the model feasible.`, isConfirmed: false };
  }
  const { changes } = found;
  const steps = changes.slice(0, 4).map((change, k) => {
    const step = describeChange(problem, change);
    return k === 0 ? step : step[0].toLowerCase() + step.slice(1);
  });
  const edit = changes.length === 1 ? editFor(problem, changes[0]) : undefined;
  return {
    text: `${listNames(steps, changes.length)} to make the model feasible.`,
    isConfirmed: true,
    fix: edit && { kind: "edit", title: edit.description, range: edit.range, text: edit.text },
  };
}

/** A smaller move leaves the proof standing. This one ends it, but the model may hold other conflicts. */
function provedAdvice(
  problem: Problem,
  member: ConflictMember,
  gap: number | undefined,
  rates: Map<Limit, number>,
): string {
  const moving = [...rates].filter(([, rate]) => rate !== 0);
  const item = itemAt(problem, member);
  if (member.usesSet && moving.length === 0)
    return `Check that ${member.name} has to be ${item.cone ? "positive semidefinite" : "symmetric"}.`;
  const subject = member.of === "rows" ? member.name : `the bounds of ${member.name}`;
  if (gap === undefined || moving.length === 0) return `Weaken or drop ${subject}.`;
  const caveat = "though that may not be enough.";
  if (moving.length > 1) {
    const least = gap / moving.reduce((sum, [, rate]) => sum + Math.abs(rate), 0);
    return `Loosen one or more entries of ${subject} by at least ${formatNumber(least)}, ${caveat}`;
  }
  const [[limit, rate]] = moving;
  const from = limit.value ?? 0;
  const to = rounded(from, -gap / rate, 6, Math.round);
  return `${describeChange(problem, { limit, to, amount: to - from }, true)}, ${caveat}`;
}
