import { isEquation } from "../../linalg/bounds";
import { sizeOf, type Affine, type AffinePart, type Constraint } from "../../model/problem";
import type { Composite, OwnFunction, Piece } from "../composite";

/** An equation scale · v + Σ others = q that is the only constraint on v, and so only says what v is. */
export interface Definition {
  variable: number;
  constraint: number;
  scale: number;
  /** v = value */
  value: Affine;
}

/**
 * Finds the residual variables (`A * x + r == b`) and consensus copies (`x{k} == z`) that can be substituted away
 * without multiplying two matrices. No definition refers to a variable that another one defines.
 */
export function findDefinitions(model: Composite, isKept?: (variable: number) => boolean): Definition[] {
  const { variables, constraints } = model.problem;
  const constraintCounts = new Int32Array(variables.length);
  for (const { parts } of constraints) for (const { variable } of parts) constraintCounts[variable]++;
  const piecesOf = variables.map((): Piece[] => []);
  for (const piece of [...model.smooth, ...model.coupled]) {
    for (const { variable } of piece.argument.parts) piecesOf[variable].push(piece);
  }

  const rewritten = new Set<Piece>();
  return constraints.flatMap((constraint, index) => {
    if (constraint.parts.length < 2 || !isEquation(constraint)) return [];
    const choices = constraint.parts
      .filter(({ variable, map, scale }) => map.kind === "identity" && scale !== 0 && constraintCounts[variable] === 1)
      .filter(({ variable }) => !isKept?.(variable))
      .filter((part) =>
        piecesOf[part.variable].every((piece) => !rewritten.has(piece) && canSubstitute(piece, part, constraint)),
      );
    if (choices.length === 0) return [];
    const chosen = choices.reduce((a, b) => (effort(model.own[b.variable]) <= effort(model.own[a.variable]) ? b : a));
    for (const piece of piecesOf[chosen.variable]) rewritten.add(piece);
    return { variable: chosen.variable, constraint: index, scale: chosen.scale, value: solveFor(chosen, constraint) };
  });
}

/** A free variable vanishes without trace; any other leaves its own function behind as a coupled piece. */
function effort(own: OwnFunction): number {
  if (own.isZero) return 0;
  return own.function.proxEntrywise ? 1 : 2;
}

function canSubstitute({ argument }: Piece, defined: AffinePart, constraint: Constraint): boolean {
  const inConstraint = new Set(constraint.parts.map(({ variable }) => variable));
  const shared = argument.parts.filter(({ variable }) => inConstraint.has(variable));
  if (shared.length > 1) return false;
  const isCopy = constraint.parts.every(({ map }) => map.kind === "identity") && constraint.parts.length === 2;
  return shared[0].variable === defined.variable && (shared[0].map.kind === "identity" || isCopy);
}

function solveFor(defined: AffinePart, { parts, lower, shape }: Constraint): Affine {
  return {
    shape: [sizeOf(shape)],
    parts: parts.filter((part) => part !== defined).map((part) => ({ ...part, scale: -part.scale / defined.scale })),
    constant: defined.scale === 1 ? lower : lower.map((bound) => bound / defined.scale),
  };
}
