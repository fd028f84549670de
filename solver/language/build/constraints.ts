import type { SourceRange } from "../../model/diagnostic";
import { LIMITS } from "../../model/limits";
import { type Shape, sizeOf } from "../../model/problem";
import { type Budget, limitFault } from "../budget";
import type { Evaluator } from "../evaluate/evaluator";
import { forEachStep } from "../evaluate/for-each-step";
import { Fault } from "../finding";
import { type ConstraintStatement, type Expression, type Relation, type Span, spanning } from "../syntax/tree";

import { broadcastLinear } from "../values/linear";
import * as V from "../values/value";
import { formatCount } from "../wording";
import { boundsFrom, checkReachable } from "./bounds";

/** lower ≤ body ≤ upper. The body has no constant, and its parts are not merged yet. */
export interface DraftConstraint {
  name: string;
  body: V.Linear;
  lower: Float64Array;
  upper: Float64Array;
  right?: V.Linear;
  statement: ConstraintStatement;
  range: SourceRange;
}

interface Side {
  value: V.Value;
  span: Span;
}

type Rows = Pick<DraftConstraint, "body" | "lower" | "upper" | "right">;

function readSide(node: Expression, evaluator: Evaluator): Side {
  const value = evaluator.evaluate(node);
  const term = value.kind === "linear" ? V.firstTerm(value) : undefined;
  if (!term) return { value, span: node };
  const message = `A constraint must be affine, and ${term.name} is not. Move the convex term to the objective, or bound each entry instead.`;
  throw new Fault("not-affine", message, { span: term.span });
}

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
  const constantOf = ({ value }: Side): Float64Array | undefined =>
    value.kind === "linear" ? value.constant : V.entriesOf(value, budget);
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

/** Collects the constraints in the order of the text. */
export class ConstraintList {
  readonly drafts: DraftConstraint[] = [];
  private rowCount = 0;

  constructor(private readonly evaluator: Evaluator) {}

  /** Returns the shape of each member. */
  add(statement: ConstraintStatement): Shape[] {
    const { evaluator } = this;
    const range = evaluator.document.lines.rangeOf(statement);
    const family = statement.name?.text ?? `line ${range.line}`;
    const shapes = new Map<string, Shape>();
    forEachStep(statement, evaluator, (label) => {
      const name = label ? `${family}{${label}}` : family;
      if (shapes.has(label))
        throw new Fault("duplicate-name", `The index repeats a value, so ${name} is declared twice.`);
      const sides = evaluator.each(statement.sides, (side) => readSide(side, evaluator));
      const shape = this.commonShape(sides);
      shapes.set(label, shape);
      if (sizeOf(shape) === 0) return;
      const pieces =
        sides.length === 2
          ? [["", compare(sides[0], statement.relation, sides[1], shape, evaluator)] as const]
          : readRange(sides, statement.relation, shape, evaluator);
      for (const [suffix, { body, lower, upper, right }] of pieces) {
        evaluator.budget.reserveRecord();
        evaluator.budget.reserveParts(body.parts.length);
        this.rowCount += sizeOf(shape);
        this.drafts.push({ name: name + suffix, body, lower, upper, right, statement, range });
      }
    });
    return [...shapes.values()];
  }

  private commonShape(sides: Side[]): Shape {
    const span = spanning(sides[0].span, sides[sides.length - 1].span);
    const shape = this.evaluator.located(span, () =>
      sides
        .map((side) => side.value.shape)
        .reduce((a, b) => V.commonShape(a, b, (first, second) => `compare ${first} with ${second}`)),
    );
    const rows = this.rowCount + sizeOf(shape);
    if (rows > LIMITS.dimension)
      throw limitFault(`The constraints would have ${formatCount(rows)} rows in all`, LIMITS.dimension);
    return shape;
  }
}
