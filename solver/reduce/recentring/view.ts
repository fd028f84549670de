import type { Arena } from "../../linalg/heap";
import type { Problem } from "../../model/problem";
import { createCandidate } from "../candidate";
import type { Candidate, Composite, Piece } from "../composite";
import { chain, type Reduction } from "../reduction";
import { toComposite } from "../to-composite";

/** A model in other coordinates. It has the same variables, rows and terms, in the same places. */
export interface View extends Reduction<Composite, Candidate> {
  /** What 1 of the view's objective is in the model's. */
  readonly objectiveUnit: number;
  /** A direction of the view as one of the model. */
  invertRay(ray: Float64Array): Float64Array;
  /** The view's multipliers of the rows as the model's. */
  invertDuals(duals: Float64Array): Float64Array;
}

/** x = centre + T · x′. Rows, arguments and the objective are divided by their units. */
export interface Coordinates {
  /** x′ of x, in place. */
  forward(x: Float64Array): void;
  /** T · x′, in place. */
  invertRay(ray: Float64Array): void;
  centre?: Float64Array;
  objectiveUnit: number;
  rowUnits?: Float64Array;
  /** Of the argument of one of the model's coupled pieces, if it is rescaled. */
  argumentUnits?(piece: Piece): Float64Array | undefined;
}

/** `problem` is the model's in those coordinates. A view is made for one solve, so it takes no update. */
export function viewOf(model: Composite, problem: Problem, coordinates: Coordinates, arena: Arena): View {
  const reduced = toComposite(problem, arena);
  const { centre, objectiveUnit, rowUnits } = coordinates;
  const [inner, outer] = [createCandidate(reduced, arena), createCandidate(model, arena)];
  const placeOf = new Map(keysOf(reduced).map((key, place) => [key, place]));
  const pairs = keysOf(model).flatMap((key, k) => {
    const place = placeOf.get(key);
    return place === undefined ? [] : { k, place, units: coordinates.argumentUnits?.(model.coupled[k]) };
  });
  const convert = (from: Float64Array, to: Float64Array, units: Float64Array | undefined, power: number): void => {
    for (let i = 0; i < from.length; i++) {
      const unit = objectiveUnit / (units ? units[i] : 1);
      to[i] = power > 0 ? from[i] * unit : from[i] / unit;
    }
  };
  return {
    reduced,
    objectiveUnit,
    forward({ x, y, subgradients }) {
      inner.x.set(x);
      coordinates.forward(inner.x);
      convert(y, inner.y, rowUnits, -1);
      for (const { k, place, units } of pairs) convert(subgradients[k], inner.subgradients[place], units, -1);
      return inner;
    },
    invert({ x, y, subgradients }) {
      outer.x.set(x);
      coordinates.invertRay(outer.x);
      centre?.forEach((shift, j) => (outer.x[j] += shift));
      convert(y, outer.y, rowUnits, 1);
      for (const { k, place, units } of pairs) convert(subgradients[place], outer.subgradients[k], units, 1);
      return outer;
    },
    invertRay(ray) {
      const inverted = ray.slice();
      coordinates.invertRay(inverted);
      return inverted;
    },
    invertDuals: (duals) => duals.map((dual, i) => dual / (rowUnits ? rowUnits[i] : 1)),
    update() {
      throw new Error("A view lasts for one solve.");
    },
  };
}

/** One view, and then a view of that. */
export function viewThrough(first: View | undefined, second: View): View {
  if (!first) return second;
  return {
    ...chain(first, second),
    objectiveUnit: first.objectiveUnit * second.objectiveUnit,
    invertRay: (ray) => first.invertRay(second.invertRay(ray)),
    invertDuals: (duals) => first.invertDuals(second.invertDuals(duals)),
  };
}

/** Whether a coupled piece is a variable's cone and spectral terms, and not one term of the objective. */
export function isOfWholeVariable({ terms, argument }: Piece): boolean {
  return argument !== terms[0]?.argument;
}

/** What tells a coupled piece in any coordinates: its term's place, or below zero its variable's. */
function keysOf({ problem, coupled }: Composite): number[] {
  const places = new Map(problem.objective.terms.map((term, k) => [term, k]));
  return coupled.map((piece) =>
    isOfWholeVariable(piece) ? -1 - piece.argument.parts[0].variable : (places.get(piece.terms[0]) as number),
  );
}
