import type { Diagnostic, RelatedPlace, SourceRange } from "../../model/diagnostic";
import { greatest } from "../../model/entries";
import { entryName, formatNumber, listNames } from "../../model/naming";
import type { Problem } from "../../model/problem";
import type { ConflictMember, TracedConflict } from "../../verify/certificates/explain-infeasible";
import type { SolveAside } from "../relax/least-changes";
import { itemAt } from "../relax/limits";
import { type Advice, adviceFor } from "./advice";

/** In a larger conflict, each member links to this many of those that follow it, in a ring. */
const MOST_LINKS = 30;
const MOST_ENTRIES_NAMED = 4;

/** An error for each member, which says first what to change, and then what it conflicts with. */
export function describeConflict(problem: Problem, conflict: TracedConflict, solve?: SolveAside): Diagnostic[] {
  const { file, objective } = problem;
  const { members, usesDomain, isIrreducible } = conflict;
  const error = { severity: "error", code: "infeasible", file } as const;
  if (members.length === 0) {
    const message = "The model is infeasible: no point lies in the domain of every function in the objective.";
    return [{ ...error, message, ...objective.range }];
  }
  const advice = adviceFor(problem, conflict, solve);
  const titles = members.map((member) => titleOf(problem, member));
  const ranges = members.map((member, k) => rangeOf(member, advice[k]));
  const links = members.map((_, k): RelatedPlace => ({ file, ...ranges[k], message: advice[k].text }));
  const pointer = advice.some(({ isConfirmed }) => isConfirmed)
    ? ""
    : " The relax command finds the least change of all limits together.";
  const diagnostics = members.map((member, k): Diagnostic => {
    const others = Array.from(
      { length: Math.min(MOST_LINKS, members.length - 1) },
      (_, step) => (k + 1 + step) % members.length,
    );
    others.sort((a, b) => a - b);
    const names = [...(usesDomain ? ["the domain of the objective"] : []), ...others.map((other) => titles[other])];
    const count = members.length - 1 + Number(usesDomain);
    const clash = count === 0 ? "cannot be met" : `cannot be met together with ${listNames(names, count)}`;
    const reason =
      conflict.crossed === undefined ? `${titles[k]} ${clash}` : crossing(problem, member, conflict.crossed);
    const { text, fix } = advice[k];
    return {
      ...error,
      message: `${text} The model is infeasible because ${reason}.${pointer}`,
      ...ranges[k],
      related: [...others.map((other) => links[other]), ...numberLinks(file, member, advice[k], ranges[k])],
      ...(fix && { fixes: [fix] }),
    };
  });
  if (isIrreducible) return diagnostics;
  const message =
    `This conflict of ${members.length} members may not be minimal, because not every member could be tested. ` +
    "A larger time_limit may shrink it.";
  return [...diagnostics, { severity: "warning", code: "conflict-not-minimal", message, file, ...ranges[0] }];
}

/** The member, and for one with many entries those that weigh most in the proof. */
function titleOf(problem: Problem, member: ConflictMember): string {
  const { name, of, count, multipliers, usesSet } = member;
  if (usesSet) return `the declaration of ${name}`;
  const item = itemAt(problem, member);
  const used = [...multipliers].map(([index, multiplier]) => ({ entry: index - item.offset, multiplier }));
  const bound =
    of === "rows"
      ? ""
      : used.length === 1
        ? `the ${used[0].multiplier > 0 ? "lower" : "upper"} bound of `
        : "the bounds of ";
  if (count === 1 || used.length === 0 || (of === "rows" && item.cone)) return bound + name;
  if (used.length === 1) return bound + entryName(item, used[0].entry);
  const weights = used.map(({ entry, multiplier }) =>
    Math.abs(multiplier * (multiplier > 0 ? item.lower : item.upper)[entry]),
  );
  const heaviest = greatest(MOST_ENTRIES_NAMED, used.length, (k) => weights[k], -1);
  const subscripts = heaviest.map((k) => entryName(item, used[k].entry).slice(name.length));
  return `${bound}${name} (at ${listNames(subscripts, used.length)})`;
}

function crossing(problem: Problem, member: ConflictMember, index: number): string {
  const item = itemAt(problem, member);
  const entry = index - item.offset;
  const [name, excess] = [entryName(item, entry), item.lower[entry] - item.upper[entry]];
  if (!Number.isFinite(excess)) return `${name} would have to be infinite: a magnitude of 1e20 or more counts as that`;
  const noun = member.of === "rows" ? "limit" : "bound";
  return `the lower ${noun} of ${name} is above its upper ${noun}, by ${formatNumber(excess, 10)}`;
}

/** A column of an MPS or LP file is declared where it first appears, but its bound stands on a line of its own. */
function rangeOf({ of, range }: ConflictMember, { used }: Advice): SourceRange {
  const { literal, name } = used.findLast((limit) => limit.literal) ?? {};
  return of === "bounds" && literal && !name && !isOnLines(literal.range, range) ? literal.range : range;
}

/** Leads to a number that stands elsewhere: a param, or a row's entry in the RHS section of an MPS file. */
function numberLinks(file: string, member: ConflictMember, { used }: Advice, marked: SourceRange): RelatedPlace[] {
  return used
    .flatMap(({ literal, name }) => {
      if (!literal || isOnLines(literal.range, marked)) return [];
      return { file, ...literal.range, message: `${name ?? `The limit of ${member.name}`} is given here.` };
    })
    .slice(0, MOST_LINKS);
}

function isOnLines({ line }: SourceRange, lines: SourceRange): boolean {
  return lines.line <= line && line <= lines.endLine;
}
