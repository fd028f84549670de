import type { Arena } from "../linalg/heap";
import { totalEntryCount } from "../model/matrix";
import { type Problem } from "../model/problem";
import { copyCandidate } from "../reduce/candidate";
import type { Composite } from "../reduce/composite";
import { isQuadraticProgram } from "../reduce/conic-form/conic-form";
import { reduceBy } from "../reduce/reduction";
import { substitution } from "../reduce/substitution/substitution";
import { GeneralMethod } from "./general/general-method";
import type { Method, Outcome, Run } from "./method";
import { paperMethod } from "./paper/paper-method";
import { ProgramMethod } from "./program/program-method";
import { ReducedRun } from "./reduced-run";
import type { MemoryStore } from "./working-set/memory";
import { solveByWorkingSets } from "./working-set/working-set-method";

/** A LASSO that needs more is too ill-conditioned for a Gram matrix, and the general splitting has a finishing phase. */
const WORKING_SET_ITERATIONS = 2000;
/** A QP counts as dense if it has this many entries in dense matrices, and they are this share of all. */
const DENSE_QP = { entries: 100_000, share: 0.8 };
const NAMES_LISTED = 3;

/** `method = auto`: picks the splitting that suits the model. */
export class AutoMethod implements Method {
  private readonly program: ProgramMethod;
  private readonly general: GeneralMethod;

  /** What later solves reuse is kept in the arena and the store. */
  constructor(
    arena: Arena,
    private readonly workingSets?: MemoryStore,
  ) {
    this.program = new ProgramMethod(arena);
    this.general = new GeneralMethod(arena);
  }

  solve(model: Composite, run: Run): Outcome {
    const { settings, arena } = run;
    const suitsDenseSystems = settings.alpha === "auto" && isLargeAndDense(model.problem);
    if (isQuadraticProgram(model.problem) && !suitsDenseSystems) return this.program.solve(model, run);
    // Acceleration and row penalties leave no one dual stepsize to hold fixed, but the paper's iteration has one.
    if (settings.alpha !== "auto")
      return paperMethod.solve(model, { ...run, settings: { ...settings, method: "gauss_seidel" } });

    const reduced = new ReducedRun(model, reduceBy([substitution], model, arena), run);
    let outcome = tryWorkingSets(reduced, this.workingSets);
    if (!outcome.status)
      outcome = this.general.solve(reduced, outcome.start ? copyCandidate(outcome.start, arena) : run.warmStart);
    return { ...outcome, splitting: describeElimination(model, reduced.model) + outcome.splitting };
  }
}

/** `solveByWorkingSets`, for as long as they are worth it. */
export const tryWorkingSets: typeof solveByWorkingSets = (reduced, ...rest) => {
  const { monitor, settings } = reduced.run;
  const outcome = monitor.withBudget(WORKING_SET_ITERATIONS, () => solveByWorkingSets(reduced, ...rest));
  const isOverBudget = outcome.status === "iteration_limit" && monitor.iterations < settings.max_iterations;
  return isOverBudget ? { start: outcome.point } : outcome;
};

/** Writing such a QP as a sparse program would take longer than the general splitting takes to solve it. */
function isLargeAndDense({ objective: { terms }, constraints }: Problem): boolean {
  const parts = [...constraints, ...terms.map(({ argument }) => argument)].flatMap((each) => each.parts);
  const maps = [...parts, ...terms.flatMap(({ function: { matrix } }) => (matrix ? { map: matrix } : []))];
  const dense = totalEntryCount(maps.filter(({ map }) => map.kind === "dense"));
  return terms.length > 0 && dense >= Math.max(DENSE_QP.entries, DENSE_QP.share * totalEntryCount(maps));
}

function describeElimination(whole: Composite, reduced: Composite): string {
  if (whole === reduced) return "";
  const kept = new Set(reduced.problem.variables.map(({ name }) => name));
  const names = whole.problem.variables.map(({ name }) => name).filter((name) => !kept.has(name));
  const more = names.length > NAMES_LISTED ? ` and ${names.length - NAMES_LISTED} more` : "";
  const list = names.slice(0, NAMES_LISTED).join(", ") + more;
  return `${list} ${names.length === 1 ? "was substituted by its equation" : "were substituted by their equations"}. `;
}
