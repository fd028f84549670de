import { constantHessian, type ConstantHessian } from "../../atoms/terms";
import { placeParts } from "../../linalg/affine-operator";
import { denseIn } from "../../linalg/dense";
import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { axpy, scaleInto } from "../../linalg/vector";
import { type AffinePart, flatSize } from "../../model/problem";
import { planSystem } from "../../systems/choose";
import { addForm, addWeightedGram } from "../../systems/gram";
import type { LinearSystem } from "../../systems/linear-system";
import type { OrderingMemory } from "../../systems/sparse";
import { entriesOf, type SystemMatrix } from "../../systems/system-matrix";
import type { Copies } from "./copies";

const USAGE = { factorisations: 4, solves: 200 };
/** A gradient from the data itself has not lost the digits that squaring does, so small data is used as it is. */
const CHEAP_ENTRIES = 100_000;
const OBJECTIVE = "objective";

/** The first block's matrix: the quadratics' Hessian plus Σ B'·diag(penalty)·B over the copies. */
export class NormalEquations {
  readonly system: LinearSystem;
  /** The quadratics' Hessian, if it has been formed because a product with it is cheaper than with the data. */
  readonly hessian: Operator | undefined;
  private readonly fixedDiagonal: Float64Array;
  /** The copies of whole variables, which add only to the diagonal. */
  private readonly onDiagonal: { square: number; penalty: Float64Array; part: Float64Array }[] = [];

  constructor({ model, quadratics, blocks }: Copies, arena: Arena, orderings?: OrderingMemory) {
    const { variables } = model.problem;
    const size = flatSize(variables);
    const matrix: SystemMatrix = { diagonal: arena.vector(size), forms: [], groups: [] };
    const fixedDiagonal = (this.fixedDiagonal = arena.vector(size));
    const isWhole = (parts: AffinePart[]): boolean => parts.length === 1 && parts[0].map.kind === "identity";
    for (const { terms, argument } of quadratics) {
      const { scale, matrix: form } = constantHessian(terms[0]) as ConstantHessian;
      const parts = placeParts(argument.parts, variables);
      const [{ offset, scale: inner }] = parts;
      if (form.kind !== "identity") matrix.forms.push({ offset, scale: scale * inner ** 2, map: form });
      else if (!isWhole(argument.parts))
        matrix.groups.push({ parts, weights: arena.vector(form.rows).fill(scale), family: OBJECTIVE });
      else for (let j = offset; j < offset + form.rows; j++) fixedDiagonal[j] += scale * inner ** 2;
    }
    const fixedGroups = [...matrix.groups];
    for (const { parts, penalty } of blocks) {
      const placed = placeParts(parts, variables);
      if (!isWhole(parts)) matrix.groups.push({ parts: placed, weights: penalty });
      else
        this.onDiagonal.push({
          square: placed[0].scale ** 2,
          penalty,
          part: matrix.diagonal.subarray(placed[0].offset),
        });
    }

    let plan = planSystem(matrix, { ...USAGE, orderings });
    if (plan.backEnd === "dense" && entriesOf(fixedGroups) > Math.max(size ** 2 / 2, CHEAP_ENTRIES)) {
      const hessian = denseIn(arena, size, size);
      for (const group of fixedGroups) addWeightedGram(group, hessian);
      for (const form of matrix.forms) addForm(form, hessian);
      fixedDiagonal.forEach((value, j) => (hessian.values[j * (size + 1)] += value));
      fixedDiagonal.fill(0);
      this.hessian = createOperator(hessian, arena);
      const forms = [{ offset: 0, scale: 1, map: hessian }];
      plan = planSystem({ ...matrix, forms, groups: matrix.groups.slice(fixedGroups.length) }, USAGE);
    }
    this.system = plan.create(arena);
  }

  /** For the penalties as they now are. */
  factor(): void {
    scaleInto(1, this.fixedDiagonal, this.system.plan.matrix.diagonal);
    for (const { square, penalty, part } of this.onDiagonal) axpy(square, penalty, part);
    this.system.factor();
  }
}
