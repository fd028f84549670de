import type { Arena } from "../../linalg/heap";
import { axpy, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { Matrix } from "../../model/matrix";
import { planFactorisation } from "../../systems/choose";
import { planIterative } from "../../systems/iterative";
import type { LinearSystem } from "../../systems/linear-system";

const USAGE = { factorisations: 5, solves: 100 };
/** Only if no factor fits in memory. */
const ITERATIVE_REDUCTION = 1e-13;

/** Solves with P + S, for a positive semidefinite P and a positive diagonal S. */
export class ShiftedFactor {
  private readonly system: LinearSystem;
  private readonly shift: Float64Array;
  private readonly work: Float64Array;

  constructor(matrix: Matrix, arena: Arena) {
    [this.shift, this.work] = [arena.vector(matrix.rows), arena.vector(matrix.rows)];
    const shifted = { diagonal: this.shift, forms: [{ offset: 0, scale: 1, map: matrix }], groups: [] };
    this.system = (planFactorisation(shifted, USAGE) ?? planIterative(shifted)).create(arena);
  }

  factor(shift: Float64Array): void {
    scaleInto(1, shift, this.shift);
    this.system.factor();
  }

  solve(rightSide: Float64Array): void {
    this.system.solve(rightSide, ITERATIVE_REDUCTION);
  }

  /** v ← (P + S)⁻¹Pv = v − (P + S)⁻¹Sv */
  removeNullPart(vector: Float64Array): void {
    multiplyEntries(this.shift, vector, this.work);
    this.solve(this.work);
    axpy(-1, this.work, vector);
  }
}
