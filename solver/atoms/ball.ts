import type { Arena } from "../linalg/heap";
import { type AtomCall, type Shape, sizeOf } from "../model/problem";
import { type Atom, LIKE_A_NORM, type TermTraits } from "./atom";
import { type ConvexFunction, POLYHEDRAL } from "./convex-function";
import { normInf, scaleInto } from "../linalg/vector";
import { waterLevel } from "./water-level";

/** The call of `ballAtom(norm)`. */
export function ballCall(norm: Atom, radius: number): AtomCall {
  return { atom: `${(norm.takes === "entries" && norm.sumName) || norm.name} ball`, number: radius };
}

/**
 * The function that is zero where the norm is at most the call's number, and infinite elsewhere. No model spells it.
 * It lets a constraint such as `norm1(w) <= 2` be one projection. Only a norm with `magnitudes` has one.
 */
export function ballAtom(norm: Atom): Atom | undefined {
  const { term, name } = norm;
  if (!term?.magnitudes || norm.takes === "columns") return undefined;
  const { magnitudes } = term;
  const call = { atom: name };
  return {
    name: ballCall(norm, 0).atom,
    summary: norm.summary,
    formula: norm.formula,
    parameters: norm.parameters,
    takes: "matrix",
    ...LIKE_A_NORM,
    // As with bounds, whether a point is inside is checked apart.
    value: () => 0,
    coneForm(form, { number: radius = 1 }, columns) {
      const sum =
        norm.takes === "entries"
          ? Array.from(columns.entries).flatMap((entry) => norm.coneForm(form, call, entry))
          : norm.coneForm(form, call, columns);
      form.bound(sum, -Infinity, radius);
      return [];
    },
    term: {
      create: ({ function: { number: radius = 1 } }, shape, arena) =>
        projection(term.create({ function: call, weight: 1 }, shape, arena), magnitudes, radius, shape, arena),
      isSmooth: false,
      isPiecewiseQuadratic: term.isPiecewiseQuadratic,
      isCoercive: true,
      isIndicator: true,
      far: () => ({ kind: "curved" }),
    },
  };
}

/** The projection is the norm's prox, with the step that brings the magnitudes' sum down to the radius. */
function projection(
  norm: ConvexFunction,
  magnitudes: NonNullable<TermTraits["magnitudes"]>,
  radius: number,
  shape: Shape,
  arena: Arena,
): ConvexFunction {
  const work = arena.vector(sizeOf(shape));
  return {
    size: norm.size,
    traits: norm.traits.errorBound === "polyhedral" ? POLYHEDRAL : { errorBound: "none", strictlyConvex: false },
    value: () => 0,
    prox(point, _step, out) {
      const level = waterLevel(magnitudes(point, shape, work), radius, 0);
      if (level === 0) scaleInto(1, point, out);
      else norm.prox(point, level, out);
    },
    recession: (direction) => ({ slope: 0, offDomain: normInf(direction) }),
  };
}
