import { type Arena, withArena } from "../../linalg/heap";
import { axpy, clamp, combine, divideEntries, multiplyEntries, scaleInto } from "../../linalg/vector";
import { createCone } from "../../cones/create-set";
import { coneSize } from "../../model/cone";
import { Anderson } from "../../methods/splitting/anderson";
import { planIterative } from "../../systems/iterative";
import { matrixOf, planProgram, ProgramSystem } from "../../methods/program/program-system";
import type { Point } from "../../reduce/program";
import { type EntryVector, ScaledProgram } from "../../reduce/scaling/scaled-program";
import { type Effort, withEffort } from "./auxiliary";
import { entriesAt, type System } from "./system";

const UNBOUNDED_WEIGHT = 1e-6;
const ANDERSON_MEMORY = 10;
/** Of one eigendecomposition, over the cube of the order. */
const EIGEN_FLOPS = 5;

/**
 * Alternating projections between the subspace of all (x, Ax) and the set of bounds and cones, for what an LP cannot
 * state or a factorisation cannot hold. They tend to a common point if there is one. Otherwise they tend to the nearest
 * pair, whose difference is a Farkas certificate. The judge gets x, and that difference as the dual.
 */
export function alternateProjections<Answer>(
  system: System,
  start: Float64Array,
  effort: Effort,
  judge: (point: Point) => Answer | undefined,
): Answer | undefined {
  const search = (arena: Arena): Answer | undefined => {
    const program = new ScaledProgram(system, arena);
    const plan = planProgram(program);
    const kkt = new ProgramSystem(
      program,
      plan && plan.cost.factor <= effort.flops / 2 ? plan : planIterative(matrixOf(program)),
      arena,
    );
    const projections = new Projections(system, program, kkt, arena);
    projections.begin(start);
    const coneFlops = system.cones.reduce((total, { cone }) => total + EIGEN_FLOPS * coneSize(cone) ** 1.5, 0);
    for (let count = 1, nextLook = 1; count <= effort.steps; count++) {
      if (effort.interrupted() || kkt.spent + count * coneFlops > effort.flops) break;
      projections.step();
      if (count < nextLook) continue;
      nextLook *= 2;
      const answer = judge(projections.point());
      if (answer !== undefined) return answer;
    }
    return undefined;
  };
  return withEffort(effort, () => withArena(search));
}

class Projections {
  private readonly weights: EntryVector;
  private readonly state: EntryVector;
  private readonly onSubspace: EntryVector;
  private readonly inSet: EntryVector;
  private readonly shifted: Float64Array;
  private readonly coneSteps: (() => void)[];
  private readonly anderson: Anderson;

  constructor(
    private readonly system: System,
    private readonly program: ScaledProgram,
    private readonly kkt: ProgramSystem,
    arena: Arena,
  ) {
    [this.weights, this.state, this.onSubspace, this.inSet] = Array.from({ length: 4 }, () => program.createVector());
    this.shifted = arena.vector(program.entries);
    this.anderson = new Anderson(program.entries, ANDERSON_MEMORY, arena);
    const { lower, upper, units } = program;
    lower.forEach(
      (low, k) => (this.weights.all[k] = low === -Infinity && upper[k] === Infinity ? UNBOUNDED_WEIGHT : 1),
    );
    // A cone's projection is in the original units, so the weights undo the scaling within it.
    this.coneSteps = system.cones.map(({ first, cone }) => {
      const part = (vector: Float64Array): Float64Array => vector.subarray(first, first + coneSize(cone));
      const [ownUnits, corner, input, output] = [units.all, lower, this.shifted, this.inSet.all].map(part);
      const mean = ownUnits.reduce((sum, unit) => sum + unit, 0) / ownUnits.length;
      part(this.weights.all).set(ownUnits.map((unit) => (unit / mean) ** 2));
      const set = createCone(cone, arena);
      return () => {
        set.project(input);
        divideEntries(input, ownUnits, output);
        axpy(1, corner, output);
      };
    });
  }

  begin(x: Float64Array): void {
    const { all } = this.state;
    all.set(entriesAt(this.system.matrix, x).values);
    divideEntries(all, this.program.units.all, all);
    this.kkt.setPenalties(this.weights.all);
  }

  step(): void {
    const { weights, state, onSubspace, inSet, shifted } = this;
    const { lower, upper, units } = this.program;
    multiplyEntries(weights.variables, state.variables, onSubspace.variables);
    scaleInto(1, state.rows, onSubspace.rows);
    this.kkt.solve(onSubspace.all);
    divideEntries(onSubspace.rows, weights.rows, onSubspace.rows);
    axpy(1, state.rows, onSubspace.rows);

    clamp(onSubspace.all, lower, upper, inSet.all);
    combine(1, onSubspace.all, -1, lower, shifted);
    multiplyEntries(shifted, units.all, shifted);
    for (const project of this.coneSteps) project();
    this.anderson.advance(state.all, inSet.all);
  }

  point(): Point {
    const { weights, onSubspace, inSet } = this;
    const units = this.program.units.all;
    return {
      x: inSet.variables.map((value, j) => value * units[j]),
      dual: inSet.all.map((value, k) => (weights.all[k] * (value - onSubspace.all[k])) / units[k]),
    };
  }
}
