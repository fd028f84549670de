import { Arena } from "../../linalg/heap";
import { normInf } from "../../linalg/vector";
import { formatNumber } from "../../model/naming";
import { createCandidate } from "../../reduce/candidate";
import type { Candidate, Composite } from "../../reduce/composite";
import type { Outcome, Run } from "../method";
import type { Stop } from "../monitor/monitor";
import { dataOverflow } from "../overflow";
import { Design } from "./design";
import { FullGradient } from "./full-gradient";
import { HessianSource } from "./hessian-source";
import { LassoMemory } from "./memory";
import { meanOf, metricOf, ObjectiveMeter } from "./objective";
import { restingPoint } from "./penalty";
import { scatter } from "../../linalg/subsets";
import type { LassoProblem } from "./problem";
import { usableRho } from "./rho-rule";
import { type RoundEnding, type RoundHooks, RoundSolver } from "./round";
import { Subproblem } from "./subproblem";
import { ADMM_PHASE, CHECK_PHASE, describeSplitting, type RoundSummary } from "./wording";
import { firstQuota, WorkingSet } from "./working-set";

/** Relative to the Hessian's diagonal. */
const FIRST_RHO = 0.1;
/** The share of the tolerance that the run aims for before it asks the verifier. */
const FIRST_STRICTNESS = 0.1;
/** While columns are still being admitted, a round need only cut the worst violation by this factor. */
const ROUND_REDUCTION = 0.01;
const FIRST_ROUND_ITERATIONS = 200;

/** Alternates a check of optimality over all columns with a round of ADMM on the working set. */
export class LassoRun {
  private readonly candidate: Candidate;
  private readonly memory: LassoMemory;
  private readonly full: FullGradient;
  private readonly metric: Float64Array;
  private readonly meanMetric: number;
  private readonly meter: ObjectiveMeter;
  private readonly set: WorkingSet;
  private readonly hessians: HessianSource;
  private readonly roundArena = new Arena();
  private round: RoundSolver | undefined;
  private last: { reason: RoundEnding["reason"]; worst: number; target: number } | undefined;
  private firstBlock: Float64Array | undefined;
  private rho: number;
  private roundIterations = FIRST_ROUND_ITERATIONS;
  private readonly summary: RoundSummary = { rounds: 0, largest: 0, method: "" };

  constructor(
    private readonly model: Composite,
    private readonly problem: LassoProblem,
    private readonly run: Run,
  ) {
    const { arena, monitor, settings } = run;
    this.candidate = createCandidate(model, arena);
    const { x } = this.candidate;
    const design = new Design(problem.offset.length, x.length, problem.blocks, arena);
    const rest = new Float64Array(x.length);
    restingPoint(problem.penalty, rest);
    this.start(rest);

    this.memory = LassoMemory.for(problem, run);
    this.full = new FullGradient(problem, design, x, arena, this.memory);
    const { squaredNorms } = this.full.known;
    this.metric = metricOf(problem, squaredNorms);
    this.meanMetric = meanOf(this.metric);
    this.meter = new ObjectiveMeter(problem, this.metric, arena);
    this.set = new WorkingSet(rest, this.metric, firstQuota(design));
    for (const column of this.memory.members) this.set.isMember[column] = 1;
    this.hessians = new HessianSource(design, squaredNorms, this.memory, monitor);
    this.rho = settings.rho === "auto" ? (this.memory.rho ?? FIRST_RHO) : usableRho(settings.rho / this.meanMetric);
  }

  dispose(): void {
    this.round?.dispose();
    this.round = undefined;
    this.roundArena.dispose();
  }

  solve(): Outcome {
    const { run, full, set, candidate } = this;
    run.monitor.beginPhase("ADMM", ADMM_PHASE);
    for (let strictness = FIRST_STRICTNESS * run.settings.tolerance; ;) {
      full.update(set.isMember);
      const { objective, scale, noise } = this.meter.measure(candidate.x, full.residual);
      const { inside, outside } = set.survey(full.optimality);
      const worst = Math.max(inside, outside);
      if (!Number.isFinite(objective + worst + this.meanMetric)) return this.ending("diverged");
      const target = strictness * scale + noise;
      const fellShort = this.last !== undefined && inside > Math.max(2 * this.last.target, this.last.worst / 10);

      // The target may be out of reach in double precision, so a run that has stopped gaining asks the verifier too.
      if (worst <= target || (fellShort && outside <= inside && !this.memory.rounded)) {
        const verdict = run.verify(candidate);
        if (verdict.solved) {
          // A phase of its own keeps this jump out of the rate that is fitted to ADMM's iterations.
          if (this.last) run.monitor.beginPhase("Check", CHECK_PHASE);
          run.monitor.step(verdict.primal, verdict.dual, verdict.objective);
          return this.ending("solved");
        }
        if (worst <= target) strictness /= 10;
      }
      const misled = fellShort && this.memory.rounded !== undefined;
      if (misled) this.memory.stopRounding();
      const admits = outside > target;
      if (admits || misled || !this.round || this.last?.reason === "budget")
        this.openRound(set.revise(candidate.x, worst, target));
      const stop = this.playRound(objective, worst, Math.max(target / 2, admits ? ROUND_REDUCTION * worst : 0));
      if (stop) return this.ending(stop);
    }
  }

  /** The last answer of a sweep, else the model's own start where it has one. */
  private start(rest: Float64Array): void {
    const { x } = this.candidate;
    const { lower, upper } = this.problem.penalty.bounds;
    x.set(this.run.warmStart?.x ?? rest);
    for (const { start, offset } of this.model.problem.variables)
      if (start && !this.run.warmStart) x.set(start, offset);
    for (let j = 0; j < x.length; j++) x[j] = Math.min(Math.max(x[j], lower[j]), upper[j]);
  }

  private openRound(members: Int32Array): void {
    const { monitor } = this.run;
    this.dispose();
    this.last = undefined;
    this.memory.members = members;
    const created = this.hessians.create(members, this.roundArena);
    if (!created) return;
    const { columns, hessian } = created;
    const subproblem = new Subproblem(this.problem, this.metric, columns, hessian, this.roundArena);
    const hooks: RoundHooks = {
      monitor,
      record: (round) => this.run.recordDetails?.(...this.blocksOf(round)),
      rhoChanged: (rho) => monitor.mark("rho", `ρ = ${formatNumber(rho * this.meanMetric)}`),
    };
    this.round = new RoundSolver(subproblem, this.rho, hooks, this.roundArena);
    this.summary.rounds++;
    this.summary.largest = Math.max(this.summary.largest, columns.length);
    this.summary.method = hessian.method;
  }

  private playRound(objective: number, worst: number, target: number): Stop | "diverged" | undefined {
    const { round, last } = this;
    if (!round) return this.run.monitor.poll();
    round.problem.anchorAt(this.candidate.x, this.full.gradient, objective);
    const isGaining = last?.reason === "polished" && worst < last.worst / 2;
    const { point, reason } =
      (isGaining ? round.refine(target) : undefined) ?? round.solve(target, this.roundIterations);
    if (!Number.isFinite(normInf(point))) return "diverged";
    scatter(point, round.problem.columns, this.candidate.x);
    this.rho = this.memory.rho = round.splitting.rho;
    this.last = { reason, worst, target };
    if (reason === "budget") this.roundIterations *= 2;
    return reason === "converged" || reason === "polished" || reason === "budget" ? undefined : reason;
  }

  /** The last iteration's two blocks, with the entries that are held still. */
  private blocksOf({ problem: { columns }, splitting }: RoundSolver): [z: Float64Array, x: Float64Array] {
    const { x } = this.candidate;
    this.firstBlock ??= this.run.arena.vector(x.length);
    this.firstBlock.set(x);
    return [scatter(splitting.z, columns, x), scatter(splitting.x, columns, this.firstBlock)];
  }

  private ending(status: "solved" | "diverged" | Stop): Outcome {
    const splitting = describeSplitting(this.summary, this.metric.length, this.last?.reason === "polished");
    const rho = Number.isFinite(this.meanMetric) ? this.rho * this.meanMetric : null;
    const diagnostics = status === "diverged" ? [dataOverflow(this.model.problem)] : [];
    const firstBlock = this.round && this.last?.reason === status ? this.blocksOf(this.round)[1] : undefined;
    return { status, point: this.candidate, firstBlock, splitting, rho, alpha: rho, diagnostics };
  }
}
