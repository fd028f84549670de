import type { Arena } from "../../linalg/heap";
import { divideEntries, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { ScaledProgram } from "../../reduce/scaling/scaled-program";
import { planFactorisation } from "../../systems/choose";
import type { LinearSystem, SystemPlan } from "../../systems/linear-system";
import type { OrderingMemory } from "../../systems/sparse";
import type { SystemMatrix } from "../../systems/system-matrix";
import { FLOPS_PER_ENTRY } from "../splitting/loop";

/** A row with this penalty is as good as absent, and a variable with its inverse is as good as fixed. */
export const NO_PENALTY = 1e-40;

/**
 * Every step of every phase minimises the objective plus a penalty r_k/2 · (distance to a target)² on each entry:
 *
 *     [ P + diag(r_x)   A'             ] [ x ]
 *     [ A               −diag(1 / r_A) ] [ ν ]  =  rhs
 */
export function matrixOf(program: ScaledProgram): SystemMatrix {
  const { variables, rows } = program.createVector();
  const { hessian, matrix } = program;
  return {
    diagonal: variables,
    forms: hessian.values.length > 0 ? [{ offset: 0, scale: 1, map: hessian }] : [],
    groups: [{ parts: [{ offset: 0, scale: 1, map: matrix }], weights: rows }],
  };
}

/** A factorisation that stays accurate under the extreme penalties of polishing and finishing, if one fits. */
export function planProgram(program: ScaledProgram, orderings?: OrderingMemory): SystemPlan | undefined {
  return planFactorisation(matrixOf(program), { factorisations: 1, solves: 1, keepsRows: true, orderings });
}

/** Of one solve with the vector operations around it. */
export function stepCost({ cost, matrix }: SystemPlan): number {
  return cost.solve + FLOPS_PER_ENTRY * (matrix.diagonal.length + matrix.groups[0].weights.length);
}

/** A system of `matrixOf`, with one vector of penalties for all entries. */
export class ProgramSystem {
  readonly size: number;
  private readonly system: LinearSystem;
  private solves = 0;
  /** Counts the times that the factor may have been replaced. */
  factorisations = 0;

  constructor(
    private readonly program: ScaledProgram,
    readonly plan: SystemPlan,
    arena: Arena,
  ) {
    this.size = program.entries;
    this.system = plan.create(arena);
  }

  get spent(): number {
    return this.system.spent + this.solves * (stepCost(this.plan) - this.plan.cost.solve);
  }

  setPenalties(penalties: Float64Array): void {
    this.factorisations++;
    this.writePenalties(penalties);
    this.system.factor();
  }

  /** For `multiply` alone: the factor stays as it is. */
  writePenalties(penalties: Float64Array): void {
    const { diagonal, groups } = this.plan.matrix;
    scaleInto(1, penalties.subarray(0, diagonal.length), diagonal);
    scaleInto(1, penalties.subarray(diagonal.length), groups[0].weights);
  }

  solve(rhsInPlace: Float64Array): void {
    this.solves++;
    this.system.solveWithRows(rhsInPlace);
  }

  multiply(vector: Float64Array, out: Float64Array): void {
    const { size, hessianOperator, matrixOperator } = this.program;
    const { diagonal, groups } = this.plan.matrix;
    const [x, rows, top, bottom] = [
      vector.subarray(0, size),
      vector.subarray(size),
      out.subarray(0, size),
      out.subarray(size),
    ];
    multiplyEntries(diagonal, x, top);
    hessianOperator.addTransposeTo(1, x, top);
    matrixOperator.addTransposeTo(1, rows, top);
    divideEntries(rows, groups[0].weights, bottom);
    scaleInto(-1, bottom, bottom);
    matrixOperator.addTo(1, x, bottom);
  }
}
