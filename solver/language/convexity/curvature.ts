import type { ExpressionFacts } from "../../model/symbol";
import type { Part, Signs, Source, TermSource, Value } from "../values/value";
import { EITHER, NEGATIVE, POSITIVE, signsOfWeights, times, ZERO } from "./signs";

export type Need = "affine" | "convex" | "concave";

/** Curvature is the sign of the second derivative, so it combines with weights as signs do. */
const ALLOWED: Record<Need, Signs> = { affine: ZERO, convex: POSITIVE, concave: NEGATIVE };

export function reversed(need: Need): Need {
  return need === "affine" ? need : need === "convex" ? "concave" : "convex";
}

function bendOf(part: Part): Signs {
  const { source } = part;
  if (source.kind === "variable") return ZERO;
  return source.kind === "opaque" || source.isFlawed ? EITHER : times(signsOfWeights(part), ALLOWED[source.curvature]);
}

/** Some part of it breaks a rule of its own, whatever is needed of the whole. */
export function isFlawed(value: Value): boolean {
  if (value.kind === "constant") return false;
  return value.parts.some(({ source }) => source.kind === "opaque" || (source.kind === "term" && source.isFlawed));
}

export function isAffine(value: Value): boolean {
  return value.kind === "constant" || value.parts.every(({ source }) => isAffineSource(source));
}

function isAffineSource(source: Source): boolean {
  return source.kind === "variable" || (source.kind === "term" && source.curvature === "affine");
}

/** Affine, and with nothing that the problem must define a variable for. */
export function holdsOnlyVariables(value: Value): boolean {
  return value.kind === "constant" || value.parts.every(({ source }) => source.kind === "variable");
}

export function curvatureOf(value: Value): ExpressionFacts["curvature"] {
  if (value.kind === "constant") return "constant";
  const bend = value.parts.reduce((all, part) => all | bendOf(part), ZERO);
  return (["affine", "convex", "concave", "unknown"] as const)[bend];
}

export interface Culprit extends Part {
  source: TermSource;
}

/** The uses of sound functions that bend the value in a way that is not allowed. */
export function culpritsIn(value: Value, need: Need): Culprit[] {
  if (value.kind === "constant") return [];
  return value.parts.filter(
    (part): part is Culprit =>
      part.source.kind === "term" && !part.source.isFlawed && (bendOf(part) & ~ALLOWED[need]) !== 0,
  );
}
