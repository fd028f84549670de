import { Cholesky } from "../../../linalg/cholesky";
import { addOuterGram, denseIn, setDiagonalMatrix } from "../../../linalg/dense";
import type { Arena } from "../../../linalg/heap";
import { createOperator, type Operator } from "../../../linalg/operator";
import { axpy, fill, multiplyEntries } from "../../../linalg/vector";
import { type DenseMatrix, forEachEntry } from "../../../model/matrix";
import { isAll } from "../../../atoms/joint/picks";
import { residentDense } from "../gram";
import type { BlockSystem, Hessian } from "./block-system";

/**
 * For fewer rows than columns. With B the stacked maps and W their weights,
 * (D + B'WB)⁻¹ = D⁻¹ − D⁻¹B'(W⁻¹ + BD⁻¹B')⁻¹BD⁻¹, so the factor has the order of the rows.
 */
export class WideSystem implements BlockSystem {
  readonly needsDiagonal = true;
  readonly work: number;
  private readonly stacked: DenseMatrix;
  private readonly operator: Operator;
  private readonly cholesky: Cholesky;
  /** B · diag(shape)⁻¹ · B', where shape = D / D₁. A new ρ usually leaves the shape, and so this product, alone. */
  private readonly outer: DenseMatrix;
  private shape: Float64Array | undefined;
  private scaled: DenseMatrix | undefined;
  /** The matrix whose outer product has yet to be taken. */
  private pending: DenseMatrix | undefined;
  private firstInverse = NaN;
  private readonly inverse: Float64Array;
  private readonly inverseWeights: Float64Array;
  private readonly image: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly hessian: Hessian,
    rows: number,
    private readonly arena: Arena,
  ) {
    const { size } = hessian.penalty;
    this.work = rows * (rows + 2 * size);
    this.stacked = stack(hessian, rows, arena);
    this.operator = createOperator(this.stacked, arena);
    this.cholesky = new Cholesky(rows, arena);
    this.outer = denseIn(arena, rows, rows);
    this.inverseWeights = arena.vector(rows);
    [this.inverse, this.scratch, this.image] = [arena.vector(size), arena.vector(size), arena.vector(rows)];
  }

  prepare(rho: number, diagonal: Float64Array): void {
    const { penalty, objective } = this.hessian;
    diagonal.forEach((entry, j) => (this.inverse[j] = 1 / entry));
    let row = 0;
    for (const gram of [penalty, objective]) {
      for (const { map, weight } of gram.general) {
        const inverseWeight = 1 / (gram === penalty ? rho * weight : weight);
        this.inverseWeights.fill(inverseWeight, row, row + map.rows);
        row += map.rows;
      }
    }
    this.reshape(diagonal.map((entry) => entry / diagonal[0]));
    this.firstInverse = 1 / diagonal[0];
  }

  factor(): void {
    if (this.pending) {
      fill(0, this.outer.values);
      addOuterGram(1, this.pending, this.outer);
      this.pending = undefined;
    }
    setDiagonalMatrix(this.inverseWeights, this.cholesky.matrix);
    axpy(this.firstInverse, this.outer.values, this.cholesky.matrix.values);
    this.cholesky.decompose();
  }

  succeeded(): boolean {
    return this.cholesky.succeeded();
  }

  solve(rhs: Float64Array): void {
    const { inverse, scratch, image, operator } = this;
    multiplyEntries(inverse, rhs, scratch);
    fill(0, image);
    operator.addTo(1, scratch, image);
    this.cholesky.solve(image);
    operator.addTransposeTo(-1, image, rhs);
    multiplyEntries(inverse, rhs, rhs);
  }

  private reshape(shape: Float64Array): void {
    if (this.shape?.every((entry, j) => Math.abs(entry - shape[j]) <= 4 * Number.EPSILON * entry)) return;
    this.shape = shape;
    this.pending = isAll(shape, 1) ? this.stacked : this.scaleColumns(shape);
  }

  private scaleColumns(shape: Float64Array): DenseMatrix {
    const { rows, cols, values } = this.stacked;
    const scaled = (this.scaled ??= denseIn(this.arena, rows, cols));
    for (let j = 0, at = 0; j < cols; j++) {
      const scale = 1 / Math.sqrt(shape[j]);
      for (const end = at + rows; at < end; at++) scaled.values[at] = scale * values[at];
    }
    return scaled;
  }
}

function stack({ penalty, objective }: Hessian, rows: number, arena: Arena): DenseMatrix {
  const terms = [...penalty.general, ...objective.general];
  if (terms.length === 1) return residentDense(terms[0].map, arena);
  const stacked = denseIn(arena, rows, penalty.size);
  let first = 0;
  for (const { map } of terms) {
    forEachEntry(map, (i, j, value) => (stacked.values[first + i + j * rows] = value));
    first += map.rows;
  }
  return stacked;
}
