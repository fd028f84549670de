import type { ExpressionFacts } from "../../model/symbol";
import {
  bindingsOf,
  contains,
  type Expression,
  expressionsOf,
  nodesUnder,
  type Span,
  type Statement,
} from "../syntax/tree";
import { describeShape } from "../wording";

const CURVATURES: Record<ExpressionFacts["curvature"], string> = {
  constant: "constant",
  affine: "affine",
  convex: "convex",
  concave: "concave",
  unknown: "of unknown curvature",
};

/** As in "convex and nonnegative". */
export function describeTraits({ curvature, sign, step = "" }: ExpressionFacts): string {
  return `${CURVATURES[curvature]} and ${sign === "unknown" ? "of unknown sign" : sign}${step}`;
}

export function describeFacts(facts: ExpressionFacts): string {
  return `This is ${describeShape(facts.shape)}, ${describeTraits(facts)}.`;
}

function withoutBrackets(node: Expression): Expression {
  return node.kind === "group" ? withoutBrackets(node.operand) : node;
}

/** The smallest expression around the span that the rules know something of. */
export function expressionAround(
  span: Span,
  statement: Statement,
  known: readonly ExpressionFacts[] = [],
): { node: Expression; facts: ExpressionFacts } | undefined {
  const roots = [...bindingsOf(statement).map(({ set }) => set), ...expressionsOf(statement)];
  for (const node of nodesUnder(roots)
    .filter((each) => contains(each, span))
    .reverse()) {
    const { start, end } = withoutBrackets(node);
    const facts = known.find((each) => each.start === start && each.end === end);
    if (facts) return { node, facts };
  }
  return undefined;
}
