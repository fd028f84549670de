import { createPlacedOperator, type Placed } from "../../linalg/affine-operator";
import type { Arena } from "../../linalg/heap";
import type { Operator } from "../../linalg/operator";
import { pick } from "../../linalg/subsets";
import { fill, multiplyEntries } from "../../linalg/vector";
import { sizeOf, type Variable } from "../../model/problem";
import { planFactorisation } from "../../systems/choose";
import { planIterative } from "../../systems/iterative";
import type { LinearSystem } from "../../systems/linear-system";
import type { RowGroup, SystemMatrix } from "../../systems/system-matrix";
import { placesOf } from "../../verify/overlap";

/** The Schur complement is made of these solves, so an iterative one must be as good as a factorisation. */
const FULL_REDUCTION = 1e-12;
const FACTORISATIONS = 4;
const ITERATIONS = 200;

/** Some variables as a flat vector of their own. */
export class Subspace {
  /** Where their entries lie in the whole flat vector. */
  readonly places: Int32Array;
  readonly size: number;
  private readonly offsets = new Map<number, number>();

  constructor(variables: Variable[], arena: Arena) {
    this.places = placesOf(variables, arena);
    this.size = variables.reduce((end, { offset, shape }) => (this.offsets.set(offset, end), end + sizeOf(shape)), 0);
  }

  /** Those of the parts that lie here, at their new places. */
  restrict(parts: readonly Placed[]): Placed[] {
    return parts.flatMap((part) => {
      const offset = this.offsets.get(part.offset);
      return offset === undefined ? [] : { ...part, offset };
    });
  }

  restrictGroups(groups: readonly RowGroup[]): RowGroup[] {
    return groups
      .map((group) => ({ ...group, parts: this.restrict(group.parts) }))
      .filter(({ parts }) => parts.length > 0);
  }
}

/** Rows of the ties: this rank's columns of them, and where their multipliers lie in the boundary vector. */
export interface TieRows {
  parts: Placed[];
  offset: number;
  size: number;
}

/** A set of a rank's own variables that no row joins to its others, with the rows that hold them. */
interface Component {
  variables: Variable[];
  groups: RowGroup[];
  forms: Placed[];
  ties: TieRows[];
}

/** Usually there is one for each member, so that each member's matrix is factored by itself. */
export function findComponents(own: Variable[], { groups, forms }: SystemMatrix, ties: TieRows[]): Component[] {
  const parents = new Map(own.map(({ offset }) => [offset, offset]));
  const rootOf = (offset: number): number => {
    for (let parent = parents.get(offset) as number; parent !== offset; parent = parents.get(offset) as number)
      parents.set(offset, (offset = parents.get(parent) as number));
    return offset;
  };
  const ownParts = (parts: Placed[]): Placed[] => parts.filter(({ offset }) => parents.has(offset));
  for (const group of groups) {
    const [first, ...others] = ownParts(group.parts);
    for (const { offset } of others) parents.set(rootOf(offset), rootOf(first.offset));
  }
  const components = new Map<number, Component>();
  const componentOf = ({ offset }: { offset: number }): Component => {
    const component = components.get(rootOf(offset)) ?? { variables: [], groups: [], forms: [], ties: [] };
    components.set(rootOf(offset), component);
    return component;
  };
  for (const variable of own) componentOf(variable).variables.push(variable);
  for (const group of groups)
    for (const part of ownParts(group.parts).slice(0, 1)) componentOf(part).groups.push(group);
  for (const form of ownParts(forms)) componentOf(form).forms.push(form);
  for (const tie of ties)
    for (const part of ownParts(tie.parts)) componentOf(part).ties.push({ ...tie, parts: [part] });
  return [...components.values()];
}

/**
 * A component's block H of the first matrix, and the block E that joins it to the boundary: the shared variables, followed
 * by the ties' multipliers.
 */
export class LocalSystem {
  readonly space: Subspace;
  readonly system: LinearSystem;
  /** Two vectors of its size, for the caller. */
  readonly solution: Float64Array;
  readonly response: Float64Array;
  private readonly links: { own: Operator; shared: Operator; weights: Float64Array; image: Float64Array }[];
  private readonly ties: (TieRows & { operator: Operator })[];

  constructor({ variables, groups, forms, ties }: Component, shared: Subspace, arena: Arena) {
    const space = (this.space = new Subspace(variables, arena));
    const { size } = space;
    [this.solution, this.response] = [arena.vector(size), arena.vector(size)];
    const matrix = { diagonal: arena.vector(size), forms: space.restrict(forms), groups: space.restrictGroups(groups) };
    const solves = 2 * ITERATIONS + FACTORISATIONS * shared.size;
    const plan = planFactorisation(matrix, { factorisations: FACTORISATIONS, solves }) ?? planIterative(matrix);
    this.system = plan.create(arena);
    this.links = groups.flatMap(({ parts, weights }) => {
      if (shared.restrict(parts).length === 0) return [];
      const on = (side: Subspace): Operator =>
        createPlacedOperator(side.restrict(parts), weights.length, side.size, arena);
      return { own: on(space), shared: on(shared), weights, image: arena.vector(weights.length) };
    });
    this.ties = ties.map((tie) => ({
      ...tie,
      operator: createPlacedOperator(space.restrict(tie.parts), tie.size, size, arena),
    }));
  }

  get isJoined(): boolean {
    return this.links.length + this.ties.length > 0;
  }

  factor(diagonal: Float64Array): void {
    pick(diagonal, this.space.places, this.system.plan.matrix.diagonal);
    this.system.factor();
  }

  solve(rhs: Float64Array): void {
    this.system.solve(rhs, FULL_REDUCTION);
  }

  /** response = H⁻¹E · boundary */
  respondTo(boundary: Float64Array): void {
    const { response } = this;
    fill(0, response);
    for (const { own, shared, weights, image } of this.links) {
      fill(0, image);
      shared.addTo(1, boundary.subarray(0, shared.cols), image);
      multiplyEntries(weights, image, image);
      own.addTransposeTo(1, image, response);
    }
    for (const { operator, offset, size } of this.ties)
      operator.addTransposeTo(1, boundary.subarray(offset, offset + size), response);
    if (response.some((entry) => entry !== 0)) this.solve(response);
  }

  /** boundary −= E' · values */
  subtractFrom(boundary: Float64Array, values: Float64Array): void {
    for (const { own, shared, weights, image } of this.links) {
      fill(0, image);
      own.addTo(1, values, image);
      multiplyEntries(weights, image, image);
      shared.addTransposeTo(-1, image, boundary.subarray(0, shared.cols));
    }
    for (const { operator, offset, size } of this.ties)
      operator.addTo(-1, values, boundary.subarray(offset, offset + size));
  }
}
