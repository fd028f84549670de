import { Cholesky } from "../linalg/cholesky";
import { addGram, denseIn, setDiagonalMatrix } from "../linalg/dense";
import { address, type Arena, freeBytes, withArena } from "../linalg/heap";
import { kernels } from "../linalg/runtime";
import { pick, scatter } from "../linalg/subsets";
import { axpy, fill, scaleInto } from "../linalg/vector";
import type { DenseMatrix } from "../model/matrix";
import { commonFactor } from "./common-factor";
import { choleskyCost, denseCost } from "./costs";
import { addForm, addWeightedGram, formingCost, plainMatrixOf, residentDense } from "./gram";
import { FACTOR_SPREAD, LinearSystem, type SystemPlan } from "./linear-system";
import { entriesOf, type RowGroup, type SystemMatrix } from "./system-matrix";

/** The largest families keep a Gram matrix each, which a common change of their weights only rescales. The rest share one. */
const MOST_GRAMS = 4;

/** Forms H and factors it by Cholesky's method: for dense data with at least about as many rows as columns. */
export function planDense(matrix: SystemMatrix): SystemPlan | undefined {
  const size = matrix.diagonal.length;
  const families = familiesOf(matrix.groups);
  if (2 * 8 * (families.length + 2) * size ** 2 > freeBytes()) return undefined;
  const setup = matrix.groups.reduce((total, group) => total + formingCost(group), 0);
  const plan: SystemPlan = {
    matrix,
    backEnd: "dense",
    description: "a dense Cholesky factorisation",
    cost: { setup, factor: choleskyCost(size), solve: denseCost(size ** 2) },
    spread: FACTOR_SPREAD,
    needsDiagonal: false,
    factorCostWith: choleskyCost,
    create: (arena) => new DenseSystem(plan, families, arena),
  };
  return plan;
}

function familiesOf(groups: RowGroup[]): RowGroup[][] {
  const named = new Map<unknown, RowGroup[]>();
  for (const group of groups) {
    const key = group.family ?? group;
    if (!named.get(key)?.push(group)) named.set(key, [group]);
  }
  const families = [...named.values()].sort((a, b) => entriesOf(b) - entriesOf(a));
  return families.length <= MOST_GRAMS
    ? families
    : [...families.slice(0, MOST_GRAMS - 1), families.slice(MOST_GRAMS - 1).flat()];
}

/** One of the dense matrices whose multiples add up to H, less its diagonal. */
interface Summand {
  sum: DenseMatrix;
  scale: number;
  groups: RowGroup[];
  isUsed?: boolean;
  /** The weights with which the groups' sum was formed, once it is complete. */
  formedWith?: Float64Array[];
}

class DenseSystem extends LinearSystem {
  private readonly cholesky: Cholesky;
  private readonly summands: Summand[];
  private readonly free: Int32Array;
  private readonly onFree: Float64Array;
  /** Products that `load` has left to `decompose`. */
  private pending: (() => void)[] = [];

  constructor(plan: SystemPlan, families: RowGroup[][], arena: Arena) {
    super(plan, arena);
    const { diagonal, forms } = plan.matrix;
    const size = diagonal.length;
    this.cholesky = new Cholesky(size, arena);
    [this.free, this.onFree] = [arena.indices(size), arena.vector(size)];
    this.summands = families.map((groups) => ({ sum: denseIn(arena, size, size), scale: 1, groups }));
    if (forms.length === 1 && forms[0].map.kind === "dense" && forms[0].map.cols === size) {
      this.summands.push({ sum: residentDense(forms[0].map, arena), scale: forms[0].scale, groups: [] });
    } else if (forms.length > 0) {
      const sum = denseIn(arena, size, size);
      for (const form of forms) addForm(form, sum);
      this.summands.push({ sum, scale: 1, groups: [] });
    }
  }

  load(boost: number): void {
    const { cholesky, free } = this;
    const { diagonal } = this.plan.matrix;
    this.pending = [];
    for (const summand of this.summands) if (summand.groups.length > 0) this.update(summand);
    let count = 0;
    for (let j = 0; j < diagonal.length; j++) if (diagonal[j] !== Infinity) free[count++] = j;
    cholesky.resize(count);
    this.spent += choleskyCost(count);
    this.pending.push(count === diagonal.length ? () => this.addUp() : () => this.addUpOnFree());
    if (boost === 0) return;
    this.pending.push(() => {
      for (let k = 0; k < count; k++) cholesky.matrix.values[k * (count + 1)] *= 1 + boost;
    });
  }

  override decompose(): void {
    for (const work of this.pending.splice(0)) work();
    this.cholesky.decompose();
  }

  isDefinite(): boolean {
    return this.cholesky.succeeded();
  }

  solve(rhs: Float64Array): void {
    const { cholesky, onFree } = this;
    this.spent += denseCost(cholesky.size ** 2);
    if (cholesky.size === onFree.length) return cholesky.solve(rhs);
    const free = this.free.subarray(0, cholesky.size);
    cholesky.solve(pick(rhs, free, onFree));
    fill(0, rhs);
    scatter(onFree, free, rhs);
  }

  private update(summand: Summand): void {
    const { sum, groups, formedWith } = summand;
    const weights = groups.map((group) => group.weights);
    const factor = formedWith && commonFactor(weights, formedWith);
    summand.scale = factor ?? 1;
    if (factor) return;
    if (summand.isUsed) fill(0, sum.values);
    [summand.isUsed, summand.formedWith] = [true, undefined];
    for (const group of groups) {
      const plain = group.parts.length > 0 && plainMatrixOf(group, sum.cols);
      const resident = plain && residentDense(plain, this.arena);
      if (resident) this.pending.push(() => addGram(group.weights[0] * group.parts[0].scale ** 2, resident, sum));
      else addWeightedGram(group, sum);
      this.spent += formingCost(group);
    }
    this.pending.push(() => (summand.formedWith = weights.map((each) => each.slice())));
  }

  private addUp(): void {
    const { matrix } = this.cholesky;
    setDiagonalMatrix(this.plan.matrix.diagonal, matrix);
    for (const { sum, scale } of this.summands) axpy(scale, sum.values, matrix.values);
  }

  private addUpOnFree(): void {
    const { size, matrix } = this.cholesky;
    const { diagonal } = this.plan.matrix;
    if (this.summands.length === 0) fill(0, matrix.values);
    this.summands.forEach(({ sum, scale }, k) =>
      withArena((scratch) => {
        const part = k === 0 ? matrix.values : scratch.vector(size * size);
        kernels().gatherLower(size, address(this.free), address(sum.values), sum.rows, address(part));
        if (k > 0) axpy(scale, part, matrix.values);
        else if (scale !== 1) scaleInto(scale, part, part);
      }),
    );
    for (let k = 0; k < size; k++) matrix.values[k * (size + 1)] += diagonal[this.free[k]];
  }
}
