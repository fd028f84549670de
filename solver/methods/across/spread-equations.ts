import { placeParts } from "../../linalg/affine-operator";
import { denseIn } from "../../linalg/dense";
import type { Arena } from "../../linalg/heap";
import { createOperator } from "../../linalg/operator";
import { pick, scatter } from "../../linalg/subsets";
import { addProducts, axpy, fill } from "../../linalg/vector";
import { type DenseMatrix, forEachEntry } from "../../model/matrix";
import { commonFactor } from "../../systems/common-factor";
import { choleskyCost, denseCost } from "../../systems/costs";
import { addForm, addWeightedGram, formingCost } from "../../systems/gram";
import { FACTOR_SPREAD, type SystemCost } from "../../systems/linear-system";
import type { RowGroup } from "../../systems/system-matrix";
import type { Overlap } from "../../verify/overlap";
import type { Copies } from "../general/copies";
import { type Equations, type FirstMatrix, firstMatrix, isWorthForming } from "../general/normal-equations";
import { BoundarySystem } from "./boundary-system";
import { findComponents, LocalSystem, Subspace, type TieRows } from "./local-systems";

/**
 * The first block's equations of the whole model, of which this rank holds a part. Each rank eliminates its own
 * variables. What is left is on the boundary, the shared variables and the ties, and is summed over the ranks: a matrix for
 * each factorisation and a vector for each solve. With no own variables, that matrix is the sum of the Gram matrices.
 */
export class SpreadEquations implements Equations {
  readonly system: Equations["system"];
  readonly hessian: Equations["hessian"];
  /** How far apart this rank's penalties may be. */
  readonly spread: number;
  private readonly first: FirstMatrix;
  private readonly shared: Subspace;
  private readonly ties: (TieRows & { penalty: Float64Array })[];
  private readonly locals: LocalSystem[];
  private readonly boundary: BoundarySystem;
  private readonly onBoundary: Float64Array;
  /** On the shared variables: the quadratics' Hessian, and the Gram matrix of the copies' rows. */
  private readonly fixedGram: DenseMatrix;
  private readonly copied: { groups: RowGroup[]; gram?: DenseMatrix; formedWith?: Float64Array[] };

  constructor(
    copies: Copies,
    private readonly overlap: Overlap,
    private readonly arena: Arena,
  ) {
    const { variables } = copies.model.problem;
    const tieBlocks = copies.blocks.filter(({ bounds }) => bounds && overlap.isTie(bounds));
    const blocks = copies.blocks.filter((block) => !tieBlocks.includes(block));
    const { matrix, fixedGroups } = (this.first = firstMatrix({ ...copies, blocks }, arena));
    const shared = (this.shared = new Subspace(
      variables.filter((_, k) => overlap.isShared(k)),
      arena,
    ));
    let end = shared.size;
    this.ties = tieBlocks.map(({ parts, penalty }) => ({
      parts: placeParts(parts, variables).map((part) => ({ ...part, scale: part.scale / overlap.ranks.count })),
      offset: (end += penalty.length) - penalty.length,
      size: penalty.length,
      penalty,
    }));
    const own = variables.filter((_, k) => !overlap.isShared(k));
    this.locals = findComponents(own, matrix, this.ties).map((component) => new LocalSystem(component, shared, arena));
    this.boundary = new BoundarySystem(shared.size, end - shared.size, arena);
    this.onBoundary = arena.vector(end);
    this.spread = this.locals.reduce((least, { system }) => Math.min(least, system.plan.spread), FACTOR_SPREAD);

    this.fixedGram = denseIn(arena, shared.size, shared.size);
    for (const group of shared.restrictGroups(fixedGroups)) addWeightedGram(group, this.fixedGram);
    for (const form of shared.restrict(matrix.forms)) addForm(form, this.fixedGram);
    this.copied = { groups: shared.restrictGroups(matrix.groups.slice(fixedGroups.length)) };
    const isAllShared = [matrix.forms, ...fixedGroups.map(({ parts }) => parts)].every(
      (parts) => shared.restrict(parts).length === parts.length,
    );
    this.hessian = isAllShared && isWorthForming(fixedGroups, shared.size) ? this.formedHessian() : undefined;
    const description = "a factorisation on each rank and one of the sum of their Schur complements";
    this.system = { plan: { description, cost: this.cost(), matrix }, solve: (rhs) => this.solve(rhs) };
  }

  factor(): void {
    const { boundary, onBoundary: unit, overlap } = this;
    const { rows: size, values } = boundary.matrix;
    this.first.writeDiagonal();
    fill(0, values);
    this.addSharedBlock();
    for (const { parts, offset, penalty } of this.ties) {
      for (const part of this.shared.restrict(parts))
        forEachEntry(part.map, (i, j, value) => (boundary.column(part.offset + j)[offset + i] += part.scale * value));
      // A tie's penalty is that of its P equal copies together, and each rank adds a P-th of the inverse.
      penalty.forEach((weight, i) => (values[(offset + i) * (size + 1)] = -1 / (weight * overlap.ranks.count ** 2)));
    }
    fill(0, unit);
    for (const local of this.locals) {
      local.factor(this.first.matrix.diagonal);
      for (let j = 0; local.isJoined && j < size; j++) {
        unit[j] = 1;
        local.respondTo(unit);
        local.subtractFrom(boundary.column(j), local.response);
        unit[j] = 0;
      }
    }
    overlap.ranks.sum(values);
    boundary.factor();
  }

  /** The right side is the sum of the ranks'. */
  private solve(rhs: Float64Array): void {
    const { onBoundary, shared, locals } = this;
    const onShared = onBoundary.subarray(0, shared.size);
    fill(0, onBoundary);
    pick(rhs, shared.places, onShared);
    for (const local of locals) {
      local.solve(pick(rhs, local.space.places, local.solution));
      local.subtractFrom(onBoundary, local.solution);
    }
    this.overlap.ranks.sum(onBoundary);
    this.boundary.solve(onBoundary);
    scatter(onShared, shared.places, rhs);
    for (const local of locals) {
      local.respondTo(onBoundary);
      axpy(-1, local.response, local.solution);
      scatter(local.solution, local.space.places, rhs);
    }
  }

  private addSharedBlock(): void {
    const { size, places } = this.shared;
    const scale = this.updateCopiedGram();
    for (let j = 0; j < size; j++) {
      const column = this.boundary.column(j).subarray(0, size);
      const of = ({ values }: DenseMatrix): Float64Array => values.subarray(j * size, (j + 1) * size);
      column.set(of(this.fixedGram));
      if (this.copied.gram) axpy(scale, of(this.copied.gram), column);
      column[j] += this.first.matrix.diagonal[places[j]];
    }
  }

  /** Gives what to multiply it by. It is formed again only if the penalties have not all changed alike. */
  private updateCopiedGram(): number {
    const { copied, shared } = this;
    const weights = copied.groups.map((group) => group.weights);
    const factor = weights.length === 0 ? 1 : copied.formedWith && commonFactor(weights, copied.formedWith);
    if (factor) return factor;
    copied.gram ??= denseIn(this.arena, shared.size, shared.size);
    fill(0, copied.gram.values);
    for (const group of copied.groups) addWeightedGram(group, copied.gram);
    copied.formedWith = weights.map((each) => each.slice());
    return 1;
  }

  /** With it, an iteration on least squares does not touch the data. */
  private formedHessian(): Equations["hessian"] {
    const { shared, arena } = this;
    const gram = createOperator(this.fixedGram, arena);
    const [input, output] = [arena.vector(shared.size), arena.vector(shared.size)];
    return {
      addTo: (scale, x, out) => {
        gram.addTo(scale, pick(x, shared.places, input), pick(out, shared.places, output));
        scatter(output, shared.places, out);
        addProducts(scale, this.first.fixedDiagonal, x, out);
      },
    };
  }

  private cost(): SystemCost {
    const size = this.onBoundary.length;
    const setup = this.copied.groups.reduce((total, group) => total + formingCost(group), 0);
    const total = { setup, factor: choleskyCost(size), solve: denseCost(size ** 2) };
    for (const { system, isJoined } of this.locals) {
      const { cost } = system.plan;
      total.setup += cost.setup;
      total.factor += cost.factor + (isJoined ? size * cost.solve : 0);
      total.solve += 2 * cost.solve;
    }
    return total;
  }
}
