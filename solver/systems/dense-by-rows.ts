import { Cholesky } from "../linalg/cholesky";
import { addOuterGram, denseIn, setDiagonalMatrix } from "../linalg/dense";
import { countFinite, placeDense } from "../linalg/generated/passes";
import { address, type Arena, freeBytes } from "../linalg/heap";
import { createOperator, type Operator } from "../linalg/operator";
import { kernels } from "../linalg/runtime";
import { isAll } from "../linalg/subsets";
import { axpy, divideEntries, fill, multiplyEntries } from "../linalg/vector";
import { dense, type DenseMatrix, forEachEntry } from "../model/matrix";
import { commonFactor } from "./common-factor";
import { choleskyCost, denseCost, gramCost } from "./costs";
import { residentDense } from "./gram";
import { FACTOR_SPREAD, LinearSystem, type SystemPlan } from "./linear-system";
import { rowCount, type SystemMatrix } from "./system-matrix";

const PANEL_COLUMNS = 256;

/**
 * For fewer rows than columns. By Woodbury's identity (D + B'WB)⁻¹ = D⁻¹ − D⁻¹B'(W⁻¹ + BD⁻¹B')⁻¹BD⁻¹, so the factor has
 * the order of the rows.
 */
export function planDenseByRows(matrix: SystemMatrix): SystemPlan | undefined {
  const [rows, size] = [rowCount(matrix.groups), matrix.diagonal.length];
  if (matrix.forms.length > 0 || rows >= size || 2 * 8 * rows * (size + 2 * rows) > freeBytes()) return undefined;
  const plan: SystemPlan = {
    matrix,
    backEnd: "dense by rows",
    description: "a dense Cholesky factorisation of the smaller side",
    cost: {
      setup: 0,
      factor: gramCost(rows, size) + choleskyCost(rows),
      solve: denseCost(rows * (rows + 2 * size) + 3 * size),
    },
    spread: FACTOR_SPREAD,
    needsDiagonal: true,
    factorCostWith: (free) => gramCost(rows, free) + choleskyCost(rows),
    create: (arena) => new RowSystem(plan, rows, arena),
  };
  return plan;
}

class RowSystem extends LinearSystem {
  /** B over `scale`. */
  private readonly stacked: DenseMatrix;
  private readonly scale: number = 1;
  private readonly operator: Operator;
  private readonly cholesky: Cholesky;
  /** B · diag(formedWith)⁻¹ · B'. A new ρ usually changes the whole diagonal by one factor, and so only rescales this. */
  private readonly outer: DenseMatrix;
  private formedWith: Float64Array | undefined;
  private outerScale = 1;
  private boost = 0;
  private readonly panel: Float64Array;
  private readonly inverse: Float64Array;
  private readonly inverseWeights: Float64Array;
  private readonly image: Float64Array;
  private readonly scratch: Float64Array;

  constructor(plan: SystemPlan, rows: number, arena: Arena) {
    super(plan, arena);
    const { diagonal, groups } = plan.matrix;
    const size = diagonal.length;
    const parts = groups.flatMap((group) => group.parts);
    const isWhole = groups.length === 1 && parts.length === 1 && parts[0].map.cols === size && parts[0].scale !== 0;
    if (isWhole) this.scale = parts[0].scale;
    this.stacked = isWhole ? residentDense(parts[0].map, arena) : stack(plan.matrix, rows, arena);
    this.operator = createOperator(this.stacked, arena);
    this.cholesky = new Cholesky(rows, arena);
    this.outer = denseIn(arena, rows, rows);
    this.panel = arena.vector(rows * Math.min(size, PANEL_COLUMNS));
    [this.inverse, this.scratch] = [arena.vector(size), arena.vector(size)];
    [this.inverseWeights, this.image] = [arena.vector(rows), arena.vector(rows)];
  }

  load(boost: number): void {
    const { diagonal, groups } = this.plan.matrix;
    const { inverse, inverseWeights } = this;
    fill(1, inverse);
    divideEntries(inverse, diagonal, inverse);
    let row = 0;
    for (const { weights } of groups)
      for (const weight of weights) inverseWeights[row++] = 1 / (weight * this.scale ** 2);
    const factor = this.formedWith && commonFactor([diagonal], [this.formedWith]);
    if (!factor) this.formedWith = undefined;
    this.outerScale = 1 / (factor ?? 1);
    this.boost = boost;
    const columns = factor ? 0 : countFinite(diagonal);
    this.spent += gramCost(row, columns) + choleskyCost(row);
  }

  override decompose(): void {
    const { matrix, size } = this.cholesky;
    const { diagonal } = this.plan.matrix;
    if (!this.formedWith) this.formOuter(diagonal);
    this.formedWith ??= diagonal.slice();
    setDiagonalMatrix(this.inverseWeights, matrix);
    axpy(this.outerScale, this.outer.values, matrix.values);
    for (let i = 0; this.boost > 0 && i < size; i++) matrix.values[i * (size + 1)] *= 1 + this.boost;
    this.cholesky.decompose();
  }

  isDefinite(): boolean {
    return this.cholesky.succeeded();
  }

  solve(rhs: Float64Array): void {
    const { inverse, scratch, image, operator } = this;
    this.spent += this.plan.cost.solve;
    multiplyEntries(inverse, rhs, scratch);
    fill(0, image);
    operator.addTo(1, scratch, image);
    this.cholesky.solve(image);
    operator.addTransposeTo(-1, image, rhs);
    multiplyEntries(inverse, rhs, rhs);
  }

  private formOuter(diagonal: Float64Array): void {
    const { outer, panel, stacked } = this;
    const { rows, cols, values } = stacked;
    fill(0, outer.values);
    if (isAll(diagonal, diagonal[0])) return addOuterGram(1 / diagonal[0], stacked, outer);
    for (let j = 0; j < cols; j += PANEL_COLUMNS) {
      const divisors = diagonal.subarray(j, j + PANEL_COLUMNS);
      kernels().packDividedColumns(
        rows,
        divisors.length,
        address(values) + 8 * j * rows,
        address(divisors),
        address(panel),
      );
      addOuterGram(1, dense(rows, countFinite(divisors), panel), outer);
    }
  }
}

function stack({ groups, diagonal }: SystemMatrix, rows: number, arena: Arena): DenseMatrix {
  const stacked = denseIn(arena, rows, diagonal.length);
  let first = 0;
  for (const { parts, weights } of groups) {
    for (const { offset, scale, map } of parts) {
      const corner = stacked.values.subarray(first + offset * rows);
      if (map.kind === "dense") placeDense(map.values, map.rows, scale, rows, corner);
      else forEachEntry(map, (i, j, value) => (corner[i + j * rows] = scale * value));
    }
    first += weights.length;
  }
  return stacked;
}
