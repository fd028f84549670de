import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { dot, fill, normInf, scaleInto } from "../../linalg/vector";
import { forEachEntry, identity, type Matrix } from "../../model/matrix";
import type { AtomCall } from "../../model/problem";
import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import type { Combination } from "../cone-form";
import type { ConvexFunction, FunctionTraits, Recession, Smoothness } from "../convex-function";
import { diagonalOf, eigenvalueRange, isDiagonal } from "../quadratic/eigenvalue-range";
import { squareRoot } from "../quadratic/square-root";
import { ShiftedFactor } from "../quadratic/shifted-factor";

/** Curvature below this fraction of the diagonal counts as none along a ray. */
const FLAT = 1e-11;

/** The reader has checked that P is positive semidefinite. */
export const quadForm: Atom = {
  name: "quad_form",
  summary: "A convex quadratic form.",
  formula: "e'Pe, for a symmetric positive semidefinite P",
  parameters: [
    ANY_EXPRESSION,
    { name: "P", description: "A constant, symmetric, positive semidefinite matrix.", constant: "matrix" },
  ],
  takes: "matrix",
  ...LIKE_A_NORM,
  /** Its gradient 2Pe has the sign of e only if no entry of P is negative. */
  monotonicity(call, signs, index) {
    const { matrix } = call;
    const hasNegatives = matrix !== undefined && matrix.kind !== "identity" && matrix.values.some((entry) => entry < 0);
    return hasNegatives ? "neither" : LIKE_A_NORM.monotonicity(call, signs, index);
  },
  value(call, { values }) {
    let total = 0;
    forEachEntry(matrixOf(call, values.length), (i, j, entry) => (total += values[i] * entry * values[j]));
    return total;
  },
  coneForm(form, call, { entries }) {
    const root = squareRoot(matrixOf(call, entries.length));
    const rows = Array.from({ length: root.rows }, (): Combination[number][] => []);
    forEachEntry(root, (i, j, value) => rows[i].push([entries[j], value]));
    return form.squares(rows);
  },
  term: {
    create({ function: call, weight }, [rows = 1, cols = 1], arena) {
      const matrix = matrixOf(call, rows * cols);
      return isDiagonal(matrix) ? new DiagonalQuadForm(matrix, weight, arena) : new QuadForm(matrix, weight, arena);
    },
    isSmooth: true,
    isPiecewiseQuadratic: true,
    isCoercive: true,
    far: () => ({ kind: "curved" }),
    degree: 2,
    quadratic: matrixOf,
  },
};

function matrixOf({ matrix }: AtomCall, size: number): Matrix {
  return matrix ?? identity(size);
}

class QuadForm implements ConvexFunction, Smoothness {
  readonly size: number;
  readonly smooth: Smoothness = this;
  readonly quadratic = true;
  protected readonly diagonal: Float64Array;
  private readonly operator: Operator;
  private readonly work: Float64Array;
  private readonly shift: Float64Array;
  /** Costly, and most runs need only the gradient, so these wait for their first use. */
  private range: { least: number; greatest: number } | undefined;
  private factor: ShiftedFactor | undefined;
  private factoredFor: number | "recession" | undefined;

  constructor(
    private readonly matrix: Matrix,
    protected readonly weight: number,
    private readonly arena: Arena,
  ) {
    this.size = matrix.rows;
    this.diagonal = diagonalOf(matrix);
    this.operator = createOperator(matrix, arena);
    this.work = arena.vector(this.size);
    this.shift = arena.vector(this.size);
  }

  get traits(): FunctionTraits {
    return { errorBound: "none", strictlyConvex: this.strongConvexity() > 0 };
  }

  value(point: Float64Array): number {
    this.gradient(point, this.work);
    return dot(point, this.work) / 2;
  }

  /** (P + I/c) u = v/c, with c = 2 · weight · step. The factor is kept until the step changes. */
  prox(point: Float64Array, step: number, out: Float64Array): void {
    const shift = 1 / (2 * this.weight * step);
    if (this.factoredFor !== step) this.shift.fill(shift);
    scaleInto(shift, point, out);
    this.factorFor(step).solve(out);
  }

  /**
   * The slope is finite only on the null space of P. With D its diagonal, (P + δD)⁻¹P keeps the part of a direction
   * that is off that space, however the rows are scaled. A second pass removes what rounding let through the first.
   */
  recession(direction: Float64Array): Recession {
    if (this.factoredFor !== "recession") this.shift.set(this.diagonal.map((entry) => (entry > 0 ? FLAT * entry : 1)));
    const factor = this.factorFor("recession");
    this.work.set(direction);
    for (let pass = 0; pass < 2; pass++) factor.removeNullPart(this.work);
    return { slope: 0, offDomain: normInf(this.work) };
  }

  gradient(point: Float64Array, out: Float64Array): void {
    fill(0, out);
    this.operator.addTo(2 * this.weight, point, out);
  }

  hessianTimes(_point: Float64Array, direction: Float64Array, out: Float64Array): void {
    this.gradient(direction, out);
  }

  lipschitz(): number {
    return 2 * this.weight * (this.range ??= eigenvalueRange(this.matrix)).greatest;
  }

  strongConvexity(): number {
    return 2 * this.weight * (this.range ??= eigenvalueRange(this.matrix)).least;
  }

  private factorFor(purpose: number | "recession"): ShiftedFactor {
    this.factor ??= new ShiftedFactor(this.matrix, this.arena);
    if (this.factoredFor !== purpose) this.factor.factor(this.shift);
    this.factoredFor = purpose;
    return this.factor;
  }
}

class DiagonalQuadForm extends QuadForm {
  override prox(point: Float64Array, step: number, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = point[i] / (1 + 2 * this.weight * this.diagonal[i] * step);
  }

  proxEntrywise(point: Float64Array, steps: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = point[i] / (1 + 2 * this.weight * this.diagonal[i] * steps[i]);
  }

  override recession(direction: Float64Array): Recession {
    let offDomain = 0;
    for (let i = 0; i < this.size; i++)
      if (this.diagonal[i] > 0) offDomain = Math.max(offDomain, Math.abs(direction[i]));
    return { slope: 0, offDomain };
  }
}
