import { createPartsOperator } from "../../linalg/affine-operator";
import { withArena } from "../../linalg/heap";
import { norm1 } from "../../linalg/vector";
import { forEachEntry, type SparseMatrix } from "../../model/matrix";
import type { Problem } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import { createFunction, traitsOf, typicalWeight } from "../../atoms/terms";
import { equilibrate } from "../../reduce/scaling/equilibrate";
import { addTerm } from "../../reduce/conic-form/term-writer";
import type { Mirrors } from "../../reduce/conic-form/mirrors";
import { coneMask } from "../../reduce/program";
import { type Effort, solveAuxiliary } from "./auxiliary";
import { LEAK } from "./cone-membership";
import { reduceToFaces } from "./faces";
import { sharpen, trimmings } from "./null-space";
import { recessionProblem, slopeTerm } from "./recession-problem";
import { draftSystem, entriesAt, meets, programOf, type System, systemOf } from "./system";

/** A slope below this share of the terms that make it up could be an accident of how the data was rounded. */
const LEAST_DESCENT = 1e-9;
/** A row that a rough direction keeps this close to its bound, beside its terms, is taken to lie on it. */
const NEARLY_ACTIVE = 1e-6;

/** Looks for a direction along which every constraint stays met and the objective falls without end. */
export class RaySearch {
  /** True once a program that states the directions has found none. */
  isRuledOut = false;
  private readonly recession: Problem;
  private readonly system: System;
  private readonly units: Float64Array;
  private readonly mirrors: Mirrors;

  constructor(problem: Problem) {
    this.recession = recessionProblem(problem);
    const draft = draftSystem(this.recession);
    this.system = reduceToFaces(systemOf(draft));
    this.mirrors = draft.mirrors;
    this.units = equilibrate(this.system).units;
  }

  /** `drift` is where the iterates are heading. It is all there is to go on while the program costs too much. */
  find(drift: Float64Array, effort: Effort): Float64Array | undefined {
    const ray = this.minimiseSlope(effort);
    this.mirrors.foldPoint(drift);
    return ray ?? this.tidy(drift, effort);
  }

  /** Over the directions in a box. */
  private minimiseSlope(effort: Effort): Float64Array | undefined {
    const { recession, units } = this;
    const size = recession.objective.linear.length;
    const draft = draftSystem(recession);
    for (const slope of recession.objective.terms.map(slopeTerm)) if (slope) addTerm(draft.builder, slope, recession);
    // A semidefinite variable is held by its trace, since bounds on its entries would rule out the small Schur complement.
    const isBoxed = new Uint8Array(size).fill(1);
    for (const { cone, offset, lower } of recession.variables) {
      if (cone?.kind !== "semidefinite") continue;
      isBoxed.fill(0, offset, offset + lower.length);
      const row = draft.builder.addRow(-Infinity, cone.order);
      for (let j = offset; j < offset + lower.length; j += cone.order + 1)
        draft.builder.matrix.add(row, j, 1 / units[j]);
    }
    const program = reduceToFaces(programOf(draft));
    for (let j = 0; j < size; j++) {
      if (!isBoxed[j]) continue;
      program.lower[j] = Math.max(program.lower[j], -units[j]);
      program.upper[j] = Math.min(program.upper[j], units[j]);
    }
    let attempts = 0;
    const answer = solveAuxiliary(program, effort, {
      // The first few optimal points differ in their rounding, which is what decides a narrow case.
      optimal: ({ x }) => this.tidy(x.slice(0, size), effort) ?? (++attempts < 4 ? undefined : "none"),
      last: ({ x }) => this.tidy(x.slice(0, size), effort),
    });
    this.isRuledOut = (answer ?? "none") === "none";
    return typeof answer === "string" ? undefined : answer;
  }

  /** Turns a rough direction into a checked ray, if there is one near it. */
  private tidy(rough: Float64Array, { interrupted }: Effort): Float64Array | undefined {
    const { lower, upper } = this.system;
    const inside = rough.map((value, j) => Math.min(Math.max(value, lower[j]), upper[j]));
    for (const trimmed of trimmings(inside, (j) => 1 / this.units[j])) {
      if (!fallsForEver(this.recession, this.unfolded(trimmed))) continue;
      const ray = [trimmed, sharpen(this.activeRows(trimmed), trimmed, interrupted)].findLast((d) => this.isRay(d));
      if (ray) return this.unfolded(ray);
    }
    return undefined;
  }

  private isRay(direction: Float64Array): boolean {
    return (
      meets(this.system, direction, (_k, _bound, size) => LEAK * size) &&
      fallsForEver(this.recession, this.unfolded(direction))
    );
  }

  private unfolded(direction: Float64Array): Float64Array {
    const whole = direction.slice();
    this.mirrors.unfoldPoint(whole);
    return whole;
  }

  /** The rows that the direction violates or only just meets. */
  private activeRows(direction: Float64Array): SparseMatrix {
    const { matrix, lower, upper } = this.system;
    const { values, sizes } = entriesAt(matrix, direction);
    const isInCone = coneMask(this.system);
    const builder = new SparseBuilder();
    forEachEntry(matrix, (i, j, value) => {
      const k = matrix.cols + i;
      const room = isInCone[k] ? Math.abs(values[k]) : Math.min(values[k] - lower[k], upper[k] - values[k]);
      if (room <= NEARLY_ACTIVE * sizes[k]) builder.add(i, j, value);
    });
    return builder.build(matrix.rows, matrix.cols);
  }
}

/** The objective's slope far out is negative, or else it is zero and a term keeps sinking. */
function fallsForEver({ objective, variables }: Problem, direction: Float64Array): boolean {
  let [slope, size, isSinking] = [0, 0, false];
  objective.linear.forEach((cost, j) => {
    slope += cost * direction[j];
    size += Math.abs(cost * direction[j]);
  });
  withArena((arena) => {
    const resident = arena.copy(direction);
    for (const term of objective.terms) {
      const { argument } = term;
      const [speeds, sizes] = [arena.vector(argument.constant.length), arena.vector(argument.constant.length)];
      createPartsOperator(argument.parts, speeds.length, variables, arena).addWithAbsTo(1, resident, speeds, sizes);
      if (traitsOf(term).far(term.function).kind === "sinking") {
        isSinking ||= speeds.some((speed, i) => Math.abs(speed) > LEAST_DESCENT * sizes[i]);
      } else {
        const own = createFunction(term, argument.shape, arena).recession(speeds).slope;
        slope += own;
        // A slope below zero, as a maximum may have, could be what rounding left of much larger speeds.
        size += own >= 0 ? own : typicalWeight(term) * norm1(sizes);
      }
    }
  });
  return slope < -LEAST_DESCENT * size || (isSinking && slope <= LEAK * size);
}
