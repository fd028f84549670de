import { countFrom, listNonzeros, takeDoubtful } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { scatter } from "../../linalg/subsets";
import { axpy, combine, dot, multiplyEntries, scaleInto, squareRoots } from "../../linalg/vector";
import { sumOver } from "../../model/ranks";
import type { Design } from "./design";
import { RowFunction } from "./losses";
import { Optimality } from "./optimality";
import type { LassoProblem } from "./problem";

/** What is known of A'r at the last residual r. It depends on the matrix alone, so it outlives a run. */
export interface KnownProducts {
  residual: Float64Array;
  /** Each is a_j'r to within its doubt. */
  products: Float64Array;
  doubt: Float64Array;
  norms: Float64Array;
  squaredNorms: Float64Array;
}

/**
 * Checks optimality over all columns while reading as few as it can. If the new residual is θ·r + e, then a column's
 * product with it is θ times the old one, give or take ‖a_j‖·‖e‖. Only a column whose entry might move is read again.
 */
export class FullGradient {
  /** Ax + offset, the rows' function there, and its gradient r, which for least squares is the residual. */
  readonly rows: Float64Array;
  rowValue = NaN;
  readonly residual: Float64Array;
  readonly rowFunction: RowFunction;
  /** The slope of the ridge and the linear costs. */
  readonly ownSlope: Float64Array;
  /** Of everything but the shrinkage. Exact wherever the excess is not negative, and on the columns asked for. */
  readonly gradient: Float64Array;
  readonly optimality: Optimality;
  readonly known: KnownProducts;
  private readonly columns: Int32Array;
  private readonly work: Float64Array;
  private readonly change: Float64Array;

  constructor(
    private readonly problem: LassoProblem,
    private readonly design: Design,
    private readonly x: Float64Array,
    private readonly arena: Arena,
    memory: { arena: Arena; products: KnownProducts | undefined },
  ) {
    const { rows, cols } = design;
    [this.residual, this.change] = [arena.vector(rows), arena.vector(rows)];
    this.rows = arena.vector(rows);
    this.rowFunction = new RowFunction(problem.losses, problem.ranks, arena);
    [this.gradient, this.ownSlope, this.work] = [arena.vector(cols), arena.vector(cols), arena.vector(cols)];
    this.columns = arena.indices(cols);
    this.optimality = new Optimality(problem.shrinkage, arena);
    this.known = memory.products ??= this.firstPass(memory.arena);
  }

  /** Call whenever x has changed. `wanted` is not zero for the columns that need an exact gradient in any case. */
  update(wanted: Uint8Array): void {
    const { products, doubt } = this.known;
    const { excess } = this.optimality;
    this.computeResidual();
    this.carryOver();
    this.measure();
    const doubtful = this.columns.subarray(0, takeDoubtful(doubt, wanted, excess, this.columns));
    if (doubtful.length === 0) return;
    this.design.dots(doubtful, this.residual, this.work);
    scatter(this.work, doubtful, products);
    this.measure();
  }

  private firstPass(arena: Arena): KnownProducts {
    const { cols } = this.design;
    const [products, doubt, squaredNorms] = [arena.vector(cols), arena.vector(cols), arena.vector(cols)];
    this.computeResidual();
    countFrom(0, this.columns);
    this.design.dots(this.columns, this.residual, products, squaredNorms);
    const norms = arena.vector(cols);
    squareRoots(squaredNorms, norms);
    return { residual: arena.copy(this.residual), products, doubt, norms, squaredNorms };
  }

  private computeResidual(): void {
    const { x, columns, work } = this;
    const count = listNonzeros(x, columns, work);
    scaleInto(1, this.arena.adopt(this.problem.offset), this.rows);
    this.design.addColumns(columns.subarray(0, count), work, this.rows);
    this.rowValue = this.rowFunction.value(this.rows);
    this.rowFunction.slopes(this.rows, this.residual);
  }

  private carryOver(): void {
    const { residual, change } = this;
    const { products, doubt, norms } = this.known;
    scaleInto(1, this.known.residual, change);
    scaleInto(1, residual, this.known.residual);
    const withChange = (rows: Float64Array): number => sumOver(this.problem.ranks, dot(change, rows));
    const share = withChange(residual) / withChange(change) || 0;
    combine(1, residual, -share, change, change);
    scaleInto(share, products, products);
    combine(Math.abs(share), doubt, Math.sqrt(withChange(change)), norms, doubt);
  }

  private measure(): void {
    const { x, gradient, ownSlope, arena } = this;
    const { ridge, centre, linear } = this.problem;
    const { products, doubt } = this.known;
    combine(1, x, -1, arena.adopt(centre), ownSlope);
    multiplyEntries(arena.adopt(ridge), ownSlope, ownSlope);
    axpy(1, arena.adopt(linear), ownSlope);
    combine(1, ownSlope, 1, products, gradient);
    this.optimality.measure(x, gradient, doubt);
  }
}
