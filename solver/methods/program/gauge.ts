import { addAbs, axpy, dot, fill, scaleInto } from "../../linalg/vector";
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
  /** In the original units. */
  objective = NaN;
  /** The objective is so small a difference of large sums that their rounding could hide a slope. */
  isBlurred = false;
  /** (x, Ax) */
  readonly values: EntryVector;
  /** Px + c − [I, A']·dual */
  readonly stationarity: Float64Array;
  /** For an entry in a cone, its value at a point of the cone that is taken to be near. The interior method keeps these. */
  readonly inCones: Float64Array;
  /** The same two sums with every term's magnitude. */
  private readonly sizes: EntryVector;
  private readonly slopeSizes: Float64Array;
  private readonly duals: EntryVector;

  constructor(private readonly program: ScaledProgram) {
    [this.values, this.sizes, this.duals] = [program.createVector(), program.createVector(), program.createVector()];
    [this.stationarity, this.slopeSizes] = [program.createVector().variables, program.createVector().variables];
    this.inCones = new Float64Array(program.cones.length > 0 ? program.entries : 0);
  }

  get worst(): number {
    return Math.max(this.primal, this.dual, this.gap);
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
    const gap = Math.abs(this.measureEntries(dual)) + Math.abs(dot(x, stationarity));
    const magnitude = Math.min(Math.abs(objective), Math.abs(objective + constant)) + Math.min(1, 1 / objectiveUnit);
    this.gap = gap / (magnitude + blur);
    this.isBlurred = blur > magnitude;
    this.objective = (objective + constant) * objectiveUnit;
  }

  /** Sets the dual residual, and returns the size of x'·stationarity before any cancellation. */
  private measureSlopes(x: Float64Array): number {
    const { stationarity, slopeSizes } = this;
    const { objectiveUnit } = this.program;
    const units = this.program.units.all;
    let worst = 0;
    let uncancelled = 0;
    for (let j = 0; j < x.length; j++) {
      worst = Math.max(worst, Math.abs(stationarity[j]) / (slopeSizes[j] + Math.min(1, units[j] / objectiveUnit)));
      uncancelled += Math.abs(x[j]) * slopeSizes[j];
    }
    this.dual = worst;
    return uncancelled;
  }

  /** Sets the primal residual, and returns Σ dual · (value − the bound that it pushes against). */
  private measureEntries(dual: Float64Array): number {
    const { lower, upper, isInCone } = this.program;
    const [values, sizes, units] = [this.values.all, this.sizes.all, this.program.units.all];
    let worst = 0;
    let complementarity = 0;
    for (let k = 0; k < values.length; k++) {
      const value = values[k];
      if (isInCone[k] || !(value >= lower[k] && value <= upper[k])) {
        const nearest = isInCone[k] ? this.inCones[k] : value < lower[k] ? lower[k] : upper[k];
        worst = Math.max(worst, Math.abs(value - nearest) / (Math.min(1, 1 / units[k]) + Math.abs(nearest) + sizes[k]));
      }
      const bound = isInCone[k] || dual[k] > 0 ? lower[k] : upper[k];
      if (Number.isFinite(bound)) complementarity += dual[k] * (value - bound);
    }
    this.primal = worst;
    return complementarity;
  }
}
