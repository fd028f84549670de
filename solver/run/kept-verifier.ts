import { Arena } from "../linalg/heap";
import type { Problem } from "../model/problem";
import { shareVariablesAndTerms } from "../reduce/change";
import type { Composite } from "../reduce/composite";
import { isQuadraticProgram } from "../reduce/conic-form/conic-form";
import type { RewrittenProblem } from "../reduce/epigraphs/epigraphs";
import { toComposite } from "../reduce/to-composite";
import { Verifier } from "../verify/verifier";

export interface Verified {
  model: Composite;
  verifier: Verifier;
}

export function withVerifier(problem: Problem, tolerance: number, arena: Arena): Verified {
  const model = toComposite(problem, arena);
  return { model, verifier: new Verifier(model, tolerance, arena) };
}

/**
 * Spares the problems with one set of matrices the verifier's set-up, which can cost as much as solving a program again.
 * It keeps nothing for other models, whose methods share the verifier's copy of the data.
 */
export class KeptVerifier {
  private readonly arena = new Arena();
  private last: (Verified & { tolerance: number }) | undefined;

  /** What it returns lasts until the next call, or as long as `arena`. */
  serve(problem: RewrittenProblem, tolerance: number, arena: Arena): Verified {
    if (problem.origin || !isQuadraticProgram(problem)) return withVerifier(problem, tolerance, arena);
    const { last } = this;
    if (last?.tolerance === tolerance && shareVariablesAndTerms(last.model.problem, problem)) {
      last.model = { ...last.model, problem };
      last.verifier.update(last.model, arena);
      return last;
    }
    this.forget();
    this.last = { ...withVerifier(problem, tolerance, this.arena), tolerance };
    return this.last;
  }

  forget(): void {
    this.last = undefined;
    this.arena.dispose();
  }
}
