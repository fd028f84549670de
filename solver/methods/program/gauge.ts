import { address } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { addAbs, axpy, combine, dot, fill, multiplyEntries, norm1, scaleInto } from "../../linalg/vector";
import type { Residuals } from "../../model/report";
import { ROUNDING } from "../../verify/rounding";
import type { Point } from "../../reduce/program";
import type { EntryVector, ScaledProgram } from "../../reduce/scaling/scaled-program";

/**
 * Measures a point cheaply, in the scaled program. It steers the iterations; only the verifier can end them. Each
 * floor is 1 in the original or the scaled units, whichever is less.
 */
export class Gauge implements Residuals {
  primal = Infinity;
  dual = Infinity;
  gap = Infinity;
  /** What the gap is measured against, in the scaled units. */
  gapScale = 1;
  /** In the original units. */
  objective = NaN;
  /** The objective is so small a difference of large sums that their rounding could hide a slope. */
  isBlurred = false;
  /** (x, Ax) */
  readonly values: EntryVector;
  /** Px + c − [I, A']·dual */
  readonly stationarity: Float64Array;
  /** For an entry in a cone, its value at a point of the cone that is taken to be near. The interior method keeps these; the rest are NaN. */
  readonly inCones: Float64Array | undefined;
  /** The same two sums with every term's magnitude. */
  private readonly sizes: EntryVector;
  private readonly slopeSizes: Float64Array;
  private readonly duals: EntryVector;
  private readonly sums: Float64Array;

  constructor(private readonly program: ScaledProgram) {
    [this.values, this.sizes, this.duals] = [program.createVector(), program.createVector(), program.createVector()];
    [this.stationarity, this.slopeSizes] = [program.createVector().variables, program.createVector().variables];
    this.sums = program.createScratch(2);
    if (program.cones.length > 0) fill(NaN, (this.inCones = program.createVector().all));
  }

  get worst(): number {
    return Math.max(this.primal, this.dual, this.gap);
  }

  /** Sets only `values` and `stationarity`, at half the cost of `measure`. */
  evaluate({ x, dual }: Point): void {
    const { linear, hessianOperator, matrixOperator } = this.program;
    const { values, stationarity, duals } = this;
    scaleInto(1, x, values.variables);
    scaleInto(1, dual, duals.all);
    fill(0, values.rows);
    matrixOperator.addTo(1, x, values.rows);
    combine(1, linear, -1, duals.variables, stationarity);
    hessianOperator.addTransposeTo(1, x, stationarity);
    matrixOperator.addTransposeTo(-1, duals.rows, stationarity);
  }

  measure({ x, dual }: Point): void {
    const { linear, constant, objectiveUnit, hessianOperator, matrixOperator } = this.program;
    const { values, sizes, stationarity, slopeSizes, duals } = this;
    scaleInto(1, x, values.variables);
    scaleInto(1, dual, duals.all);
    fill(0, values.rows);
    fill(0, sizes.rows);
    matrixOperator.addWithAbsTo(1, x, values.rows, sizes.rows);

    fill(0, stationarity);
    fill(0, slopeSizes);
    hessianOperator.addTransposeWithAbsTo(1, x, stationarity, slopeSizes);
    const objective = 0.5 * dot(x, stationarity) + dot(x, linear);
    axpy(1, linear, stationarity);
    addAbs(1, linear, slopeSizes);
    matrixOperator.addTransposeWithAbsTo(-1, duals.rows, stationarity, slopeSizes);
    axpy(-1, duals.variables, stationarity);

    // A gap at the rounding level of those sums must still read as small.
    const blur = Math.sqrt(ROUNDING) * this.measureSlopes(x);
    const gap = Math.abs(this.measureEntries()) + Math.abs(dot(x, stationarity));
    const magnitude = Math.min(Math.abs(objective), Math.abs(objective + constant)) + Math.min(1, 1 / objectiveUnit);
    this.gapScale = magnitude + blur;
    this.gap = gap / this.gapScale;
    this.isBlurred = blur > magnitude;
    this.objective = (objective + constant) * objectiveUnit;
  }

  /** Sets the dual residual, and returns the size of x'·stationarity before any cancellation. */
  private measureSlopes(x: Float64Array): number {
    const { slopeSizes } = this;
    const { objectiveUnit, units } = this.program;
    this.dual = kernels().worstSlope(
      x.length,
      address(this.stationarity),
      address(slopeSizes),
      address(units.all),
      objectiveUnit,
    );
    multiplyEntries(x, slopeSizes, slopeSizes);
    return norm1(slopeSizes);
  }

  /** Sets the primal residual, and returns Σ dual · (value − the bound that it pushes against). */
  private measureEntries(): number {
    const { lower, upper, units, entries } = this.program;
    const { values, sizes, duals, inCones, sums } = this;
    kernels().gaugeEntries(
      entries,
      address(values.all),
      address(sizes.all),
      address(units.all),
      address(lower),
      address(upper),
      inCones ? address(inCones) : 0,
      address(duals.all),
      address(sums),
    );
    this.primal = sums[0];
    return sums[1];
  }
}
