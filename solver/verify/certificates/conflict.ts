import type { Effort } from "./auxiliary";
import { checkFarkas, type Proof } from "./farkas";
import { decideFeasibility } from "./feasibility";
import type { Member, Membership, Subsystem } from "./members";
import { type Thinned, thinToCircuit } from "./circuit";

/** After this many tests that end with neither a point nor a proof, the rest is too ill-conditioned to be worth the wait. */
const MOST_UNDECIDED = 3;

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

  // The proof also used symmetry, a cone or a ball, whose multipliers an outcome does not carry.
  const isCarried = (k: number): boolean => k >= system.matrix.cols && k < system.matrix.cols + farkas.length;
  const suspects = membership.membersWhere((k) => !isCarried(k) || claimed[k] !== 0);
  const found = test(membership, suspects, effort);
  return typeof found === "object" ? reduce(membership, found, effort) : { members: suspects, isIrreducible: false };
}

/** A deletion filter. Whenever the rest still conflict, their new proof drops every member that it does not use. */
function reduce(membership: Membership, first: Proof, effort: Effort): Conflict {
  const tested = new Set<Member>();
  let undecided = 0;
  for (let wider: Proof | undefined = first; ;) {
    const { proof, isCircuit } = thin(membership, wider, effort);
    const members = membersOf(membership, proof);
    // Without any one of a circuit's rows the rest are independent, and so can take any values at all.
    if (isCircuit && members.every(({ entries }) => entries.length === 1))
      return { members, proof, isIrreducible: true };
    wider = undefined;
    // The members that the proof leans on least are the likeliest to be spare.
    const weight = ({ entries }: Member): number => entries.reduce((sum, k) => sum + Math.abs(proof.multipliers[k]), 0);
    for (const member of members.filter((each) => !tested.has(each)).sort((a, b) => weight(a) - weight(b))) {
      if (undecided === MOST_UNDECIDED || effort.interrupted()) return { members, proof, isIrreducible: false };
      tested.add(member);
      const others = members.filter((other) => other !== member);
      const result = test(membership, others, effort);
      if (result === "undecided") undecided++;
      if (typeof result !== "object") continue;
      wider = result;
      break;
    }
    if (!wider) return { members, proof, isIrreducible: undecided === 0 };
  }
}

function membersOf(membership: Membership, { multipliers }: Proof): Member[] {
  return membership.membersWhere((k) => multipliers[k] !== 0);
}

function thin(membership: Membership, proof: Proof, effort: Effort): Thinned {
  const subsystem = membership.restrictTo(membersOf(membership, proof));
  const multipliers = Float64Array.from(subsystem.origin, (k) => proof.multipliers[k]);
  const thinned = thinToCircuit(subsystem.system, { multipliers, gap: proof.gap }, effort.interrupted);
  return { ...thinned, proof: widen(thinned.proof, subsystem, proof.multipliers.length) };
}

function test(membership: Membership, members: Member[], effort: Effort): Proof | "feasible" | "undecided" {
  const subsystem = membership.restrictTo(members);
  const answer = decideFeasibility(subsystem.system, effort);
  if (answer?.kind !== "infeasible") return answer?.kind ?? "undecided";
  return widen(answer.proof, subsystem, membership.system.lower.length);
}

function widen({ multipliers, gap }: Proof, { origin }: Subsystem, size: number): Proof {
  const whole = new Float64Array(size);
  origin.forEach((k, place) => (whole[k] = multipliers[place]));
  return { multipliers: whole, gap };
}
