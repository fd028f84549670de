import { Arena } from "../../linalg/heap";
import { formatNumber } from "../../model/naming";
import { createCandidate } from "../candidate";
import type { Candidate, Composite } from "../composite";
import { DetailCurves } from "../detail-curves";
import type { Outcome, Run } from "../engine";
import type { Stop } from "../monitor";
import { Design } from "./design";
import { FullGradient } from "./full-gradient";
import { HessianSource } from "./hessian-source";
import { LassoMemory } from "./memory";
import { meanOf, metricOf, ObjectiveMeter } from "./objective";
import { restingPoint } from "./penalty";
import type { LassoProblem } from "./problem";
import { type RoundEnding, type RoundHooks, RoundSolver } from "./round";
import { Subproblem } from "./subproblem";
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
  private readonly details: DetailCurves | undefined;
  private readonly roundArena = new Arena();
  private round: RoundSolver | undefined;
  private last: { reason: RoundEnding["reason"]; worst: number; target: number } | undefined;
  private rho: number;
  private roundIterations = FIRST_ROUND_ITERATIONS;
  private readonly summary = { rounds: 0, largest: 0, method: "" };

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
    this.full = new FullGradient(problem, design, x, arena, this.memory.products);
    const { squaredNorms } = (this.memory.products = this.full.known);
    this.metric = metricOf(problem, squaredNorms);
    this.meanMetric = meanOf(this.metric);
    this.meter = new ObjectiveMeter(problem, this.metric, arena);
    this.set = new WorkingSet(rest, this.metric, firstQuota(design));
    for (const column of this.memory.members) this.set.isMember[column] = 1;
    this.hessians = new HessianSource(design, squaredNorms, this.memory, monitor);
    this.rho = settings.rho === "auto" ? (this.memory.rho ?? FIRST_RHO) : settings.rho / this.meanMetric;
    if (monitor.detailed) this.details = new DetailCurves(model.problem, monitor, arena);
  }

  dispose(): void {
    this.round?.dispose();
    this.round = undefined;
    this.roundArena.dispose();
  }

  solve(): Outcome {
    const { run, full, set, candidate } = this;
    run.monitor.beginPhase("ADMM", "Accelerated ADMM on a working set of columns, with an active-set polish.");
    for (let strictness = FIRST_STRICTNESS * run.settings.tolerance; ;) {
      full.update(set.isMember);
      const { objective, scale, noise } = this.meter.measure(candidate.x, full.residual);
      const { inside, outside } = set.survey(full.optimality);
      const worst = Math.max(inside, outside);
      if (!Number.isFinite(objective + worst + this.meanMetric)) return this.overflow();
      const target = strictness * scale + noise;
      const fellShort = this.last !== undefined && inside > Math.max(2 * this.last.target, this.last.worst / 10);

      // The target may be out of reach in double precision, so a run that has stopped gaining asks the verifier too.
      if (worst <= target || (fellShort && outside <= inside && !this.memory.rounded)) {
        const verdict = run.verify(candidate);
        if (verdict.solved) {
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
      record: (z) => this.details?.record(this.write(columns, z)),
      rhoChanged: (rho) => monitor.mark("rho", `ρ = ${formatNumber(rho * this.meanMetric)}`),
    };
    this.round = new RoundSolver(subproblem, this.rho, hooks, this.roundArena);
    this.summary.rounds++;
    this.summary.largest = Math.max(this.summary.largest, columns.length);
    this.summary.method = hessian.method;
  }

  private playRound(objective: number, worst: number, target: number): Stop | undefined {
    const { round, last } = this;
    if (!round) return this.run.monitor.poll();
    round.problem.anchorAt(this.candidate.x, this.full.gradient, objective);
    const isGaining = last?.reason === "polished" && worst < last.worst / 2;
    const { point, reason } =
      (isGaining ? round.refine(target) : undefined) ?? round.solve(target, this.roundIterations);
    this.write(round.problem.columns, point);
    this.rho = this.memory.rho = round.splitting.rho;
    this.last = { reason, worst, target };
    if (reason === "budget") this.roundIterations *= 2;
    return reason === "converged" || reason === "polished" || reason === "budget" ? undefined : reason;
  }

  private write(columns: Int32Array, point: Float64Array): Float64Array {
    const { x } = this.candidate;
    for (let k = 0; k < columns.length; k++) x[columns[k]] = point[k];
    return x;
  }

  private ending(status: "solved" | "diverged" | Stop): Outcome {
    const { rounds, largest, method } = this.summary;
    const sets = `${rounds} working set${rounds === 1 ? "" : "s"} of at most ${largest} of the ${this.metric.length} columns`;
    const splitting =
      rounds === 0
        ? "Least squares with shrinkage. No entry had to leave its starting point."
        : `Two blocks, least squares and shrinkage, on ${sets}, by ${method}.${this.last?.reason === "polished" ? " An active-set polish gave the last digits." : ""}`;
    const rho = this.rho * this.meanMetric;
    const known = Number.isFinite(rho) ? rho : null;
    return { status, point: this.candidate, splitting, rho: known, alpha: known, diagnostics: [] };
  }

  private overflow(): Outcome {
    const { file, objective } = this.model.problem;
    const message = "The squares of the model's data are too large for double precision. Rescale the data.";
    const diagnostics = [{ severity: "error", code: "overflow", message, file, ...objective.range } as const];
    return { ...this.ending("diverged"), diagnostics };
  }
}
