import type { SourceRange } from "../../model/diagnostic";
import type { LimitRun } from "../../model/limit";
import { flatSize } from "../../model/problem";
import { type RewrittenProblem, writtenProblem } from "../../reduce/epigraphs/epigraphs";
import type { Effort } from "./auxiliary";
import { findConflict } from "./conflict";
import { areCrossed } from "./farkas";
import { type Member, Membership } from "./members";

/** A constraint, or a variable's set, that takes part in a conflict. */
export interface ConflictMember extends Pick<LimitRun, "of" | "first" | "count"> {
  name: string;
  range: SourceRange;
  /** By flat index: the entries that the proof uses. A multiplier above zero leans on the lower end. */
  multipliers: Map<number, number>;
  /** Whether the proof uses the variable's symmetry or cone. */
  usesSet: boolean;
}

/** An irreducible conflict in the problem's own entries, as plain data for wording. */
export interface TracedConflict {
  members: ConflictMember[];
  /** By how much the limits, weighted by the multipliers, fall short of each other. */
  gap?: number;
  /** Instead of a proof: the flat index of an entry of the one member whose own limits leave no number between them. */
  crossed?: number;
  /** Whether the domain of a function in the objective takes part. */
  usesDomain: boolean;
  isIrreducible: boolean;
}

/** Shrinks the conflict that `farkas`, the multipliers of the problem's rows, points at. */
export function traceConflict(problem: RewrittenProblem, farkas: Float64Array, effort: Effort): TracedConflict {
  const membership = new Membership(problem);
  const { lower, upper, matrix } = membership.system;
  const rowsEnd = matrix.cols + flatSize(writtenProblem(problem).constraints);
  const flatIndex = ({ isVariable }: Member, k: number): number => (isVariable ? k : k - matrix.cols);
  const traced = (member: Member, multipliers?: Float64Array): ConflictMember => {
    const { name, range, isVariable, entries } = member;
    const isOwn = (k: number): boolean => k < (isVariable ? matrix.cols : rowsEnd);
    const used = entries.filter((k) => multipliers && multipliers[k] !== 0);
    return {
      ...{ name, range, of: isVariable ? "bounds" : "rows" },
      ...{ first: flatIndex(member, entries[0]), count: entries.filter(isOwn).length },
      multipliers: new Map(used.filter(isOwn).map((k) => [flatIndex(member, k), multipliers?.[k] ?? 0])),
      usesSet: isVariable && !used.every(isOwn),
    };
  };
  const crossed = lower.findIndex((low, k) => areCrossed(low, upper[k]));
  if (crossed >= 0) {
    const [member] = membership.membersWhere((k) => k === crossed);
    return { members: [traced(member)], crossed: flatIndex(member, crossed), usesDomain: false, isIrreducible: true };
  }
  const { members, proof, isIrreducible } = findConflict(membership, farkas, effort);
  const blamed = new Set(members.flatMap(({ entries }) => entries));
  return {
    members: members.map((member) => traced(member, proof?.multipliers)),
    gap: proof?.gap,
    usesDomain: proof?.multipliers.some((multiplier, k) => k >= rowsEnd && multiplier !== 0 && !blamed.has(k)) ?? false,
    isIrreducible,
  };
}
