import { sizeOf } from "../../model/problem";
import type { Demand } from "../convexity/complaints";
import { isAffine, isFlawed } from "../convexity/curvature";
import { enforce, type Subject } from "../convexity/enforce";
import { hasWitness, LEAVES_AND_RETURNS } from "../convexity/witness";
import type { Evaluator } from "../evaluate/evaluator";
import type { Relation } from "../syntax/tree";
import { Total } from "../values/add";
import { entriesOf, type Value } from "../values/value";
import type { Side } from "./side";

const ADVICE = {
  equation:
    "If one direction is enough, keep a convex side below the other with <=, or a concave side above it with >=.",
  matrix: "Bound the function by a new variable in a constraint of its own, and use that variable here.",
  inequality: "A convex function can only be bounded from above, and a concave one from below.",
};

/** Whether some entry's `lesser <= greater` holds at two points and fails between them. */
function hasHole(lesser: Value, greater: Value, { budget }: Evaluator): boolean {
  if ([lesser, greater].some((value) => value.kind === "constant" && value.hasInfinity)) return false;
  const total = new Total(budget);
  total.add(lesser);
  total.add(greater, -1);
  return hasWitness(total.result(), LEAVES_AND_RETURNS);
}

/** An end of a range that is infinite throughout asks nothing of the middle. */
function isAbsent({ value }: Side, { budget }: Evaluator): boolean {
  return (
    value.kind === "constant" &&
    value.hasInfinity &&
    sizeOf(value.shape) > 0 &&
    !entriesOf(value, budget).some(Number.isFinite)
  );
}

/** Checks each comparison of a constraint against the rules of convexity, and reports what breaks them. */
export function followsRules(sides: Side[], relation: Relation, evaluator: Evaluator): boolean {
  if (sides.every(({ value }) => isAffine(value))) return true;
  const subject = { name: "the constraint", property: "convex" } as const;
  if (relation !== "<=" && relation !== ">=") {
    const [left, right] = sides.map(({ value }) => value);
    // A continuous function that changes sign twice has two zeros with other values between them.
    const isDisproved = (): boolean =>
      relation === "==" &&
      !isFlawed(left) &&
      !isFlawed(right) &&
      (hasHole(left, right, evaluator) || hasHole(right, left, evaluator));
    const misplaced = { code: "not-affine", advice: relation === "==" ? ADVICE.equation : ADVICE.matrix };
    const demands = sides.map((side): Demand => ({ ...side, need: "affine", place: `each side of ${relation}` }));
    return enforce(demands, { ...subject, isDisproved, misplaced }, evaluator);
  }
  const rising = relation === "<=" ? sides : sides.toReversed();
  const links = rising.slice(1).map((greater, at) => [rising[at], greater]);
  const needed = links.filter((link) => sides.length === 2 || !link.some((side) => isAbsent(side, evaluator)));
  const demands = needed.flatMap(([lesser, greater]): Demand[] => [
    { ...lesser, need: "convex", place: `the smaller side of ${relation}` },
    { ...greater, need: "concave", place: `the greater side of ${relation}` },
  ]);
  const isDisproved: Subject["isDisproved"] = () =>
    needed.some(([lesser, greater]) => hasHole(lesser.value, greater.value, evaluator));
  return enforce(demands, { ...subject, isDisproved, misplaced: { advice: ADVICE.inequality } }, evaluator);
}
