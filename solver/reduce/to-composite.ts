import type { Arena } from "../linalg/heap";
import { identity } from "../model/matrix";
import { type Affine, type Problem, sizeOf, type Term, type Variable } from "../model/problem";
import { isBounded } from "../linalg/bounds";
import { createFunction, traitsOf } from "../atoms/terms";
import { gatherShrinkage, shrinkageFunction } from "../atoms/joint/shrinkage";
import { ballJoint, type Joint, normJoint, spectralJoint } from "../atoms/joint/whole-variable";
import type { Composite, OwnFunction, Piece, SmoothPiece } from "./composite";

/** Sorts the objective's terms by how a method can handle them. Pieces keep the order of their terms; cones follow. */
export function toComposite(problem: Problem, arena: Arena): Composite {
  const { variables, objective } = problem;
  const termsOf = variables.map((): Term[] => []);
  for (const term of objective.terms) {
    const { parts } = term.argument;
    if (parts.length === 1 && !term.standsApart && !traitsOf(term).isSmooth) termsOf[parts[0].variable].push(term);
  }

  const own: OwnFunction[] = [];
  const spectralPieces: Piece[] = [];
  variables.forEach((variable, index) => {
    const joints = jointsOf(variable, termsOf[index], arena);
    const isZero = joints.own.terms.length === 0 && !variable.symmetric && !isBounded(variable);
    own.push({ ...joints.own, isZero });
    if (!joints.apart) return;
    const range = joints.apart.terms.at(0)?.range ?? variable.range;
    spectralPieces.push({ ...joints.apart, argument: wholeOf(variable, index), range });
  });

  const taken = new Set([...own, ...spectralPieces].flatMap(({ terms }) => terms));
  const pieces = objective.terms.filter((term) => !taken.has(term)).map((term) => pieceOf(term, arena));
  const coupled = [...pieces.filter((piece) => !isSmooth(piece)), ...spectralPieces];
  return { problem, smooth: pieces.filter(isSmooth), own, coupled };
}

/**
 * Bounds and shrinkage come first, because x is the output of its own prox and so gets exact bounds and exact zeros.
 * They share no prox with the spectral terms and the cone, which then stand apart.
 */
function jointsOf(
  variable: Variable,
  terms: Term[],
  arena: Arena,
): { own: Omit<OwnFunction, "isZero">; apart?: Joint } {
  const shrinkage = gatherShrinkage(variable, terms);
  const spectral = spectralJoint(variable, terms, arena);
  if (shrinkage.terms.length === 0 && !isBounded(variable)) {
    const own = spectral ?? normJoint(variable, terms, arena) ?? ballJoint(variable, terms, arena);
    if (own) return { own };
  }
  return { own: { ...shrinkageFunction(variable, shrinkage, arena), terms: shrinkage.terms }, apart: spectral };
}

function wholeOf({ shape }: Variable, variable: number): Affine {
  const size = sizeOf(shape);
  return { shape, parts: [{ variable, scale: 1, map: identity(size) }], constant: new Float64Array(size) };
}

function pieceOf(term: Term, arena: Arena): Piece {
  const { argument, range } = term;
  return { function: createFunction(term, argument.shape, arena), argument, terms: [term], range };
}

function isSmooth(piece: Piece): piece is SmoothPiece {
  return piece.function.smooth !== undefined;
}
