import type { Diagnostic, RelatedPlace } from "../../model/diagnostic";
import { formatNumber, listNames } from "../../model/naming";
import type { Problem } from "../../model/problem";
import type { Composite } from "../../reduce/composite";
import type { Run } from "../../methods/method";
import { effortOf } from "./auxiliary";
import { type Conflict, findConflict } from "./conflict";
import { areCrossed, type Proof } from "./farkas";
import { type Member, Membership } from "./members";

/** In a larger conflict, each member links to this many of those that follow it, in a ring. */
const MOST_LINKS = 30;

interface Explanation {
  conflict: string[];
  diagnostics: Diagnostic[];
}

/** Names an irreducible conflict, and gives each of its members a diagnostic. */
export function explainInfeasible({ problem }: Composite, farkas: Float64Array, run: Run): Explanation {
  const membership = new Membership(problem);
  const { system } = membership;
  const crossed = system.lower.findIndex((lower, k) => areCrossed(lower, system.upper[k]));
  if (crossed >= 0) return explainCrossed(problem, membership, crossed);

  run.monitor.announce("Finding the conflict");
  const conflict = findConflict(membership, farkas, effortOf(run.monitor));
  return {
    conflict: conflict.members.map(({ name }) => name),
    diagnostics: describeConflict(problem, membership, conflict),
  };
}

function explainCrossed({ file }: Problem, membership: Membership, k: number): Explanation {
  const [member] = membership.membersWhere((entry) => entry === k);
  const [lower, upper] = [membership.system.lower[k], membership.system.upper[k]];
  const advice = Number.isFinite(lower - upper)
    ? `One of them would have to move by ${formatNumber(lower - upper)}.`
    : "A magnitude of 1e20 or more counts as infinite.";
  const message =
    `The model is infeasible: no number is at least ${formatNumber(lower)} and at most ${formatNumber(upper)}, ` +
    `as ${membership.nameOfEntry(member, k)} must be. ${advice}`;
  return {
    conflict: [member.name],
    diagnostics: [{ severity: "error", code: "infeasible", message, file, ...member.range }],
  };
}

function describeConflict({ file, objective }: Problem, membership: Membership, conflict: Conflict): Diagnostic[] {
  const { members, proof, isIrreducible } = conflict;
  const error = { severity: "error", code: "infeasible", file } as const;
  if (members.length === 0) {
    const message = "The model is infeasible: no point makes the argument of every log_det positive definite.";
    return [{ ...error, message, ...objective.range }];
  }
  const moves = members.map((member) => (proof ? describeMove(member, proof, membership) : "would have to be relaxed"));
  const links = members.map((member, k): RelatedPlace => ({
    file,
    ...member.range,
    message: `${title(member)} ${moves[k]}.`,
  }));
  const usesLogDet = proof && usesOtherEntries(members, proof);
  const diagnostics = members.map((member, k): Diagnostic => {
    const others = Array.from(
      { length: Math.min(MOST_LINKS, members.length - 1) },
      (_, step) => (k + 1 + step) % members.length,
    );
    others.sort((a, b) => a - b);
    const names = [...(usesLogDet ? ["the domain of log_det"] : []), ...others.map((other) => title(members[other]))];
    const count = members.length - 1 + (usesLogDet ? 1 : 0);
    const clash = count === 0 ? "cannot be met" : `cannot be met together with ${listNames(names, count)}`;
    const message = `The model is infeasible: ${title(member)} ${clash}. To settle this alone, it ${moves[k]}.`;
    return { ...error, message, ...member.range, related: others.map((other) => links[other]) };
  });
  if (isIrreducible) return diagnostics;
  const message =
    `This conflict of ${members.length} members may not be minimal, because not every member could be tested. ` +
    "A larger time_limit may shrink it.";
  return [...diagnostics, { severity: "warning", code: "conflict-not-minimal", message, file, ...members[0].range }];
}

function usesOtherEntries(members: Member[], { multipliers }: Proof): boolean {
  const used = multipliers.reduce((count, multiplier) => count + Number(multiplier !== 0), 0);
  return members.flatMap(({ entries }) => entries).filter((k) => multipliers[k] !== 0).length < used;
}

function title({ name, isVariable, item }: Member): string {
  if (!isVariable) return name;
  return "symmetric" in item && item.symmetric ? `the declaration of ${name}` : `the bound on ${name}`;
}

/** Relaxing each of a member's entries by d takes d · Σ|λ| off the proof's gap, so a smaller move leaves it standing. */
function describeMove(member: Member, { multipliers, gap }: Proof, membership: Membership): string {
  const { lower, upper, matrix } = membership.system;
  const used = member.entries.filter((k) => multipliers[k] !== 0);
  const distance = gap / used.reduce((sum, k) => sum + Math.abs(multipliers[k]), 0);
  const amount = `by at least ${formatNumber(distance)}`;
  if (member.isVariable && used.some((k) => k >= matrix.cols)) {
    const property = "psd" in member.item && member.item.psd ? "positive semidefinite" : "symmetric";
    return `would have to let an entry miss its bounds or a ${property} matrix ${amount}`;
  }
  if (used.length > 1) {
    const names = used.slice(0, 4).map((k) => membership.nameOfEntry(member, k));
    return `would have to give way ${amount} in one or more of ${listNames(names, used.length)}`;
  }
  const [k] = used;
  const [verb, from, to] =
    multipliers[k] > 0 ? ["lower", lower[k], lower[k] - distance] : ["raise", upper[k], upper[k] + distance];
  const where = member.entries.length > 1 ? ` on ${membership.nameOfEntry(member, k)}` : "";
  const rounded = Math.abs(to) <= 1e-9 * distance ? 0 : to;
  return `would have to ${verb} its limit${where} ${amount}, from ${formatNumber(from)} to ${formatNumber(rounded)}`;
}
