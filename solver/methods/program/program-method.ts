import { guessHeldAgain } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { createCandidate } from "../../reduce/candidate";
import type { Composite } from "../../reduce/composite";
import type { Point } from "../../reduce/program";
import { productCost } from "../../systems/costs";
import { planIterative } from "../../systems/iterative";
import type { SystemPlan } from "../../systems/linear-system";
import { beginFinishing, finish } from "../interior/finish";
import { finishingCost } from "../interior/plan";
import { Interruption, watched } from "../interruption";
import type { Method, Outcome, Run } from "../method";
import { HandOver } from "../splitting/hand-over";
import { type AdmmOptions, AdmmPhase } from "./admm-phase";
import { BorderedSystem } from "./bordered-system";
import { ModelSession, type ProgramForm, toProgram } from "./model-session";
import { Polisher } from "./polish";
import { ProgramBlocks } from "./program-blocks";
import { matrixOf, planProgram, ProgramSystem, stepCost } from "./program-system";
import { RefinedSystem } from "./refined-system";
import type { PhaseEnd } from "./session";

/** Conjugate gradients go first if one factorisation costs more than this, and more than this many products. */
const COSTLY_FACTOR = { flops: 2e9, patience: 2000 };
/** ADMM gets at least this many iterations. On a model of few entries, even many are over at once. */
const FEWEST_ITERATIONS = { usual: 10, small: 500 };
const SMALL_ENTRIES = 100;
/** An iteration costs about this many solves, with its share of the factorisations, the measuring and the polishing. */
const ITERATION_COST = 3;

const SOLVED = { status: "solved" } as const;

/** What a later solve with the same matrices starts from: the scaling, the ordering, the penalties and their factor. */
interface Kept {
  form: ProgramForm;
  plan: SystemPlan | undefined;
  session: ModelSession;
  blocks?: ProgramBlocks;
  polisher?: Polisher;
  /** ADMM ended the last solve, so the factor is its own. */
  isAdmmLast?: boolean;
}

/** The `auto` method for a linear or quadratic program. */
export class ProgramMethod implements Method {
  private kept: Kept | undefined;

  constructor(private readonly arena: Arena) {}

  solve(model: Composite, run: Run): Outcome {
    const start = run.warmStart ?? createCandidate(model, run.arena);
    const certified = run.certifier.check(start);
    if (certified)
      return {
        point: start,
        splitting: "The bounds were checked.",
        rho: null,
        alpha: null,
        diagnostics: [],
        ...certified,
      };
    if (this.kept) this.kept.session.begin(model, run);
    else {
      const form = toProgram(model, this.arena);
      this.kept = { form, plan: planProgram(form.reduced, run.orderings), session: new ModelSession(model, form, run) };
    }
    const { form, session } = this.kept;
    form.update(model, run.arena);
    return new ProgramRun(model, run, session, session.pointOf(start), this.kept, this.arena).solve();
  }
}

class ProgramRun {
  constructor(
    private readonly model: Composite,
    private readonly run: Run,
    private readonly session: ModelSession,
    private readonly point: Point,
    private readonly kept: Kept,
    private readonly keptArena: Arena,
  ) {}

  solve(): Outcome {
    const { session, run, kept } = this;
    session.show(this.point);
    const end = watched(run.monitor, () => this.runPhases());
    if (end instanceof Interruption) session.ending ??= { status: end.stop };
    else if (end === "stalled") session.hasNoSolution();

    const { alpha } = run.settings;
    const solvedBy = kept.blocks ? `, solved by ${kept.blocks.system.plan.description}` : "";
    const ending = {
      point: session.candidate,
      splitting: `Two blocks, the objective with the rows' equations and then all bounds${solvedBy}.`,
      rho: kept.blocks?.rule.rho ?? null,
      alpha: alpha === "auto" ? null : alpha,
      diagnostics: [],
    };
    return Object.assign(ending, end === "accepted" ? SOLVED : (session.ending ?? this.overflowed()));
  }

  private runPhases(): PhaseEnd {
    const { plan, blocks } = this.kept;
    const factor = plan?.cost.factor ?? Infinity;
    const isCostly = !plan || factor > Math.max(COSTLY_FACTOR.flops, COSTLY_FACTOR.patience * productCost(plan.matrix));
    if (isCostly && (!blocks || blocks.system.plan !== plan)) {
      const iterative = blocks ?? this.createBlocks(planIterative(plan?.matrix ?? matrixOf(this.session.program)));
      // Spending a factorisation's worth before making one costs at most twice the better choice.
      const end = this.runAdmm(iterative, factor, {});
      if (end !== "stalled") return end;
    }
    return plan ? this.runFactored(plan) : "stalled";
  }

  private runFactored(plan: SystemPlan): PhaseEnd {
    const { session, point, kept } = this;
    const { monitor, settings } = this.run;
    monitor.announce("Factorising");
    const blocks = kept.blocks?.system.plan === plan ? kept.blocks : this.createBlocks(plan);
    const polisher = (kept.polisher ??= this.createPolisher(blocks.system));
    if (this.run.isRepeat && settings.alpha === "auto" && !kept.isAdmmLast) {
      if (this.searchActiveSet(polisher)) return "accepted";
      if (session.ending) return "stopped";
    }
    if (!settings.finish) return this.runAdmm(blocks, Infinity, { polisher });

    const fewest = FEWEST_ITERATIONS[session.program.entries <= SMALL_ENTRIES ? "small" : "usual"];
    // Polishing usually succeeds once ADMM has half of the digits.
    const handOver = new HandOver(
      { cost: () => finishingCost(plan) },
      ITERATION_COST * stepCost(plan),
      fewest,
      Math.sqrt(settings.tolerance),
    );
    let end = this.runAdmm(blocks, Infinity, { polisher, handOver });
    if (end !== "stalled") return end;
    beginFinishing(monitor);
    end = finish(session, { refined: new RefinedSystem(blocks.system, session.arena) }, point, session.hasNoSolution);
    return end === "stalled" ? this.runAdmm(blocks, Infinity, { polisher }) : end;
  }

  private searchActiveSet(polisher: Polisher): boolean {
    const { point } = this;
    const { lower, upper } = this.session.program;
    this.run.monitor.beginPhase(
      "Active set",
      "Polishing from the last answer's active bounds, mended until they are right",
    );
    guessHeldAgain(point.x, point.dual, lower, upper, polisher.heldAt);
    return polisher.search(point);
  }

  private createPolisher(system: ProgramSystem): Polisher {
    const { session, keptArena } = this;
    const bordered = new BorderedSystem(system, session.program.size, keptArena);
    return new Polisher(session, new RefinedSystem(bordered, keptArena), keptArena);
  }

  private createBlocks(plan: SystemPlan): ProgramBlocks {
    const { kept, keptArena } = this;
    const { rho, alpha } = this.run.settings;
    const steps = { rho: kept.blocks?.rule.rho ?? rho, alpha };
    return (kept.blocks = new ProgramBlocks(
      this.session.program,
      new ProgramSystem(this.session.program, plan, keptArena),
      steps,
      keptArena,
    ));
  }

  /** With a hand-over, a stall is not looked into, because the finishing phase will soon show if there is a solution. */
  private runAdmm(blocks: ProgramBlocks, budget: number, helpers: Omit<AdmmOptions, "alpha">): PhaseEnd {
    const { session, point } = this;
    const { monitor, settings } = this.run;
    monitor.beginPhase("ADMM", `Two-block ADMM with a penalty for each row, by ${blocks.system.plan.description}`);
    blocks.rule.onChange = monitor.rhoMarker(blocks.rule.rho);
    session.isWatched = !helpers.handOver;
    const phase = new AdmmPhase(session, blocks, point, { alpha: settings.alpha, ...helpers });
    const end = phase.run(budget);
    this.kept.isAdmmLast = end === "accepted" && !phase.wasPolished;
    session.isWatched = false;
    if (end === "stopped") session.show(point);
    return end;
  }

  private overflowed(): Pick<Outcome, "diagnostics"> & { status: "diverged" } {
    const { file, objective } = this.model.problem;
    const message =
      "The iterates overflowed, because the model's numbers span more than double precision can hold. " +
      "Choose units that bring its coefficients and bounds nearer to 1.";
    return {
      status: "diverged",
      diagnostics: [{ severity: "error", code: "overflow", message, file, ...objective.range }],
    };
  }
}
