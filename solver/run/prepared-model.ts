import { Arena, withArena } from "../linalg/heap";
import { withWatch } from "../linalg/interruption";
import { withThreads } from "../linalg/parallel/threads";
import { AutoMethod } from "../methods/auto";
import { Interruption, watchedWithGrace } from "../methods/interruption";
import type { Method } from "../methods/method";
import type { Monitor } from "../methods/monitor/monitor";
import { paperMethod } from "../methods/paper/paper-method";
import { MemoryStore } from "../methods/working-set/memory";
import type { Diagnostic } from "../model/diagnostic";
import { flatSize, type Problem } from "../model/problem";
import type { SolveReport } from "../model/report";
import { resolveSettings, type Settings } from "../model/settings";
import { copyCandidate } from "../reduce/candidate";
import { changeBetween } from "../reduce/change";
import type { Candidate, Composite, PrimalDual } from "../reduce/composite";
import { epigraphs } from "../reduce/epigraphs/epigraphs";
import type { ModelUnits } from "../reduce/epigraphs/units";
import { reduceBy, type Reduction } from "../reduce/reduction";
import { toComposite } from "../reduce/to-composite";
import { separationWarnings } from "../report/separation";
import { finishedReport, invalidReport } from "../report/solve-report";
import { uncheckedReport } from "../report/unchecked-report";
import type { OrderingMemory } from "../systems/sparse";
import { effortOf, withEffort } from "../verify/certificates/auxiliary";
import { KeptVerifier } from "./kept-verifier";
import type { ModelReading } from "./prepare";
import type { FrameMemory } from "./refinement/frames";
import { type Refined, Rounds } from "./refinement/rounds";
import type { RunHooks, RunRequest } from "./request";
import { rewritesFor, startMonitor, startRun } from "./start-run";
import { UnitWatch } from "./unit-watch";

/** The iterates of a model with no answer may change their size for ever. */
const MOST_RESTARTS = 5;

/** What holds for as long as the matrices and the settings that shape the iteration do. */
interface Built {
  problem: Problem;
  settingsKey: string;
  reduction: Reduction<Problem, PrimalDual>;
  method: Method;
  frames: FrameMemory;
}

/**
 * A model that is solved again and again with other data. Each solve starts from the last answer, and redoes only what
 * the change has touched: new bounds, costs and constants keep every factor, and new matrices keep the ordering.
 *
 * The factors refer to the data of the first problem that had their matrices, so no problem's data may be freed
 * before `forget`.
 */
export class PreparedModel {
  private built: Built | undefined;
  private start: Candidate | undefined;
  private readonly builtArena = new Arena();
  private readonly startArena = new Arena();
  private readonly orderings: OrderingMemory = {};
  private readonly verifier: KeptVerifier | undefined;
  private readonly workingSets = new MemoryStore();
  /** Of the solve that is under way. */
  private rounds: Rounds | undefined;
  private units: ModelUnits | undefined;

  /** A model that is solved only once need not keep its answer. */
  constructor(private readonly isSolvedOnce = false) {
    if (!isSolvedOnce) this.verifier = new KeptVerifier();
  }

  /** Makes the next solve the same as a first one. */
  forget(): void {
    this.forgetMatrices();
    this.start = this.units = undefined;
    this.startArena.dispose();
    this.workingSets.clear();
  }

  solve(prepared: ModelReading, request: RunRequest, hooks: RunHooks): SolveReport {
    const { problem, diagnostics, seconds } = prepared;
    if (!problem) return invalidReport(request.file, prepared.settings, diagnostics, seconds);
    const { settings, notes } = withGapsMethod(prepared.settings, problem);
    let isSolved = false;
    const solveIn = (arena: Arena): SolveReport => {
      const monitor = startMonitor(problem, settings, { ...hooks, detailed: request.detailed });
      const told = { problem, diagnostics: [...diagnostics, ...notes], seconds };
      const report = watchedWithGrace(monitor, () => {
        const { started, refined, named, isReusable } = this.run(problem, settings, monitor, arena);
        const { model, run, judge } = started;
        const { outcome, verdict, frame } = refined;
        isSolved = outcome.status === "solved" && isReusable;
        if (verdict.solved && !this.isSolvedOnce) this.keep(outcome.point);
        const isSettled = verdict.solved || outcome.status === "infeasible" || outcome.status === "unbounded";
        if (verdict.solved || outcome.status === "iteration_limit")
          told.diagnostics.push(
            ...(withEffort(effortOf(monitor), () => separationWarnings(named, outcome.point.x)) ?? []),
          );
        const write = (): SolveReport =>
          finishedReport({
            problem,
            diagnostics: told.diagnostics,
            seconds,
            run,
            outcome,
            verdict,
            frame,
            verifier: judge.verifier,
            // A conflict and a ray are told in the user's own names, which stacking loses.
            namedModel: () => (model.problem === problem ? model : toComposite(problem, arena)),
            solveAside: (derived, limits) => solveAside(derived, limits, { isCancelled: hooks.isCancelled }),
          });
        // A result that is in hand is not thrown away for the time that telling it takes.
        return isSettled ? withWatch(() => {}, write) : write();
      });
      if (!(report instanceof Interruption)) return report;
      return uncheckedReport({ ...told, status: report.stop, settings, monitor, outcome: this.rounds?.latest });
    };
    try {
      return withThreads(settings.threads, () => withArena(solveIn));
    } finally {
      this.rounds = undefined;
      // A run that was stopped or had no answer leaves penalties and half-made factors that are of no use.
      if (!isSolved) this.forgetMatrices();
      if (!isSolved) this.workingSets.clear();
      if (!isSolved) this.units = undefined;
    }
  }

  private run(
    problem: Problem,
    settings: Settings,
    monitor: Monitor,
    arena: Arena,
  ): { started: ReturnType<typeof startRun>; refined: Refined; named: Problem; isReusable: boolean } {
    for (let restarts = 0; ; restarts++) {
      // This rewrite comes before the comparison, since a new constant in a function may change its cones' matrices.
      const {
        problem: named,
        reduction,
        method,
        frames,
      } = this.update(epigraphs(problem, { units: this.units }), settings, arena);
      const started = startRun(reduction.reduced, settings, monitor, arena, this.verifier);
      const { model, run, judge } = started;
      run.orderings = this.orderings;
      if (restarts === 0 && fits(this.start, model)) run.warmStart = this.start;
      run.isRepeat = run.warmStart !== undefined;
      const mayRestart = settings.method === "auto" && restarts < MOST_RESTARTS;
      const watching = new UnitWatch(method, mayRestart ? judge.verifier.written : undefined);
      const rounds = (this.rounds = new Rounds(named, model, run, judge, frames));
      const refined = rounds.solve(watching, watching.findsUnits);
      const { units } = watching;
      if (!units || refined.verdict.solved || refined.outcome.status !== "iteration_limit")
        return { started, refined, named, isReusable: rounds.wasSolvedAsItStands };
      this.rounds = undefined;
      this.units = units;
      this.forgetMatrices();
    }
  }

  private update(problem: Problem, settings: Settings, arena: Arena): Built {
    const { built, builtArena } = this;
    const settingsKey = [settings.method, settings.rho, settings.alpha].join();
    if (built?.settingsKey === settingsKey && changeBetween(built.problem, problem) === "vectors") {
      built.reduction.update(problem, arena);
      built.problem = problem;
      return built;
    }
    this.forgetMatrices();
    const reduction = reduceBy(rewritesFor(settings), problem, builtArena);
    const method = settings.method === "auto" ? new AutoMethod(builtArena, this.workingSets) : paperMethod;
    return (this.built = { problem, settingsKey, reduction, method, frames: {} });
  }

  private forgetMatrices(): void {
    this.built = undefined;
    this.verifier?.forget();
    this.builtArena.dispose();
  }

  private keep(point: Candidate): void {
    if (point === this.start) return;
    this.startArena.dispose();
    this.start = copyCandidate(point, this.startArena);
  }
}

export function solveOnce(prepared: ModelReading, request: RunRequest, hooks: RunHooks): SolveReport {
  const model = new PreparedModel(true);
  try {
    return model.solve(prepared, request, hooks);
  } finally {
    model.forget();
  }
}

/** Solves a problem that was made from the user's, for its status and its numbers alone. */
export function solveAside(derived: Problem, given: Settings, hooks: RunHooks): SolveReport {
  const { tolerance, threads, time_limit, max_iterations } = given;
  const settings = resolveSettings({ tolerance, threads, time_limit, max_iterations });
  const problem = { ...derived, isAside: true };
  return solveOnce(
    { problem, settings, diagnostics: [], seconds: { read: 0, setup: 0 } },
    { file: problem.file },
    hooks,
  );
}

/** The gaps belong to the paper's iteration, so asking for them picks it. */
function withGapsMethod(settings: Settings, problem: Problem): { settings: Settings; notes: Diagnostic[] } {
  if (!settings.gaps || settings.method !== "auto") return { settings, notes: [] };
  const message = "The gaps are defined for the paper's iteration, so this run used method = gauss_seidel.";
  const range = problem.optionRanges.gaps ?? problem.objective.range;
  return {
    settings: { ...settings, method: "gauss_seidel" },
    notes: [{ severity: "info", code: "gaps-method", message, file: problem.file, ...range }],
  };
}

/** A `param` can change the model's sizes, and then the last answer is no start. */
function fits(start: Candidate | undefined, { problem, coupled }: Composite): boolean {
  return (
    start?.x.length === flatSize(problem.variables) &&
    start.y.length === flatSize(problem.constraints) &&
    start.subgradients.length === coupled.length &&
    coupled.every((piece, k) => start.subgradients[k].length === piece.function.size)
  );
}
