import { createPartsOperator } from "../../linalg/affine-operator";
import type { Arena } from "../../linalg/heap";
import { createOperator } from "../../linalg/operator";
import { isAll } from "../../linalg/subsets";
import { dot } from "../../linalg/vector";
import { sizeOf, type Affine, type AffinePart, type Objective, type Shape, type Term } from "../../model/problem";
import type { Composite, Piece } from "../composite";
import type { Definition } from "./definitions";

/**
 * The model without its defined variables and their equations. A defined variable's own function becomes a coupled
 * piece; these follow the model's coupled pieces, in the order of the definitions.
 */
export function substitute(model: Composite, definitions: Definition[], arena: Arena): Composite {
  const { problem } = model;
  const values = new Map(definitions.map(({ variable, value }) => [variable, value]));
  const used = new Set(definitions.map(({ constraint }) => constraint));
  const kept = [...problem.variables.keys()].filter((variable) => !values.has(variable));
  const newIndex = new Map(kept.map((variable, index) => [variable, index]));
  const renumber = (parts: AffinePart[]): AffinePart[] =>
    parts
      .map((part) => ({ ...part, variable: newIndex.get(part.variable) ?? -1 }))
      .sort((a, b) => a.variable - b.variable);
  const rewrite = (argument: Affine): Affine => {
    const { parts, constant } = replaceDefined(argument, values, arena);
    return { shape: argument.shape, parts: renumber(parts), constant };
  };
  const rewriteTerm = (term: Term): Term => ({ ...term, argument: rewrite(term.argument) });
  const rewritePiece = <Kind extends Piece>(piece: Kind): Kind => {
    const argument = rewrite(piece.argument);
    const terms = piece.terms.map((term) =>
      term.argument === piece.argument ? { ...term, argument } : rewriteTerm(term),
    );
    return { ...piece, argument, terms };
  };

  const smooth = model.smooth.map(rewritePiece);
  const own = kept.map((variable) => ({ ...model.own[variable], terms: model.own[variable].terms.map(rewriteTerm) }));
  const leftBehind = definitions
    .filter(({ variable }) => !model.own[variable].isZero)
    .map(({ variable, value }): Piece => {
      const { function: ownFunction, terms } = model.own[variable];
      return {
        function: ownFunction,
        argument: rewrite(value),
        terms: terms.map(rewriteTerm),
        range: problem.variables[variable].range,
      };
    });
  const coupled = [...model.coupled.map(rewritePiece), ...leftBehind];
  const terms = [...smooth, ...own, ...coupled].flatMap((summand) => summand.terms);
  const constraints = problem.constraints.filter((_, index) => !used.has(index));
  return {
    problem: {
      ...problem,
      variables: packed(kept.map((variable) => problem.variables[variable])),
      objective: { ...substituteCosts(model, definitions, kept, arena), terms },
      constraints: packed(
        constraints.map((constraint) => ({ ...constraint, parts: renumber(constraint.parts), right: undefined })),
      ),
    },
    smooth,
    own,
    coupled,
  };
}

function replaceDefined({ parts, constant }: Affine, values: Map<number, Affine>, arena: Arena): Omit<Affine, "shape"> {
  const replaced = parts.flatMap((part) => {
    const value = values.get(part.variable);
    if (!value) return part;
    if (part.map.kind === "identity" && part.scale === 1 && isAll(constant, 0)) constant = value.constant;
    else
      createOperator(part.map, arena).addTo(part.scale, arena.adopt(value.constant), (constant = arena.copy(constant)));
    // One of the two maps is an identity.
    return value.parts.map(({ variable, scale, map }) => ({
      variable,
      scale: scale * part.scale,
      map: part.map.kind === "identity" ? map : part.map,
    }));
  });
  return { parts: replaced, constant };
}

function substituteCosts({ problem }: Composite, definitions: Definition[], kept: number[], arena: Arena): Objective {
  const { variables, objective } = problem;
  const size = kept.reduce((total, variable) => total + sizeOf(variables[variable].shape), 0);
  if (isAll(objective.linear, 0)) return { ...objective, linear: objective.linear.subarray(0, size) };
  const costs = arena.copy(objective.linear);
  const costsOf = (variable: number): Float64Array =>
    costs.subarray(variables[variable].offset, variables[variable].offset + sizeOf(variables[variable].shape));
  let { constant } = objective;
  for (const { variable, value } of definitions) {
    if (isAll(costsOf(variable), 0)) continue;
    constant += dot(costsOf(variable), arena.adopt(value.constant));
    createPartsOperator(value.parts, value.constant.length, variables, arena).addTransposeTo(
      1,
      costsOf(variable),
      costs,
    );
  }
  const linear = new Float64Array(size);
  kept.reduce((offset, variable) => (linear.set(costsOf(variable), offset), offset + costsOf(variable).length), 0);
  return { ...objective, linear, constant };
}

function packed<Item extends { offset: number; shape: Shape }>(items: Item[]): Item[] {
  let end = 0;
  return items.map((item) => {
    const offset = end;
    end += sizeOf(item.shape);
    return { ...item, offset };
  });
}
