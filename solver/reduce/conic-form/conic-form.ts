import { uniformScale } from "../../atoms/joint/picks";
import { constantHessian, traitsOf } from "../../atoms/terms";
import { scaleEntries, sumEntries } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { forEachEntry } from "../../model/matrix";
import { flatSize, type Problem, type Term } from "../../model/problem";
import { createCandidate } from "../candidate";
import { haveSameTerms } from "../change";
import type { Candidate, Composite, Piece } from "../composite";
import { addVariableCone, createPoint, linearPartOf, type Point, type Program } from "../program";
import type { Reduction, Rewrite } from "../reduction";
import { Mirrors } from "./mirrors";
import { addFormOfVariable, addQuadForm, addSumSquares } from "./quadratic-terms";
import { addTerm, type WrittenTerm } from "./term-writer";

function hasNoCone({ variables, constraints }: Problem): boolean {
  return variables.every(({ symmetric }) => !symmetric) && constraints.every(({ cone }) => !cone);
}

/** Whether the model is a program as it stands. */
export function isQuadraticProgram(problem: Problem): boolean {
  return hasNoCone(problem) && problem.objective.terms.every((term) => traitsOf(term).quadratic);
}

/** Writes a model as a program. The model's own variables and rows come first, with symmetry as `Mirrors` has it. */
export const conicForm: Rewrite<Composite, Candidate, Program, Point> = {
  accepts: ({ problem }) => problem.variables.every(({ definition }) => !definition),
  apply: (model, arena) => new ConicForm(model, arena),
};

class ConicForm implements Reduction<Composite, Candidate, Program, Point> {
  reduced: Program;
  private readonly written = new Map<Term, WrittenTerm>();
  /** By the index of a variable that has a cone, that cone's first row. */
  private readonly coneRows = new Map<number, number>();
  private readonly mirrors: Mirrors;
  private readonly homeOf: Int32Array;
  /** The model whose terms were written, and the costs and the constant that they added. */
  private source: { model: Composite; linear: Float64Array; constant: number };
  private latest: Composite;
  private readonly candidate: Candidate;
  private readonly point: Point;

  constructor(model: Composite, arena: Arena) {
    this.mirrors = new Mirrors(model.problem.variables);
    this.homeOf = this.mirrors.homes(flatSize(model.problem.variables));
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
    sumEntries(source.linear, 1, objective.linear, linear);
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
    this.mirrors.foldVectors(reduced);
  }

  forward({ x, y }: Candidate): Point {
    const { point } = this;
    point.x.fill(0).set(x);
    this.mirrors.foldPoint(point.x);
    point.dual.fill(0).set(y, point.x.length);
    return point;
  }

  invert({ x, dual }: Point): Candidate {
    const { candidate: out, written } = this;
    const { lower, upper } = this.reduced;
    scaleEntries(1, x.subarray(0, out.x.length), out.x);
    for (const { kinks } of written.values()) {
      for (const { others, variable: entry, value } of kinks) {
        const variable = this.homeOf[entry];
        const isInside = value >= lower[variable] && value <= upper[variable];
        if (isInside && others.every((other) => x[other] === 0)) out.x[variable] = value;
      }
    }
    this.mirrors.unfoldPoint(out.x);
    const rowDuals = dual.subarray(x.length);
    scaleEntries(1, rowDuals.subarray(0, out.y.length), out.y);
    this.source.model.coupled.forEach((piece, k) => this.findSubgradient(piece, rowDuals, out.subgradients[k]));
    return out;
  }

  /** A piece is one term, or else a whole variable's cone together with terms of multiples of that variable. */
  private findSubgradient({ terms, argument }: Piece, rowDuals: Float64Array, out: Float64Array): void {
    const isOneTerm = argument === terms[0]?.argument;
    const coneRow = isOneTerm ? undefined : this.coneRows.get(argument.parts[0].variable);
    for (let i = 0; i < out.length; i++) out[i] = coneRow === undefined ? 0 : -rowDuals[coneRow + i];
    for (const term of terms) {
      const { firstRow, uses, costs } = this.written.get(term) as WrittenTerm;
      const scale = isOneTerm ? 1 : (uniformScale(term.argument) ?? 0);
      for (let i = 0; i < out.length; i++) out[i] += scale * costs[i];
      forEachEntry(uses, (i, row, coefficient) => (out[i] -= scale * coefficient * rowDuals[firstRow + row]));
    }
  }

  private write(model: Composite): [Program, ConicForm["source"]] {
    const { problem } = model;
    const builder = linearPartOf(problem);
    builder.linear.fill(0);
    builder.constant = 0;
    this.written.clear();
    problem.variables.forEach((variable, index) => {
      if (variable.cone) this.coneRows.set(index, addVariableCone(builder, variable.cone, variable));
    });
    for (const term of problem.objective.terms) {
      const hessian = constantHessian(term);
      if (!hessian) this.written.set(term, addTerm(builder, term, problem));
      else if (addFormOfVariable(builder, term.argument, hessian, problem)) continue;
      else if (hessian.matrix.kind === "identity") addSumSquares(builder, term.argument, hessian.scale, problem);
      else addQuadForm(builder, term.argument, hessian, problem);
    }
    const program = this.mirrors.foldMatrices(builder.build());
    const source = { model, linear: program.linear.slice(0, flatSize(problem.variables)), constant: program.constant };
    sumEntries(program.linear, 1, problem.objective.linear, program.linear);
    program.constant += problem.objective.constant;
    this.mirrors.foldVectors(program);
    return [program, source];
  }
}
