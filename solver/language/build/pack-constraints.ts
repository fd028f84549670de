import { type Constraint, flatSize } from "../../model/problem";
import type { Evaluator } from "../evaluate/evaluator";
import { areWorthStacking, assemble, stackArrays } from "../values/assemble";
import type { DraftConstraint } from "./constraints";

function canFollow(previous: DraftConstraint, next: DraftConstraint): boolean {
  if (previous.body.shape.length > 0 || next.body.shape.length > 0) return false;
  return (
    previous.statement === next.statement || previous.statement.bindings.length + next.statement.bindings.length === 0
  );
}

/** Each family of scalar constraints, and each run of single ones, becomes one pack. */
function findPacks(drafts: readonly DraftConstraint[]): DraftConstraint[][] {
  const packs: DraftConstraint[][] = [];
  drafts.forEach((draft, at) => {
    if (at > 0 && canFollow(drafts[at - 1], draft)) packs[packs.length - 1].push(draft);
    else packs.push([draft]);
  });
  return packs;
}

function toConstraint(pack: DraftConstraint[], offset: number, { budget }: Evaluator): Constraint {
  const [first, last] = [pack[0], pack[pack.length - 1]];
  const { shape, parts } = assemble(
    pack.map((draft) => draft.body),
    budget,
  );
  const lower = stackArrays(
    pack.map((draft) => draft.lower),
    budget,
  );
  const upper = stackArrays(
    pack.map((draft) => draft.upper),
    budget,
  );
  const constraint: Constraint = { name: first.name, shape, offset, parts, lower, upper, range: first.range };
  const rights = pack.flatMap((draft) => draft.right ?? []);
  if (rights.length === pack.length) constraint.right = assemble(rights, budget);
  if (pack.length > 1) {
    constraint.name =
      (first.statement === last.statement && first.statement.name?.text) || `${first.name} to ${last.name}`;
    constraint.members = pack.map(({ name, range }) => ({ name, range }));
  }
  return constraint;
}

/** Many small constraints on long variables share one map, and keep their own names as its members. */
export function packConstraints(drafts: readonly DraftConstraint[], evaluator: Evaluator): Constraint[] {
  const packs = areWorthStacking(drafts.map((draft) => draft.body))
    ? findPacks(drafts)
    : drafts.map((draft) => [draft]);
  const constraints: Constraint[] = [];
  for (const pack of packs) {
    const constraint = evaluator.attempt(pack[0].statement, () => toConstraint(pack, flatSize(constraints), evaluator));
    if (constraint) constraints.push(constraint);
  }
  return constraints;
}
