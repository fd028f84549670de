import { Cholesky } from "../../linalg/cholesky";
import { ConjugateGradients } from "../../linalg/conjugate-gradients";
import { addOuterGram, denseIn } from "../../linalg/dense";
import type { Arena } from "../../linalg/heap";
import { addProducts, combine, divideEntries, fill, multiplyEntries, scaleInto } from "../../linalg/vector";
import { dense } from "../../model/matrix";
import type { Monitor } from "../monitor/monitor";
import type { Design } from "./design";
import { BLOCKED_SPEEDUP, choleskyCost, type Hessian, type Solver } from "./hessian";

const GATHERED_COLUMNS = 256;
const MAXIMUM_CG_STEPS = 300;
/** What one Newton step of the polish is expected to take. */
const EXPECTED_CG_STEPS = 10;

export function productCostOf(design: Design, columns: Int32Array): number {
  return 2 * design.entriesOf(columns) + design.rows + columns.length;
}

/** A Hessian whose products go through the columns. */
export abstract class ColumnHessian {
  spent = 0;
  protected readonly productCost: number;
  protected readonly image: Float64Array;

  constructor(
    protected readonly design: Design,
    protected readonly columns: Int32Array,
    arena: Arena,
  ) {
    this.productCost = productCostOf(design, columns);
    this.image = arena.vector(design.rows);
  }

  times(vector: Float64Array, out: Float64Array, columns = this.columns): void {
    this.spent += this.productCost;
    fill(0, this.image);
    this.design.addColumns(columns, vector, this.image);
    this.design.dots(columns, this.image, out);
  }

  protected columnsOf(face: Int32Array, arena: Arena): Int32Array {
    return arena.adoptIndices(face.map((position) => this.columns[position]));
  }
}

/** For far more columns than rows: (A'A + S)⁻¹ = S⁻¹ − S⁻¹A'(I + AS⁻¹A')⁻¹AS⁻¹. */
export class WideHessian extends ColumnHessian implements Hessian {
  readonly method = "a Cholesky factor on the side of the rows";

  solver(face: Int32Array, shift: Float64Array, arena: Arena): Solver | undefined {
    const { design, image } = this;
    const columns = this.columnsOf(face, arena);
    const cholesky = this.factor(columns, shift, arena);
    this.spent += this.solverCost(face.length);
    if (!cholesky) return undefined;
    return (rightSide, solution) => {
      this.spent += this.productCost + design.rows ** 2;
      divideEntries(rightSide, shift, solution);
      fill(0, image);
      design.addColumns(columns, solution, image);
      cholesky.solve(image);
      design.dots(columns, image, solution);
      combine(1, rightSide, -1, solution, solution);
      divideEntries(solution, shift, solution);
    };
  }

  solverCost(size: number): number {
    return (size * this.design.rows ** 2) / (2 * BLOCKED_SPEEDUP) + choleskyCost(this.design.rows);
  }

  private factor(columns: Int32Array, shift: Float64Array, arena: Arena): Cholesky | undefined {
    const { rows } = this.design;
    const cholesky = new Cholesky(rows, arena);
    const room = denseIn(arena, rows, GATHERED_COLUMNS).values;
    for (let i = 0; i < rows; i++) cholesky.matrix.values[i + i * rows] = 1;
    for (let first = 0; first < columns.length; first += GATHERED_COLUMNS) {
      const some = columns.subarray(first, first + GATHERED_COLUMNS);
      const panel = dense(rows, some.length, room.subarray(0, rows * some.length));
      this.design.gather(some, 0, panel);
      for (let k = 0; k < some.length; k++) {
        const column = room.subarray(k * rows, (k + 1) * rows);
        scaleInto(1 / Math.sqrt(shift[first + k]), column, column);
      }
      addOuterGram(1, panel, cholesky.matrix);
    }
    return cholesky.factor() ? cholesky : undefined;
  }
}

/** For a sparse working set, or one too large to factor. It is exhausted after `patience` products. */
export class IterativeHessian extends ColumnHessian implements Hessian {
  readonly method = "conjugate gradients";

  constructor(
    design: Design,
    columns: Int32Array,
    private readonly squaredNorms: Float64Array,
    private readonly monitor: Monitor,
    private readonly patience: number,
    arena: Arena,
  ) {
    super(design, columns, arena);
  }

  get isExhausted(): boolean {
    return this.spent > this.patience * this.productCost;
  }

  /** Solves for the unknowns times the roots of the diagonal, so that no column's size decides when to stop. */
  solver(face: Int32Array, shift: Float64Array, arena: Arena): Solver {
    const columns = this.columnsOf(face, arena);
    const [root, unscaled, scaledRightSide] = [1, 2, 3].map(() => arena.vector(face.length));
    for (let k = 0; k < face.length; k++) root[k] = Math.sqrt(this.squaredNorms[columns[k]] + shift[k]);
    const apply = (scaled: Float64Array, out: Float64Array): void => {
      divideEntries(scaled, root, unscaled);
      this.times(unscaled, out, columns);
      addProducts(1, shift, unscaled, out);
      divideEntries(out, root, out);
    };
    const gradients = new ConjugateGradients(face.length, { apply }, arena);
    const interrupted = (): boolean => this.monitor.poll() !== undefined;
    const rule = { tolerance: Number.EPSILON, reduction: 0, maxIterations: MAXIMUM_CG_STEPS, interrupted };
    return (rightSide, solution, reduction) => {
      rule.reduction = reduction;
      divideEntries(rightSide, root, scaledRightSide);
      multiplyEntries(solution, root, solution);
      gradients.solve(scaledRightSide, solution, rule);
      divideEntries(solution, root, solution);
    };
  }

  solverCost(): number {
    return EXPECTED_CG_STEPS * this.productCost;
  }
}
