import { hasDomain } from "../../atoms/atoms";
import { dense, forEachEntry } from "../../model/matrix";
import {
  type Affine,
  type Constraint,
  declaredVariables,
  flatSize,
  type Problem,
  sizeOf,
  type Term,
  type Variable,
} from "../../model/problem";
import { AffineSum } from "./affine-sum";
import { FormRecorder, type Requirement } from "./form-recorder";
import { squaredHinges } from "./squared-hinges";
import { isFarOff, type ModelUnits } from "./units";
import { findUses, UNREAD, type Uses } from "./uses";
import { asBall, asTerm, type Ball, type Call } from "./whole-terms";
import { confineUnread, writeResults } from "./write-results";

/** How a problem that has no defined variables came from one that has. */
export interface Origin {
  problem: Problem;
  /** For each added constraint, a row of the user's constraint that needs it, or `WHOLE_MODEL`. */
  servedRows: number[];
  balls: Ball[];
  /** Each list of units that a cone depends on: whose it is, which of that function's lists, and what it held. */
  unitsUsed: { variable: number; index: number; used?: Float64Array; isTerm?: boolean }[];
}

export interface EpigraphOptions {
  units?: ModelUnits;
  /** Otherwise what has a cheap prox becomes a term. */
  isAllCones?: boolean;
}

/** The declared variables and the user's rows keep their places, and all that is added follows them. */
export interface RewrittenProblem extends Problem {
  origin?: Origin;
}

/**
 * Replaces each defined variable by a bound on it: from above if its function is convex, and from below if concave.
 * By the rules of composition the optimum stays the same.
 */
export function epigraphs(problem: Problem, options: EpigraphOptions = {}): RewrittenProblem {
  return problem.variables.some(({ definition }) => definition) ? new Rewriter(problem, options).finish() : problem;
}

export function writtenProblem(problem: RewrittenProblem): Problem {
  return problem.origin?.problem ?? problem;
}

class Rewriter {
  private readonly variables: Variable[];
  private readonly terms: Term[];
  private readonly balls: Ball[] = [];
  private readonly unitsUsed: Origin["unitsUsed"] = [];
  private readonly added: { constraint: Omit<Constraint, "offset">; servedRow: number }[] = [];
  /** What stands for each defined variable. One that has become a term has nothing. */
  private readonly values = new Map<number, Affine>();
  /** Scalars that the objective gains. */
  private readonly summands: Affine[] = [];
  private readonly constraintOfRow: Constraint[];

  constructor(
    private readonly problem: Problem,
    private readonly options: EpigraphOptions,
  ) {
    this.variables = declaredVariables(problem);
    this.terms = [...problem.objective.terms];
    this.constraintOfRow = problem.constraints.flatMap((constraint) => Array.from(constraint.lower, () => constraint));
    const found = findUses(problem);
    const folded = options.isAllCones ? undefined : squaredHinges(problem, found);
    problem.variables.forEach(({ definition: written, range }, index) => {
      const definition = folded?.has(index) ? folded.get(index) : written;
      const uses = found.get(index);
      if (!definition || !uses) return;
      const call = { ...definition, arguments: definition.arguments.map((each) => this.resolve(each)), range };
      const isWhole = !options.isAllCones && this.keepWhole(index, call, uses);
      if (!isWhole || uses.readers.includes(UNREAD)) this.writeRows(index, call, uses, isWhole);
    });
  }

  finish(): RewrittenProblem {
    const { problem, variables, terms, balls, unitsUsed } = this;
    const ballRows = new Set(balls.map(({ row }) => row));
    const constraints = problem.constraints.map((constraint) =>
      ballRows.has(constraint.offset) ? emptied(constraint) : this.resolveRows(constraint),
    );
    // Like cones can be stacked only where they are neighbours.
    const kindOf = ({ constraint }: Rewriter["added"][number]): string => JSON.stringify(constraint.cone ?? "");
    const added = this.added.map((each) => ({ ...each, kind: kindOf(each) }));
    added.sort((a, b) => (a.kind < b.kind ? -1 : Number(a.kind > b.kind)));
    for (const { constraint } of added) constraints.push({ ...constraint, offset: flatSize(constraints) });

    const linear = new Float64Array(flatSize(variables));
    linear.set(problem.objective.linear.subarray(0, flatSize(declaredVariables(problem))));
    let { constant } = problem.objective;
    for (const summand of this.summands) {
      constant += summand.constant[0];
      for (const { variable, scale, map } of summand.parts)
        forEachEntry(map, (_i, j, value) => (linear[variables[variable].offset + j] += scale * value));
    }
    const origin = { problem, servedRows: added.map(({ servedRow }) => servedRow), balls, unitsUsed };
    return { ...problem, variables, constraints, objective: { ...problem.objective, linear, constant, terms }, origin };
  }

  private keepWhole(index: number, call: Call, uses: Uses): boolean {
    const whole = asTerm(call, uses);
    // A term such as a logarithm has no units. If it has turned out to need some, it gets them as cones.
    if (whole && hasDomain(whole.term.function)) {
      const argument = call.arguments.findIndex(({ parts }) => parts.length > 0);
      if (isFarOff(undefined, this.options.units?.get(index)?.[argument])) return false;
      this.unitsUsed.push({ variable: index, index: argument, isTerm: true });
    }
    const ball = asBall(call, uses, uses.readers[0] >= 0 ? this.constraintOfRow[uses.readers[0]] : undefined);
    if (whole?.rest) this.summands.push(whole.rest);
    if (ball) this.balls.push(ball);
    const term = (whole ?? ball)?.term;
    if (term) this.terms.push(term);
    return term !== undefined;
  }

  private writeRows(index: number, call: Call, uses: Uses, isWhole: boolean): void {
    const { variables, problem } = this;
    const { name: spelling, shape, offset, range } = problem.variables[index];
    const units = this.options.units?.get(index);
    const recorder = new FormRecorder(call.arguments, variables.length, units);
    confineUnread(recorder, call.function, uses);
    const results = isWhole
      ? Array.from(uses.readers, () => [])
      : writeResults(recorder, call.function, uses, (row) => this.limitOf(row));
    const { value, requirements } = recorder.finish(results, shape);
    this.values.set(index, value);
    for (const k of recorder.asked) this.unitsUsed.push({ variable: index, index: k, used: units?.[k] });

    const name = `${spelling} on line ${range.line}`;
    const [lower, upper] = [Float64Array.from(recorder.lower), Float64Array.from(recorder.upper)];
    if (lower.length > 0)
      variables.push({
        name,
        shape: [lower.length],
        offset: flatSize(variables),
        lower,
        upper,
        symmetric: false,
        range,
      });
    for (const each of requirements)
      this.added.push({ constraint: { name, range, ...rowsOf(each) }, servedRow: uses.servedRow });
    const costs = problem.objective.linear.subarray(offset, offset + sizeOf(shape));
    if (costs.some((cost) => cost !== 0))
      this.summands.push(new AffineSum([]).addImage(1, dense(1, costs.length, costs), value).total());
  }

  private limitOf(row: number): number {
    const constraint = row >= 0 ? this.constraintOfRow.at(row) : undefined;
    if (!constraint) return 0;
    const { lower, upper, offset } = constraint;
    return [upper[row - offset], lower[row - offset]].find(Number.isFinite) ?? 0;
  }

  private isResolved({ parts }: Pick<Affine, "parts">): boolean {
    return parts.every(({ variable }) => !this.problem.variables[variable].definition);
  }

  /** The same expression with what stands for each defined variable in its place. */
  private resolve(affine: Affine): Affine {
    if (this.isResolved(affine)) return affine;
    const sum = new AffineSum(affine.shape, affine.constant.slice());
    for (const part of affine.parts) {
      const value = this.values.get(part.variable);
      if (value) sum.addImage(part.scale, part.map, value);
      else if (!this.problem.variables[part.variable].definition) sum.addPart(part);
    }
    return sum.total();
  }

  private resolveRows(constraint: Constraint): Constraint {
    if (this.isResolved(constraint)) return constraint;
    const { shape, lower, upper } = constraint;
    const { parts, constant } = this.resolve({
      shape,
      parts: constraint.parts,
      constant: new Float64Array(lower.length),
    });
    const shifted = (ends: Float64Array): Float64Array => ends.map((end, i) => end - constant[i]);
    return { ...constraint, parts, lower: shifted(lower), upper: shifted(upper), right: undefined };
  }
}

/** The row of a ball stays, though it says nothing, so that the later rows keep their places. */
function emptied(constraint: Constraint): Constraint {
  const [lower, upper] = [Float64Array.of(-Infinity), Float64Array.of(Infinity)];
  return { ...constraint, parts: [], lower, upper, right: undefined };
}

function rowsOf({ value, lower, upper, cone }: Requirement): Omit<Constraint, "name" | "offset" | "range"> {
  const { shape, parts, constant } = value;
  const shifted = (ends: number[]): Float64Array => constant.map((entry, i) => ends[i] - entry);
  return { shape, parts, lower: shifted(lower), upper: shifted(upper), cone };
}
