import type { Effort } from "./auxiliary";
import { balanceEquations, checkFarkas, type Proof } from "./farkas";
import { decideFeasibility } from "./feasibility";
import type { Member, Membership, Subsystem } from "./members";
import { isOnlySolution } from "./null-space";

export interface Conflict {
  members: Member[];
  /** Over the whole system. Missing only if there was no time to find the multipliers of the cones again. */
  proof?: Proof;
  /** Whether every member was shown to be needed. */
  isIrreducible: boolean;
}

/** Shrinks the conflict that `farkas`, the multipliers of the model's rows, points at. */
export function findConflict(membership: Membership, farkas: Float64Array, effort: Effort): Conflict {
  const { system } = membership;
  const claimed = new Float64Array(system.lower.length);
  claimed.set(farkas, system.matrix.cols);
  const given = checkFarkas(system, claimed);
  if (given) return reduce(membership, given, effort);

  // The proof also used symmetry or a cone, whose multipliers an outcome does not carry.
  const suspects = membership.membersWhere((k) => k < system.matrix.cols || claimed[k] !== 0);
  const found = test(membership, suspects, effort);
  return typeof found === "object" ? reduce(membership, found, effort) : { members: suspects, isIrreducible: false };
}

/** A deletion filter. Whenever the rest still conflict, their new proof drops every member that it does not use. */
function reduce(membership: Membership, first: Proof, effort: Effort): Conflict {
  const tested = new Set<Member>();
  let isIrreducible = true;
  for (let proof = first; ;) {
    const { multipliers } = proof;
    const members = membership.membersWhere((k) => multipliers[k] !== 0);
    if (isCircuit(membership, members, proof, effort)) return { members, proof, isIrreducible: true };
    let smaller: Proof | undefined;
    for (const member of members.filter((each) => !tested.has(each))) {
      if (effort.interrupted()) return { members, proof, isIrreducible: false };
      tested.add(member);
      const result = test(
        membership,
        members.filter((other) => other !== member),
        effort,
      );
      if (result === "unknown") isIrreducible = false;
      if (typeof result !== "object") continue;
      smaller = result;
      break;
    }
    if (!smaller) return { members, proof, isIrreducible };
    proof = smaller;
  }
}

/**
 * If the members are single rows and bounds with only one linear dependence among them, then without any one of them
 * the rest are independent, and can take any values at all. That settles irreducibility with no further LP.
 */
function isCircuit(membership: Membership, members: Member[], { multipliers }: Proof, effort: Effort): boolean {
  if (membership.system.cones.length > 0 || members.some(({ entries }) => entries.length > 1)) return false;
  const { system, origin } = membership.restrictTo(members);
  const solution = Float64Array.from(origin, (k) => multipliers[k]);
  return isOnlySolution(balanceEquations(system), solution, effort.interrupted);
}

function test(membership: Membership, members: Member[], effort: Effort): Proof | "feasible" | "unknown" {
  const subsystem = membership.restrictTo(members);
  const answer = decideFeasibility(subsystem.system, effort);
  if (answer?.kind !== "infeasible") return answer?.kind ?? "unknown";
  return widen(answer.proof, subsystem, membership.system.lower.length);
}

function widen({ multipliers, gap }: Proof, { origin }: Subsystem, size: number): Proof {
  const whole = new Float64Array(size);
  origin.forEach((k, place) => (whole[k] = multipliers[place]));
  return { multipliers: whole, gap };
}
