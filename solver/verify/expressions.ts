import { type Domain, isClosed, isOfEntries } from "../atoms/atom";
import { atomOf } from "../atoms/atoms";
import { picksOf } from "../atoms/joint/picks";
import { evaluateAtom } from "../atoms/results";
import { extremeEigenvalues } from "../cones/semidefinite";
import { createPartsOperator } from "../linalg/affine-operator";
import { Cholesky } from "../linalg/cholesky";
import { type Arena, withArena } from "../linalg/heap";
import type { Operator } from "../linalg/operator";
import { addAbs, fill, normInf, scaleInto } from "../linalg/vector";
import type { SourceRange } from "../model/diagnostic";
import { dense, type DenseMatrix } from "../model/matrix";
import {
  type Affine,
  type AtomCall,
  declaredVariables,
  flatSize,
  type Problem,
  sizeOf,
  type Term,
} from "../model/problem";
import { findUses, UNREAD } from "../reduce/epigraphs/uses";

/** An argument that lies outside its function's domain. */
export interface DomainFault {
  name: string;
  range: SourceRange;
  domain: Domain;
  /** The worst entry, or the least eigenvalue. */
  least: number;
  /** Beside the size of what makes it up. */
  amount: number;
}

interface Argument {
  affine: Affine;
  operator: Operator;
  constant: Float64Array;
  value: DenseMatrix;
  /** The absolute sum behind each entry. */
  sizes: Float64Array;
  domain?: Domain;
}

interface Call {
  function: AtomCall;
  name: string;
  range: SourceRange;
  arguments: Argument[];
  /** Of an entrywise function. An entry whose result nothing reads may rest on the edge even of an open domain. */
  readers?: Int32Array;
}

/** The functions that the user wrote, evaluated at a point of the declared variables. It knows of no rewriting. */
export class Expressions {
  /** The declared variables, and then the true value of each defined one. That is NaN where there is none. */
  readonly x: Float64Array;
  /** As of the last `moveTo` and `objective`. */
  faults: DomainFault[] = [];
  private readonly declaredSize: number;
  private readonly definitions: (Call & { offset: number; index: number })[];
  private readonly terms: (Call & { term: Term })[];
  private length = 1;

  constructor(
    private readonly problem: Problem,
    private readonly tolerance: number,
    private readonly arena: Arena,
  ) {
    const { variables, objective } = problem;
    this.x = arena.vector(flatSize(variables));
    this.declaredSize = flatSize(declaredVariables(problem));
    const uses = findUses(problem);
    this.definitions = variables.flatMap(({ definition, name, range, offset }, index) => {
      if (!definition) return [];
      const readers = atomOf(definition.function).takes === "entries" ? uses.get(index)?.readers : undefined;
      return { ...this.callOf(definition.function, definition.arguments), name, range, offset, index, readers };
    });
    this.terms = objective.terms.map((term) => {
      const { function: call, argument, range } = term;
      return { ...this.callOf(call, [argument]), name: atomOf(call).name, range, term };
    });
  }

  /** `point` starts with the declared variables. `length` is the size below which an entry of it counts as small. */
  moveTo(point: Float64Array, length = 1): void {
    const { x, declaredSize } = this;
    [this.faults, this.length] = [[], length];
    x.set(point.subarray(0, declaredSize));
    for (const call of [...this.definitions, ...this.terms])
      for (const argument of call.arguments) if (isOfEntries(argument.domain)) this.stepInside(argument);
    for (const call of this.definitions) {
      const results = this.resultsOf(call).map((result) => (Number.isFinite(result) ? result : NaN));
      x.set(results, call.offset);
    }
  }

  /** The function to minimise at the last point, and the absolute sum of what makes it up. */
  objective(): { value: number; size: number } {
    const { linear, constant } = this.problem.objective;
    const total = { value: constant, size: Math.abs(constant) };
    const add = (summand: number): void => {
      total.value += summand;
      total.size += Math.abs(summand);
    };
    linear.forEach((cost, j) => cost !== 0 && add(cost * this.x[j]));
    for (const call of this.terms) {
      const { function: fn, weight, weights } = call.term;
      const signed = atomOf(fn).curvature(fn) === "convex" ? weight : -weight;
      this.resultsOf(call).forEach((result, i) => add(signed * result * (weights?.[i] ?? 1)));
    }
    return total;
  }

  /** By defined variable: the values of its arguments at the last point, and then of its results. */
  values(): Map<number, Float64Array[]> {
    const valuesOf = ({ arguments: each, offset, index }: Expressions["definitions"][number]): Float64Array[] => [
      ...each.map(({ value }) => value.values),
      this.x.subarray(offset, offset + sizeOf(this.problem.variables[index].shape)),
    ];
    return new Map(this.definitions.map((definition) => [definition.index, valuesOf(definition)]));
  }

  private callOf(call: AtomCall, affines: Affine[]): Pick<Call, "function" | "arguments"> {
    const { arena, problem } = this;
    const each = affines.map((affine, index): Argument => {
      const [rows = 1, cols = 1] = affine.shape;
      return {
        affine,
        operator: createPartsOperator(affine.parts, rows * cols, problem.variables, arena),
        constant: arena.adopt(affine.constant),
        value: dense(rows, cols, arena.vector(rows * cols)),
        sizes: arena.vector(rows * cols),
        domain: atomOf(call).domain?.(call, index),
      };
    });
    return { function: call, arguments: each };
  }

  /** An entry that misses a domain of its own by no more than the tolerance is put on its edge, as for a bound. */
  private stepInside({ affine }: Argument): void {
    const variable = affine.parts.length === 1 ? this.problem.variables[affine.parts[0].variable] : undefined;
    const picks = variable && !variable.definition && !variable.symmetric ? picksOf(affine) : undefined;
    if (!variable || !picks) return;
    const { x } = this;
    const { offset, lower, upper } = variable;
    picks.entry.forEach((j, i) => {
      const edge = 0 - picks.constant[i] / picks.scale[i];
      const miss = Math.sign(picks.scale[i]) * (edge - x[offset + j]);
      const isNear = miss > 0 && miss <= this.tolerance * this.length;
      if (isNear && edge >= lower[j] && edge <= upper[j]) x[offset + j] = edge;
    });
  }

  private resultsOf(call: Call): Float64Array {
    const values = call.arguments.map(({ value }) => value);
    for (const argument of call.arguments) this.evaluate(argument, call);
    const results = evaluateAtom(call.function, values);
    call.readers?.forEach((reader, i) => reader === UNREAD && (results[i] = 0));
    const closed = call.arguments.filter(({ domain }) => isClosed(domain));
    if (closed.length === 0 || results.every(Number.isFinite)) return results;
    // Where 0 / 0 is the answer, as it may be for `quad_over_lin`, the edge is met from within the tolerance.
    for (const argument of closed) shift(argument, this.tolerance * (this.length + normInf(argument.sizes)));
    const nearby = evaluateAtom(call.function, values);
    return results.map((result, i) => (Number.isFinite(result) ? result : nearby[i]));
  }

  /** Notes how far the argument is outside its domain, and takes it to the edge of a closed one. */
  private evaluate(argument: Argument, { name, range, readers }: Call): void {
    const { operator, constant, value, sizes, domain } = argument;
    scaleInto(1, constant, value.values);
    fill(0, sizes);
    addAbs(1, constant, sizes);
    operator.addWithAbsTo(1, this.x, value.values, sizes);
    if (!domain) return;
    const { least, amount } = isOfEntries(domain) ? this.clipEntries(argument, readers) : this.liftSpectrum(argument);
    if (amount > 0) this.faults.push({ name, range, domain, least, amount });
  }

  private clipEntries(
    { value: { values }, sizes, domain }: Argument,
    readers?: Int32Array,
  ): Pick<DomainFault, "least" | "amount"> {
    let [least, amount] = [Infinity, 0];
    for (let i = 0; i < values.length; i++) {
      if (!(values[i] <= 0)) continue;
      const mayRest = isClosed(domain) || readers?.[i] === UNREAD;
      least = Math.min(least, values[i]);
      amount = Math.max(amount, mayRest ? -values[i] / (this.length + sizes[i]) : 1);
      values[i] = 0;
    }
    return { least, amount };
  }

  /** The eigenvalues are found only if the matrix is not definite, since rows in unlike units blur the small ones. */
  private liftSpectrum(argument: Argument): Pick<DomainFault, "least" | "amount"> {
    const { rows, values } = argument.value;
    if (withArena((arena) => new Cholesky(rows, arena).factorShifted(1, values, 0)))
      return { least: Infinity, amount: 0 };
    const { least, greatest } = extremeEigenvalues(rows, values);
    if (!isClosed(argument.domain)) return { least: Math.min(least, 0), amount: 1 };
    if (least < 0) shift(argument, -least);
    return { least: Math.min(least, 0), amount: Math.max(0, -least) / (this.length + Math.max(0, greatest)) };
  }
}

/** Raises each entry, or each eigenvalue. */
function shift({ value: { rows, values }, domain }: Argument, amount: number): void {
  const stride = isOfEntries(domain) ? 1 : rows + 1;
  for (let at = 0; at < values.length; at += stride) values[at] += amount;
}
