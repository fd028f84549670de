import { createPartsOperator } from "../../linalg/affine-operator";
import type { Arena } from "../../linalg/heap";
import type { Operator } from "../../linalg/operator";
import type { Batch } from "../../linalg/parallel/batch";
import { axpy, combine, scaleInto } from "../../linalg/vector";
import { sizeOf, type Shape } from "../../model/problem";
import { createCandidate } from "../candidate";
import type { Candidate, Composite, SmoothPiece, SplitCandidate } from "../composite";
import { batchOf, EvaluatedPiece } from "../evaluated-piece";
import { reapplied, type Rewrite } from "../reduction";
import { type Definition, findDefinitions } from "./definitions";
import { substitute } from "./substitute";

/** Removes the variables that an equation defines, such as residuals and consensus copies, with those equations. */
export const substitution = substitutionKeeping(() => false);

export function substitutionKeeping(isKept: (variable: number) => boolean): Rewrite<Composite, SplitCandidate> {
  return {
    accepts: (model) => findDefinitions(model, isKept).length > 0,
    apply: reapplied((model, arena) => new Substitution(model, findDefinitions(model, isKept), arena)),
  };
}

interface Eliminated {
  offset: number;
  scale: number;
  operator: Operator;
  constant: Float64Array;
  /** Views of the full point and of `gradient`. */
  values: Float64Array;
  duals: Float64Array;
  gradient: Float64Array;
  /** The reduced model's coupled piece that holds the variable's own function. */
  piece: number | undefined;
}

/** Where a stretch of the reduced flat vector lies in the full one. */
interface Stretch {
  full: Float64Array;
  offset: number;
}

/** A model with its defined variables substituted away, and the way between the points of the two. */
class Substitution {
  readonly reduced: Composite;
  private readonly full: Candidate;
  private readonly gradient: Float64Array;
  private readonly eliminated: Eliminated[];
  private readonly keptVariables: Stretch[];
  private readonly keptRows: Stretch[];
  /** The pieces in which an eliminated variable appears. */
  private readonly smooth: EvaluatedPiece<SmoothPiece>[];
  private readonly coupled: { operator: Operator; index: number }[];
  private readonly smoothBatch: Batch<EvaluatedPiece>;

  constructor(
    private readonly model: Composite,
    definitions: Definition[],
    private readonly arena: Arena,
  ) {
    const { variables, constraints } = model.problem;
    this.reduced = substitute(model, definitions, arena);
    const full = (this.full = createCandidate(model, arena));
    this.gradient = arena.vector(full.x.length);

    let nextPiece = model.coupled.length;
    this.eliminated = definitions.map(({ variable, constraint, scale, value }) => ({
      offset: variables[variable].offset,
      scale,
      operator: createPartsOperator(value.parts, value.constant.length, variables, arena),
      constant: value.constant,
      values: viewOf(full.x, variables[variable]),
      duals: viewOf(full.y, constraints[constraint]),
      gradient: viewOf(this.gradient, variables[variable]),
      piece: model.own[variable].isZero ? undefined : nextPiece++,
    }));
    const gone = new Set(definitions.map(({ variable }) => variable));
    this.keptVariables = stretches(full.x, variables, gone);
    this.keptRows = stretches(full.y, constraints, new Set(definitions.map(({ constraint }) => constraint)));
    this.smooth = model.smooth
      .filter(({ argument }) => argument.parts.some(({ variable }) => gone.has(variable)))
      .map((piece) => new EvaluatedPiece(piece, variables, arena));
    this.smoothBatch = batchOf(this.smooth);
    this.coupled = model.coupled.flatMap(({ argument: { parts, constant } }, index) =>
      parts.some(({ variable }) => gone.has(variable))
        ? { operator: createPartsOperator(parts, constant.length, variables, arena), index }
        : [],
    );
  }

  private restorePrimal({ x, copies, firstBlock = x }: SplitCandidate): void {
    this.scatter(firstBlock);
    for (const { operator, constant, values, piece } of this.eliminated) {
      const copy = piece === undefined ? undefined : copies?.[piece];
      values.set(copy ?? constant);
      if (!copy) operator.addTo(1, this.full.x, values);
    }
    if (firstBlock !== x) this.scatter(x);
  }

  /** A defining equation's multiplier is what makes its variable stationary: gradient + own subgradient = scale · y. */
  invert(point: SplitCandidate): Candidate {
    this.restorePrimal(point);
    if (point.skipsDuals) return this.full;
    for (const { full, offset } of this.keptRows) full.set(point.y.subarray(offset, offset + full.length));
    this.full.subgradients.forEach((subgradient, k) => subgradient.set(point.subgradients[k]));
    this.measureGradient();
    for (const { scale, duals, gradient, piece } of this.eliminated) {
      scaleInto(1 / scale, gradient, duals);
      if (piece !== undefined) axpy(1 / scale, point.subgradients[piece], duals);
    }
    return this.full;
  }

  forward(point: Candidate): Candidate {
    const result = createCandidate(this.reduced, this.arena);
    this.full.x.set(point.x);
    this.full.y.set(point.y);
    point.subgradients.forEach((subgradient, k) => {
      this.full.subgradients[k].set(subgradient);
      result.subgradients[k].set(subgradient);
    });
    for (const { full, offset } of this.keptVariables) result.x.set(full, offset);
    for (const { full, offset } of this.keptRows) result.y.set(full, offset);
    if (this.eliminated.some(({ piece }) => piece !== undefined)) this.measureGradient();
    for (const { scale, duals, gradient, piece } of this.eliminated) {
      if (piece !== undefined) combine(scale, duals, -1, gradient, result.subgradients[piece]);
    }
    return result;
  }

  private scatter(x: Float64Array): void {
    for (const { full, offset } of this.keptVariables) full.set(x.subarray(offset, offset + full.length));
  }

  /** Right only on the eliminated variables. */
  private measureGradient(): void {
    const { linear } = this.model.problem.objective;
    for (const { gradient, offset } of this.eliminated) gradient.set(linear.subarray(offset, offset + gradient.length));
    this.smoothBatch.each((evaluated) => evaluated.moveTo(this.full.x));
    for (const evaluated of this.smooth) {
      evaluated.piece.function.smooth.gradient(evaluated.argument, evaluated.slope);
      evaluated.operator.addTransposeTo(1, evaluated.slope, this.gradient);
    }
    for (const { operator, index } of this.coupled)
      operator.addTransposeTo(1, this.full.subgradients[index], this.gradient);
  }
}

interface Placed {
  offset: number;
  shape: Shape;
}

function viewOf(flat: Float64Array, { offset, shape }: Placed): Float64Array {
  return flat.subarray(offset, offset + sizeOf(shape));
}

function stretches(flat: Float64Array, items: Placed[], leftOut: Set<number>): Stretch[] {
  let end = 0;
  return items
    .filter((_, index) => !leftOut.has(index))
    .map((item) => ({ full: viewOf(flat, item), offset: (end += sizeOf(item.shape)) - sizeOf(item.shape) }));
}
