import type { SourceRange } from "../../model/diagnostic";
import type { Cone } from "../../model/cone";
import { LIMITS } from "../../model/limits";
import { type Shape, sizeOf } from "../../model/problem";
import { type Budget, limitFault } from "../budget";
import { ABANDONED } from "../evaluate/abandoned";
import type { Evaluator } from "../evaluate/evaluator";
import { forEachMember } from "../evaluate/for-each-step";
import { axesThatFit, bare } from "../labels/attach";
import type { Axes } from "../labels/axis";
import { align, squared } from "../labels/match";
import { type ConstraintStatement, type Relation, type Span, spanning } from "../syntax/tree";
import { spread } from "../values/entrywise";
import { broadcastLinear } from "../values/linear";
import * as V from "../values/value";
import { formatCount } from "../wording";
import { boundsFrom, checkReachable } from "./bounds";
import { followsRules } from "./constraint-rules";
import { semidefiniteDifference, warnOfEntrywise } from "./matrix-inequalities";
import type { Side } from "./side";
import type { Described } from "./symbols";

/** lower ≤ body ≤ upper. The body has no constant, and its parts are not merged yet. */
export interface DraftConstraint {
  name: string;
  axes: Axes;
  body: V.Linear;
  lower: Float64Array;
  upper: Float64Array;
  right?: V.Linear;
  cone?: Cone;
  isMirrored?: boolean;
  statement: ConstraintStatement;
  range: SourceRange;
}

type Rows = Pick<DraftConstraint, "body" | "lower" | "upper" | "right" | "cone" | "isMirrored">;

/** The variables of left − right. */
function bodyOf(left: V.Value, right: V.Value, shape: Shape, budget: Budget): V.Linear {
  const partsOf = (value: V.Value): V.Part[] =>
    value.kind === "linear" ? broadcastLinear(V.linear(value.shape, value.parts), shape, budget).parts : [];
  return V.linear(shape, [...partsOf(left), ...partsOf(right).map((part) => V.rescaled(part, -1))]);
}

/** `left relation right`, as the variables of left − right against the constants of right − left. */
function compare(left: Side, relation: Relation, right: Side, shape: Shape, evaluator: Evaluator): Rows {
  const { budget } = evaluator;
  const size = sizeOf(shape);
  const body = bodyOf(left.value, right.value, shape, budget);
  const constantOf = ({ value }: Side): Float64Array | undefined => {
    const entries = value.kind === "linear" ? value.constant : V.entriesOf(value, budget);
    return !entries || entries.length === 1 ? entries : spread(entries, value.shape, shape, budget);
  };
  // Only a side that is wholly constant, or the right side's constant, can be an infinite bound.
  const isMirrored = left.value.kind === "constant" && right.value.kind === "linear";
  const [written, other] = isMirrored ? [left, right] : [right, left];
  V.requireFinite(other.value, other.span);
  const moved = constantOf(other);
  const shift = moved && moved.length !== size ? budget.filled(size, moved[0]) : moved;
  let bounds = boundsFrom(constantOf(written) ?? budget.filled(1, 0), size, budget, shift);
  const isUpper = relation === (isMirrored ? ">=" : "<=");
  if (relation === "==" || isUpper) checkReachable(bounds, "upper", written.span);
  if (relation === "==" || !isUpper) checkReachable(bounds, "lower", written.span);
  if (isMirrored) bounds = bounds.map((bound) => 0 - bound);

  const lower = relation === "<=" ? budget.filled(size, -Infinity) : bounds;
  const upper = relation === ">=" ? budget.filled(size, Infinity) : bounds;
  const showsRight = right.value.kind === "linear" || (shift !== undefined && !right.value.hasInfinity);
  return {
    body,
    lower,
    upper,
    right: showsRight ? broadcastLinear(V.asLinear(right.value, budget), shape, budget) : undefined,
  };
}

/** One row for each entry where both ends are constants. An end with variables makes it two constraints. */
function readRange(sides: Side[], relation: Relation, shape: Shape, evaluator: Evaluator): [suffix: string, Rows][] {
  const [low, middle, high] = relation === "<=" ? sides : sides.toReversed();
  const [above, below] = [compare(middle, ">=", low, shape, evaluator), compare(middle, "<=", high, shape, evaluator)];
  if (low.value.kind === "constant" && high.value.kind === "constant") {
    return [["", { body: above.body, lower: above.lower, upper: below.upper }]];
  }
  return [
    [" (lower)", above],
    [" (upper)", below],
  ];
}

function compareMatrices(sides: Side[], relation: ">>" | "<<", evaluator: Evaluator): Rows {
  const { budget } = evaluator;
  const [greater, lesser] = relation === ">>" ? sides : sides.toReversed();
  const { shape, parts, constant } = semidefiniteDifference(
    greater,
    lesser,
    relation,
    spanning(sides[0].span, sides[1].span),
    evaluator,
  );
  const size = sizeOf(shape);
  return {
    body: V.linear(shape, parts),
    lower: constant?.map((entry) => 0 - entry) ?? budget.filled(size, 0),
    upper: budget.filled(size, Infinity),
    cone: { kind: "semidefinite", order: V.rowsOf({ shape }) },
    ...(relation === "<<" && { isMirrored: true }),
  };
}

function readRows(sides: Side[], relation: Relation, shape: Shape, evaluator: Evaluator): [suffix: string, Rows][] {
  if (relation !== ">>" && relation !== "<<") {
    return sides.length === 2
      ? [["", compare(sides[0], relation, sides[1], shape, evaluator)]]
      : readRange(sides, relation, shape, evaluator);
  }
  if (sizeOf(shape) === 1) return readRows(sides, relation === ">>" ? ">=" : "<=", shape, evaluator);
  if (sides.length === 2) return [["", compareMatrices(sides, relation, evaluator)]];
  const [low, middle, high] = relation === "<<" ? sides : sides.toReversed();
  return [
    [" (lower)", compareMatrices([middle, low], ">>", evaluator)],
    [" (upper)", compareMatrices([middle, high], "<<", evaluator)],
  ];
}

function commonShape(sides: Side[], span: Span, rowsBefore: number, evaluator: Evaluator): Shape {
  const shape = evaluator.located(span, () =>
    sides
      .map((side) => side.value.shape)
      .reduce((a, b) => V.commonShape(a, b, (first, second) => `compare ${first} with ${second}`)),
  );
  const rows = rowsBefore + sizeOf(shape);
  if (rows > LIMITS.dimension)
    throw limitFault(`The constraints would have ${formatCount(rows)} rows in all`, LIMITS.dimension);
  return shape;
}

/** The statement's constraints, which come after `rowsBefore` rows, and the shape and the labels of each member. */
export function readConstraints(
  statement: ConstraintStatement,
  rowsBefore: number,
  evaluator: Evaluator,
): { drafts: DraftConstraint[]; members: Map<string, Described> } {
  const range = evaluator.document.lines.rangeOf(statement);
  const family = statement.name?.text ?? `line ${range.line}`;
  const drafts: DraftConstraint[] = [];
  let rowCount = rowsBefore;
  const members = forEachMember(statement, family, evaluator, (name) => {
    const values = evaluator.evaluateAll(statement.sides);
    const span = spanning(statement.sides[0], statement.sides[values.length - 1]);
    const { relation } = statement;
    const isMatrix = relation === ">>" || relation === "<<";
    const { aligned, axes } = evaluator.located(span, () =>
      align(isMatrix ? values.map((value) => squared(value, evaluator.budget)) : values, evaluator.budget),
    );
    const sides = statement.sides.map((node, at) => ({ value: bare(aligned[at]), span: node }));
    const shape = commonShape(sides, span, rowCount, evaluator);
    const described = { shape, axes: axesThatFit({ shape }, ...axes) };
    if (sizeOf(shape) === 0) return described;
    if (!followsRules(sides, relation, evaluator)) throw ABANDONED;
    if (drafts.length === 0 && sides.length === 2 && (relation === "<=" || relation === ">="))
      warnOfEntrywise(sides, relation, evaluator);
    for (const [suffix, rows] of readRows(sides, relation, shape, evaluator)) {
      evaluator.budget.reserveRecord();
      evaluator.budget.reserveParts(rows.body.parts.length);
      rowCount += sizeOf(shape);
      drafts.push({ name: name + suffix, axes: described.axes, ...rows, statement, range });
    }
    return described;
  });
  return { drafts, members };
}
