import { picksEntries } from "../../atoms/joint/picks";
import { constantHessian, type ConstantHessian } from "../../atoms/terms";
import { type Placed, placeParts } from "../../linalg/affine-operator";
import { denseIn } from "../../linalg/dense";
import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { addColumnSquares } from "../../linalg/squares";
import { scaleInto } from "../../linalg/vector";
import { type AffinePart, flatSize } from "../../model/problem";
import { planSystem } from "../../systems/choose";
import { addForm, addWeightedGram } from "../../systems/gram";
import type { LinearSystem, SystemPlan } from "../../systems/linear-system";
import type { OrderingMemory } from "../../systems/sparse";
import { entriesOf, type RowGroup, type SystemMatrix } from "../../systems/system-matrix";
import type { Copies } from "./copies";

export const USAGE = { factorisations: 4, solves: 200 };
/** A gradient from the data itself has not lost the digits that squaring does, so small data is used as it is. */
const CHEAP_ENTRIES = 100_000;
const OBJECTIVE = "objective";

/** The first block's matrix: the quadratics' Hessian plus Σ B'·diag(penalty)·B over the copies. */
export interface FirstMatrix {
  matrix: SystemMatrix;
  /** The quadratics' groups, which come first, and their part of the diagonal. */
  fixedGroups: RowGroup[];
  fixedDiagonal: Float64Array;
  /** For the penalties as they now are. Rows with one entry each add only to the diagonal. */
  writeDiagonal(): void;
}

/** A way to solve with that matrix. */
export interface Equations {
  readonly system: { plan: Pick<SystemPlan, "description" | "cost" | "matrix">; solve(rhs: Float64Array): void };
  /** The quadratics' Hessian, if it has been formed because a product with it is cheaper than with the data. */
  readonly hessian: Pick<Operator, "addTo"> | undefined;
  /** For the penalties as they now are. */
  factor(): void;
}

export function firstMatrix({ model, quadratics, blocks, overlap }: Copies, arena: Arena): FirstMatrix {
  const { variables } = model.problem;
  const size = flatSize(variables);
  const matrix: SystemMatrix = { diagonal: arena.vector(size), forms: [], groups: [] };
  const fixedDiagonal = arena.vector(size);
  const onDiagonal: { part: Placed; penalty: Float64Array }[] = [];
  // Ranks find their ties among the groups.
  const isDiagonal = (parts: AffinePart[]): boolean =>
    parts.length === 1 && (overlap ? parts[0].map.kind === "identity" : picksEntries(parts[0].map));
  for (const { terms, argument } of quadratics) {
    const { scale, matrix: form } = constantHessian(terms[0]) as ConstantHessian;
    const parts = placeParts(argument.parts, variables);
    const [{ offset, scale: inner }] = parts;
    if (form.kind !== "identity") matrix.forms.push({ offset, scale: scale * inner ** 2, map: form });
    else if (isDiagonal(argument.parts)) addColumnSquares(parts[0], arena.vector(form.rows).fill(scale), fixedDiagonal);
    else matrix.groups.push({ parts, weights: arena.vector(form.rows).fill(scale), family: OBJECTIVE });
  }
  const fixedGroups = [...matrix.groups];
  for (const { parts, penalty } of blocks) {
    const placed = placeParts(parts, variables);
    if (isDiagonal(parts)) onDiagonal.push({ part: placed[0], penalty });
    else matrix.groups.push({ parts: placed, weights: penalty });
  }
  const writeDiagonal = (): void => {
    scaleInto(1, fixedDiagonal, matrix.diagonal);
    for (const { part, penalty } of onDiagonal) addColumnSquares(part, penalty, matrix.diagonal);
  };
  return { matrix, fixedGroups, fixedDiagonal, writeDiagonal };
}

export function isWorthForming(fixedGroups: RowGroup[], size: number): boolean {
  return entriesOf(fixedGroups) > Math.max(size ** 2 / 2, CHEAP_ENTRIES);
}

export class NormalEquations implements Equations {
  readonly system: LinearSystem;
  readonly hessian: Operator | undefined;
  private readonly writeDiagonal: () => void;

  constructor(copies: Copies, arena: Arena, orderings?: OrderingMemory) {
    const { matrix, fixedGroups, fixedDiagonal, writeDiagonal } = firstMatrix(copies, arena);
    const size = fixedDiagonal.length;
    this.writeDiagonal = writeDiagonal;
    let plan = planSystem(matrix, { ...USAGE, orderings });
    if (plan.backEnd === "dense" && isWorthForming(fixedGroups, size)) {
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

  factor(): void {
    this.writeDiagonal();
    this.system.factor();
  }
}
