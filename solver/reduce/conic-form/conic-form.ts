import type { Problem, Term, TermFunction } from "../../model/problem";
import type { Candidate, Composite } from "../composite";
import { linearPartOf, type Point, type Program } from "../program";
import { addPiecewise, type Kink } from "./piecewise-terms";
import { addQuadForm, addSumSquares } from "./quadratic-terms";

const QUADRATIC_KINDS = new Set<TermFunction["kind"]>(["sum_squares", "quad_form"]);
const PIECEWISE_KINDS = new Set<TermFunction["kind"]>(["norm1", "pos", "huber", "norm_inf"]);

export function isQuadraticProgram({ variables, objective }: Problem): boolean {
  return (
    variables.every(({ symmetric }) => !symmetric) &&
    objective.terms.every((term) => QUADRATIC_KINDS.has(term.function.kind))
  );
}

export function isPiecewiseQuadratic({ variables, objective }: Problem): boolean {
  return (
    variables.every(({ symmetric }) => !symmetric) &&
    objective.terms.every(({ function: { kind } }) => QUADRATIC_KINDS.has(kind) || PIECEWISE_KINDS.has(kind))
  );
}

/** A piecewise linear-quadratic problem as a program. The problem's own variables and rows come first. */
export class Lifting {
  readonly program: Program;
  private readonly kinks: Kink[] = [];
  private readonly firstLinks = new Map<Term, number>();

  constructor(problem: Problem) {
    const builder = linearPartOf(problem);
    for (const term of problem.objective.terms) {
      const kind = term.function;
      if (kind.kind === "sum_squares") addSumSquares(builder, term, problem);
      else if (kind.kind === "quad_form") addQuadForm(builder, term, kind.matrix, problem);
      else this.firstLinks.set(term, addPiecewise(builder, term, problem, this.kinks));
    }
    this.program = builder.build();
  }

  /** Writes the problem's own part of a point of the program. */
  raise({ x, y }: Candidate, out: Point): void {
    out.x.fill(0).set(x);
    out.dual.fill(0).set(y, out.x.length);
  }

  /** Writes a point of the program as one of the problem. */
  lower({ x, dual }: Point, { coupled }: Composite, out: Candidate): void {
    const { lower, upper } = this.program;
    for (let j = 0; j < out.x.length; j++) out.x[j] = x[j] + 0;
    for (const { above, below, variable, value } of this.kinks) {
      const isInside = value >= lower[variable] && value <= upper[variable];
      if (x[above] === 0 && x[below] === 0 && isInside) out.x[variable] = value;
    }
    for (let i = 0; i < out.y.length; i++) out.y[i] = dual[x.length + i] + 0;
    out.subgradients.forEach((subgradient, k) => {
      const first = x.length + (this.firstLinks.get(coupled[k].terms[0]) ?? 0);
      for (let i = 0; i < subgradient.length; i++) subgradient[i] = -dual[first + i];
    });
  }
}
