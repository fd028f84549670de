import { constantHessian, traitsOf } from "../../atoms/terms";
import type { Arena } from "../../linalg/heap";
import { forEachEntry } from "../../model/matrix";
import { flatSize, type Problem, type Term } from "../../model/problem";
import { createCandidate } from "../candidate";
import { haveSameTerms } from "../change";
import type { Candidate, Composite } from "../composite";
import { createPoint, linearPartOf, type Point, type Program } from "../program";
import type { Reduction, Rewrite } from "../reduction";
import { addQuadForm, addSumSquares } from "./quadratic-terms";
import { addTerm, type WrittenTerm } from "./term-writer";

function hasNoCone({ variables, constraints }: Problem): boolean {
  return variables.every(({ symmetric }) => !symmetric) && constraints.every(({ cone }) => !cone);
}

/** Whether the model is a program as it stands. */
export function isQuadraticProgram(problem: Problem): boolean {
  return hasNoCone(problem) && problem.objective.terms.every((term) => traitsOf(term).quadratic);
}

/** Writes a model as a program. The model's own variables and rows come first. */
export const conicForm: Rewrite<Composite, Candidate, Program, Point> = {
  accepts: ({ problem }) =>
    hasNoCone(problem) && problem.objective.terms.every((term) => traitsOf(term).isPiecewiseQuadratic),
  apply: (model, arena) => new ConicForm(model, arena),
};

class ConicForm implements Reduction<Composite, Candidate, Program, Point> {
  reduced: Program;
  private readonly written = new Map<Term, WrittenTerm>();
  /** The model whose terms were written, and the costs and the constant that they added. */
  private source: { model: Composite; linear: Float64Array; constant: number };
  private latest: Composite;
  private readonly candidate: Candidate;
  private readonly point: Point;

  constructor(model: Composite, arena: Arena) {
    [this.reduced, this.source] = this.write(model);
    this.latest = model;
    this.candidate = createCandidate(model, arena);
    this.point = createPoint(this.reduced, arena);
  }

  update(model: Composite): void {
    const { source, reduced } = this;
    const { variables, constraints, objective } = model.problem;
    if (model === this.latest) return;
    this.latest = model;
    if (!haveSameTerms(source.model.problem, model.problem)) {
      [this.reduced, this.source] = this.write(model);
      return;
    }
    const { linear, lower, upper } = reduced;
    for (let j = 0; j < source.linear.length; j++) linear[j] = objective.linear[j] + source.linear[j];
    reduced.constant = objective.constant + source.constant;
    for (const [first, items] of [
      [0, variables],
      [linear.length, constraints],
    ] as const) {
      for (const item of items) {
        lower.set(item.lower, first + item.offset);
        upper.set(item.upper, first + item.offset);
      }
    }
  }

  forward({ x, y }: Candidate): Point {
    const { point } = this;
    point.x.fill(0).set(x);
    point.dual.fill(0).set(y, point.x.length);
    return point;
  }

  invert({ x, dual }: Point): Candidate {
    const { candidate: out, written } = this;
    const { lower, upper } = this.reduced;
    for (let j = 0; j < out.x.length; j++) out.x[j] = x[j] + 0;
    for (const { kinks } of written.values()) {
      for (const { others, variable, value } of kinks) {
        const isInside = value >= lower[variable] && value <= upper[variable];
        if (isInside && others.every((other) => x[other] === 0)) out.x[variable] = value;
      }
    }
    for (let i = 0; i < out.y.length; i++) out.y[i] = dual[x.length + i] + 0;
    this.source.model.coupled.forEach(({ terms: [term] }, k) => {
      const [subgradient, { firstRow, uses, costs }] = [out.subgradients[k], written.get(term) as WrittenTerm];
      subgradient.set(costs);
      forEachEntry(uses, (i, row, coefficient) => (subgradient[i] -= coefficient * dual[x.length + firstRow + row]));
    });
    return out;
  }

  private write(model: Composite): [Program, ConicForm["source"]] {
    const { problem } = model;
    const builder = linearPartOf(problem);
    builder.linear.fill(0);
    builder.constant = 0;
    this.written.clear();
    for (const term of problem.objective.terms) {
      const hessian = constantHessian(term);
      if (!hessian) this.written.set(term, addTerm(builder, term, problem));
      else if (hessian.matrix.kind === "identity") addSumSquares(builder, term.argument, hessian.scale, problem);
      else addQuadForm(builder, term.argument, hessian, problem);
    }
    const program = builder.build();
    const source = { model, linear: program.linear.slice(0, flatSize(problem.variables)), constant: program.constant };
    problem.objective.linear.forEach((cost, j) => (program.linear[j] += cost));
    program.constant += problem.objective.constant;
    return [program, source];
  }
}
