import type { Elimination } from "../../linalg/sparse-ldl/elimination";
import { factorFits } from "../../linalg/sparse-ldl/sparse-ldl";
import { formatNumber } from "../../model/naming";
import { createCandidate } from "../../reduce/candidate";
import { type Certifier, createCertifier } from "../../verify/certificates/certifier";
import type { Candidate, Composite } from "../../reduce/composite";
import type { Engine, Outcome, Run } from "../method";
import { AdmmPhase } from "./admm/phase";
import { beginFinishing, finish } from "../interior/finish";
import { finishingCost } from "../interior/phase";
import { IterativeKkt } from "./iterative-kkt";
import { costsOf, FactoredKkt, type KktSolver, planKkt } from "./kkt";
import { conicForm, isQuadraticProgram } from "../../reduce/conic-form/conic-form";
import { ModelSession } from "./model-session";
import { Polisher } from "./polish";
import type { Point } from "../../reduce/program";
import { RefinedKkt } from "./refined-kkt";
import type { PhaseEnd } from "./session";

/** How far apart the entries' penalties may be. A factorisation does not mind; conjugate gradients do. */
const SPREAD = { factored: 1e3, iterative: 10 };
/** Conjugate gradients go first if one factorisation costs more than this, and more than this many products. */
const COSTLY_FACTOR = { flops: 2e9, products: 2000 };
/** ADMM crawls once it has spent this share of the finish's cost. On a small model it may take this much in any case. */
const ADMM_SHARE = 0.4;
const ADMM_ALLOWANCE = { flops: 2e7, iterations: 500 };
/** Smaller changes of ρ are not marked in the history. */
const MARKED_CHANGE = 3;

/** The `auto` method for a linear or quadratic program. */
export function qpEngine(model: Composite): Engine | undefined {
  return isQuadraticProgram(model.problem) ? solveProgram : undefined;
}

function solveProgram(model: Composite, run: Run): Outcome {
  const certifier = createCertifier(model, run);
  const start = run.warmStart ?? createCandidate(model, run.arena);
  const certified = certifier.check(start);
  if (!certified) return new ProgramRun(model, run, certifier, start).solve();
  return { point: start, splitting: "The bounds were checked.", rho: null, alpha: null, diagnostics: [], ...certified };
}

class ProgramRun {
  private readonly session: ModelSession;
  private readonly plan: Elimination;
  private readonly point: Point;
  private rho: number | "auto";
  private markedRho = NaN;
  private linearAlgebra = "";

  constructor(
    private readonly model: Composite,
    private readonly run: Run,
    certifier: Certifier,
    start: Candidate,
  ) {
    this.session = new ModelSession(model, conicForm.apply(model, run.arena), run, certifier);
    this.plan = planKkt(this.session.program);
    this.point = this.session.pointOf(start);
    this.session.show(this.point);
    this.rho = run.settings.rho;
  }

  solve(): Outcome {
    const { session, plan, run } = this;
    const { factor } = costsOf(plan);
    const fits = factorFits(plan);
    const isCostly = factor > COSTLY_FACTOR.flops && factor > COSTLY_FACTOR.products * 2 * plan.graph.neighbours.length;
    // Spending a factorisation's worth before making one costs at most twice the better choice.
    let end = isCostly || !fits ? this.runIterative(fits ? factor : Infinity) : "stalled";
    if (end === "stalled" && fits && !session.interrupted()) end = this.runFactored();

    const { alpha } = run.settings;
    const ending = {
      point: session.candidate,
      splitting: `Two blocks, the objective with the rows' equations and then all bounds, solved by ${this.linearAlgebra}.`,
      rho: this.rho === "auto" ? null : this.rho,
      alpha: alpha === "auto" ? null : alpha,
      diagnostics: [],
    };
    if (end === "accepted") return { ...ending, status: "solved" };
    if (end === "stalled") session.hasNoSolution();
    return { ...ending, ...(session.ending ?? this.overflowed()) };
  }

  private runIterative(budget: number): PhaseEnd {
    const { program, arena } = this.session;
    this.linearAlgebra = "conjugate gradients";
    return this.runAdmm(this.createAdmm(new IterativeKkt(program, arena), SPREAD.iterative), budget, true);
  }

  private runFactored(): PhaseEnd {
    const { session, plan, point } = this;
    const { monitor, settings, arena } = this.run;
    monitor.announce("Factorising");
    this.linearAlgebra = "one quasi-definite LDL' factorisation";
    const kkt = new FactoredKkt(plan, session.program, arena);
    const refined = new RefinedKkt(session.program, kkt);
    const polisher = new Polisher(session, refined);
    const admm = (): AdmmPhase => this.createAdmm(kkt, SPREAD.factored, polisher);
    if (!settings.finish) return this.runAdmm(admm(), Infinity, true);

    const allowance = Math.min(ADMM_ALLOWANCE.flops, ADMM_ALLOWANCE.iterations * costsOf(plan).solve);
    let end = this.runAdmm(admm(), Math.max(ADMM_SHARE * finishingCost(plan), allowance), false);
    if (end !== "stalled") return end;
    beginFinishing(monitor);
    end = finish(session, refined, point, session.hasNoSolution);
    return end === "stalled" ? this.runAdmm(admm(), Infinity, true) : end;
  }

  private createAdmm(kkt: KktSolver, spread: number, polisher?: Polisher): AdmmPhase {
    const options = { rho: this.rho, alpha: this.run.settings.alpha, spread, polisher };
    return new AdmmPhase(this.session, kkt, this.point, { ...options, onRhoChange: (rho) => this.markRho(rho) });
  }

  /** Unless `isWatched`, a stall is not looked into, because the finishing phase will soon show if there is a solution. */
  private runAdmm(admm: AdmmPhase, budget: number, isWatched: boolean): PhaseEnd {
    const { session } = this;
    this.run.monitor.beginPhase("ADMM", `Two-block ADMM with a penalty for each row, by ${this.linearAlgebra}`);
    this.markedRho = admm.rho;
    session.isWatched = isWatched;
    const end = admm.run(budget);
    session.isWatched = false;
    this.rho = admm.rho;
    if (end === "stopped") session.show(this.point);
    return end;
  }

  private markRho(rho: number): void {
    if (Math.max(rho / this.markedRho, this.markedRho / rho) < MARKED_CHANGE) return;
    this.markedRho = rho;
    this.run.monitor.mark("rho", `ρ = ${formatNumber(rho, 2)}`);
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
