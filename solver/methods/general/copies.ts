import { createPartsOperator } from "../../linalg/affine-operator";
import type { Arena } from "../../linalg/heap";
import type { Operator } from "../../linalg/operator";
import { identity } from "../../model/matrix";
import { sizeOf, type AffinePart, type Term } from "../../model/problem";
import type { ConvexFunction } from "../../atoms/convex-function";
import { Indicator } from "../../atoms/indicator";
import { traitsOf, uniformCurvature } from "../../atoms/terms";
import { isEquation } from "../../linalg/bounds";
import type { Bounds } from "../../model/cone";
import type { Overlap } from "../../verify/overlap";
import { mapVectors, type SplitVectors } from "../splitting/two-blocks";
import type { Composite, Piece, SmoothPiece } from "../../reduce/composite";

/** A function whose argument Bx + b gets a copy z of its own. */
interface CopiedFunction {
  /** `free` is the copy of a variable with no own function, which only keeps the first block's matrix definite. */
  role: "own" | "free" | "smooth" | "coupled" | "inequality" | "equation";
  function: ConvexFunction;
  parts: AffinePart[];
  constant?: Float64Array;
  terms: Term[];
  /** Of a constraint. */
  bounds?: Bounds;
}

/** Its vectors are views of the flat ones. */
export interface CopyBlock extends CopiedFunction, SplitVectors {
  offset: number;
  operator: Operator;
}

/**
 * The model as two blocks, x and z:   minimize c'x + quadratics(x) + Σ f_i(z_i)   subject to   z_i = B_i x + b_i.
 * If no map mixes entries, x keeps its own functions and its step is a prox; otherwise they are copied too, and it is a
 * linear solve.
 */
export interface Copies {
  vectors: SplitVectors;
  model: Composite;
  keepsOwnFunctions: boolean;
  quadratics: SmoothPiece[];
  /** In this order: variables (unless they keep their own functions), constraints, coupled pieces, smooth pieces. */
  blocks: CopyBlock[];
  /** Present if the model is one rank's part. */
  overlap?: Overlap;
}

export function copiesOf(
  model: Composite,
  vectorsFor: (size: number) => SplitVectors,
  arena: Arena,
  overlap?: Overlap,
): Copies {
  const { variables, constraints } = model.problem;
  const quadratics = model.smooth.filter(isSimpleQuadratic);
  const copyOf =
    (role: CopiedFunction["role"]) =>
    (piece: Piece): CopiedFunction => ({
      role,
      function: piece.function,
      parts: piece.argument.parts,
      terms: piece.terms,
      constant: arena.adopt(piece.argument.constant),
    });
  const others = [
    ...constraints.map((constraint): CopiedFunction => ({
      role: isEquation(constraint) ? "equation" : "inequality",
      function: new Indicator(constraint, arena),
      parts: constraint.parts,
      terms: [],
      bounds: constraint,
    })),
    ...model.coupled.map(copyOf("coupled")),
    ...model.smooth.filter((piece) => !isSimpleQuadratic(piece)).map(copyOf("smooth")),
  ];
  const keepsOwnFunctions = !overlap && stepIsProx(model, quadratics, others);
  const own = variables.map(({ shape }, variable): CopiedFunction => ({
    role: model.own[variable].isZero ? "free" : "own",
    function: model.own[variable].function,
    terms: model.own[variable].terms,
    parts: [{ variable, scale: 1, map: identity(sizeOf(shape)) }],
  }));
  return {
    model,
    keepsOwnFunctions,
    quadratics,
    overlap,
    ...layOut(keepsOwnFunctions ? others : [...own, ...others], model, vectorsFor, arena),
  };
}

/** Its Hessian is at hand: B'B for a sum of squares, or P itself. */
function isSimpleQuadratic({ terms: [term], argument }: SmoothPiece): boolean {
  return uniformCurvature(term) !== undefined || (traitsOf(term).quadratic !== undefined && isWholeVariable(argument));
}

function isWholeVariable({ parts }: { parts: AffinePart[] }): boolean {
  return parts.length === 1 && parts[0].map.kind === "identity" && parts[0].scale !== 0;
}

function stepIsProx({ problem }: Composite, quadratics: SmoothPiece[], copied: CopiedFunction[]): boolean {
  if (quadratics.some(({ terms: [term] }) => !uniformCurvature(term))) return false;
  const summands = [...quadratics.map(({ argument }) => argument), ...copied];
  if (!summands.every(isWholeVariable)) return false;
  // A variable that nothing pulls on would have a prox with an infinite step.
  return new Set(summands.map(({ parts }) => parts[0].variable)).size === problem.variables.length;
}

function layOut(
  copied: CopiedFunction[],
  { problem }: Composite,
  vectorsFor: (size: number) => SplitVectors,
  arena: Arena,
): Pick<Copies, "vectors" | "blocks"> {
  const vectors = vectorsFor(copied.reduce((sum, item) => sum + item.function.size, 0));
  let end = 0;
  const blocks = copied.map((item) => {
    const offset = end;
    end += item.function.size;
    const operator = createPartsOperator(item.parts, item.function.size, problem.variables, arena);
    return { ...item, ...mapVectors((name) => vectors[name].subarray(offset, end)), offset, operator };
  });
  return { vectors, blocks };
}
