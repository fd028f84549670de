import { entryName } from "../../model/naming";
import { type Constraint, flatSize, type Member, sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import type { Evaluator } from "../evaluate/evaluator";
import { withLabels } from "../labels/attach";
import type { LastResults } from "../last-results";
import { assemble, emptyColumns, MANY_EMPTY_COLUMNS, stackArrays } from "../values/assemble";
import type { DraftConstraint } from "./constraints";

/** A packed vector constraint has its violations reported entry by entry, so packing those waits for a larger waste. */
const VECTORS_WAIT_FOR = 16 * MANY_EMPTY_COLUMNS;

function isFamily({ statement }: DraftConstraint): boolean {
  return statement.bindings.length > 0;
}

/** Each family, and each run of single constraints, becomes one pack, as far as packing saves enough. */
function findPacks(drafts: readonly DraftConstraint[]): DraftConstraint[][] {
  const wastes = drafts.map((draft) => emptyColumns(draft.body));
  const isScalar = drafts.map((draft) => draft.body.shape.length === 0);
  const wasteOf = (scalars: boolean): number =>
    wastes.reduce((total, waste, at) => total + (isScalar[at] === scalars ? waste : 0), 0);
  const [packsScalars, packsVectors] = [wasteOf(true) > MANY_EMPTY_COLUMNS, wasteOf(false) > VECTORS_WAIT_FOR];
  const isPacked = (at: number): boolean =>
    isScalar[at] ? packsScalars : packsVectors && !drafts[at].cone && wastes[at] > 16 * sizeOf(drafts[at].body.shape);
  const packs: DraftConstraint[][] = [];
  drafts.forEach((draft, at) => {
    const previous = drafts[at - 1];
    const joins =
      at > 0 &&
      isPacked(at - 1) &&
      isPacked(at) &&
      (previous.statement === draft.statement || !(isFamily(previous) || isFamily(draft)));
    if (joins) packs[packs.length - 1].push(draft);
    else packs.push([draft]);
  });
  return packs;
}

function membersOf({ name, axes, range, body: { shape } }: DraftConstraint, budget: Budget): Member[] {
  if (shape.length === 0) return [{ name, range }];
  const whole = withLabels({ name, shape }, { shape, axes });
  budget.reserveBytes(128 * sizeOf(shape));
  return Array.from({ length: sizeOf(shape) }, (_, entry) => ({
    name: entryName(whole, entry),
    range,
    whole,
  }));
}

function toConstraint(pack: DraftConstraint[], offset: number, budget: Budget): Constraint {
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
  if (first.cone) constraint.cone = first.cone;
  if (first.isMirrored) constraint.isMirrored = true;
  const rights = pack.map((draft) => draft.right);
  if (rights.every((right) => right !== undefined)) constraint.right = assemble(rights, budget);
  if (pack.length > 1) {
    constraint.name =
      (first.statement === last.statement && first.statement.name?.text) || `${first.name} to ${last.name}`;
    constraint.members = pack.flatMap((draft) => membersOf(draft, budget));
  }
  return pack.length > 1 ? constraint : withLabels(constraint, { shape, axes: first.axes });
}

/** Many small constraints on long variables share one map, and keep their own names as its members. */
export function packConstraints(
  drafts: readonly DraftConstraint[],
  evaluator: Evaluator,
  kept?: LastResults<DraftConstraint, Constraint>,
): Constraint[] {
  const constraints: Constraint[] = [];
  // The ranks of a job would each pack their constraints in another way.
  for (const pack of evaluator.share ? drafts.map((draft) => [draft]) : findPacks(drafts)) {
    const offset = flatSize(constraints);
    const build = (): Constraint => toConstraint(pack, offset, evaluator.budget);
    const constraint = evaluator.attempt(
      pack[0].statement,
      () => kept?.of(pack[0], [offset, ...pack], build) ?? build(),
    );
    if (constraint) constraints.push(constraint);
  }
  return constraints;
}
