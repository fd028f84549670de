import { type Arena, withArena } from "../../linalg/heap";
import { normInf } from "../../linalg/vector";
import { createCandidate } from "../../reduce/candidate";
import type { Candidate, SplitCandidate } from "../../reduce/composite";
import { Interruption, watched } from "../interruption";
import type { Outcome, Run } from "../method";
import type { ReducedRun } from "../reduced-run";
import type { Stop } from "../monitor/monitor";
import { dataOverflow } from "../overflow";
import { Design } from "./design";
import { FullGradient } from "./full-gradient";
import { HessianSource } from "./hessian-source";
import { Memory, type MemoryStore } from "./memory";
import { meanOf, metricOf, ObjectiveMeter } from "./objective";
import { restingPoint } from "./shrinkage";
import { scatter } from "../../linalg/subsets";
import { asLasso, type LassoProblem } from "./problem";
import { NATURAL_RHO, type RoundEnding, type RoundHooks, RoundSolver } from "./round";
import { Subproblem } from "./subproblem";
import { ADMM_PHASE, CHECK_PHASE, describeSplitting, type RoundSummary } from "./wording";
import { firstQuota, WorkingSet } from "./working-set";

/** The share of the tolerance that the run aims for before it asks the verifier. */
const FIRST_STRICTNESS = 0.1;
/** While columns are still being admitted, a round need only cut the worst violation by this factor. */
const ROUND_REDUCTION = 0.01;
const FIRST_ROUND_ITERATIONS = 200;

/** Solves least squares with shrinkage and bounds, and gives nothing for any other model. It does not read `alpha`. */
export function solveByWorkingSets(reduced: ReducedRun, store?: MemoryStore): Outcome | undefined {
  const problem = asLasso(reduced.model);
  if (!problem) return undefined;
  const memory = store?.memoryFor(problem) ?? new Memory(problem.linear.length, reduced.run.arena);
  return withArena((roundArena) => new WorkingSetRun(reduced, problem, memory, roundArena).solve());
}

/** Alternates a check of optimality over all columns with a round of ADMM on the working set. */
class WorkingSetRun {
  private readonly run: Run;
  private readonly candidate: Candidate;
  private readonly full: FullGradient;
  private readonly metric: Float64Array;
  private readonly meanMetric: number;
  private readonly meter: ObjectiveMeter;
  private readonly set: WorkingSet;
  private readonly hessians: HessianSource;
  private round: RoundSolver | undefined;
  private last: { reason: RoundEnding["reason"]; worst: number; target: number } | undefined;
  private firstBlock: Float64Array | undefined;
  private rho: number;
  private roundIterations = FIRST_ROUND_ITERATIONS;
  private readonly summary: RoundSummary = { rounds: 0, largest: 0, method: "" };

  constructor(
    private readonly reduced: ReducedRun,
    private readonly problem: LassoProblem,
    private readonly memory: Memory,
    private readonly roundArena: Arena,
  ) {
    const { arena, settings } = (this.run = reduced.run);
    this.candidate = createCandidate(reduced.model, arena);
    const { x } = this.candidate;
    const design = new Design(problem.offset.length, x.length, problem.blocks, arena);
    const rest = new Float64Array(x.length);
    restingPoint(problem.shrinkage, rest);
    this.start(rest);

    this.full = new FullGradient(problem, design, x, arena, this.memory);
    const { squaredNorms } = this.full.known;
    this.metric = metricOf(problem, squaredNorms);
    this.meanMetric = meanOf(this.metric);
    this.meter = new ObjectiveMeter(problem, this.metric, arena);
    this.set = new WorkingSet(rest, this.metric, firstQuota(design));
    for (const column of this.memory.members) this.set.isMember[column] = 1;
    this.hessians = new HessianSource(design, memory);
    this.rho = settings.rho === "auto" ? (this.memory.rho ?? NATURAL_RHO) : usableRho(settings.rho / this.meanMetric);
  }

  solve(): Outcome {
    const outcome = watched(this.run.monitor, () => this.alternate());
    return outcome instanceof Interruption ? this.ending(outcome.stop) : outcome;
  }

  private alternate(): Outcome {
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
        const verdict = run.verify(this.reduced.invert(candidate));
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

  /** The last answer, else the model's own start where it has one. */
  private start(rest: Float64Array): void {
    const { x } = this.candidate;
    const { lower, upper } = this.problem.shrinkage.bounds;
    const warmStart = this.reduced.forward(this.run.warmStart);
    x.set(warmStart?.x ?? rest);
    for (const { start, offset } of this.reduced.model.problem.variables) if (start && !warmStart) x.set(start, offset);
    for (let j = 0; j < x.length; j++) x[j] = Math.min(Math.max(x[j], lower[j]), upper[j]);
  }

  private openRound(members: Int32Array): void {
    const { monitor } = this.run;
    this.round = this.last = undefined;
    this.roundArena.dispose();
    this.memory.members = members;
    const { columns, hessian } = this.hessians.create(members, this.roundArena);
    const subproblem = new Subproblem(this.problem, this.metric, columns, hessian, this.roundArena);
    const hooks: RoundHooks = {
      monitor,
      record: (round) => this.reduced.recordDetails(() => this.withBlocksOf(round)),
      rhoChanged: monitor.rhoMarker(this.rho, this.meanMetric),
    };
    this.round = new RoundSolver(subproblem, this.rho, hooks, this.roundArena);
    this.summary.rounds++;
    this.summary.largest = Math.max(this.summary.largest, columns.length);
    this.summary.method = hessian.plan.description;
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
    this.rho = this.memory.rho = round.loop.rule.rho;
    this.last = { reason, worst, target };
    if (reason === "budget") this.roundIterations *= 2;
    return reason === "converged" || reason === "polished" || reason === "budget" ? undefined : reason;
  }

  /** The last iteration's two blocks, with the entries that are held still. */
  private withBlocksOf({ problem: { columns }, blocks: { vectors } }: RoundSolver): SplitCandidate {
    const { x } = this.candidate;
    this.firstBlock ??= this.run.arena.vector(x.length);
    this.firstBlock.set(x);
    scatter(vectors.copy, columns, x);
    return { ...this.candidate, firstBlock: scatter(vectors.image, columns, this.firstBlock) };
  }

  private ending(status: "solved" | "diverged" | Stop): Outcome {
    const splitting = describeSplitting(this.summary, this.metric.length, this.last?.reason === "polished");
    const rho = Number.isFinite(this.meanMetric) ? this.rho * this.meanMetric : null;
    const diagnostics = status === "diverged" ? [dataOverflow(this.reduced.whole.problem)] : [];
    const point = this.round && this.last?.reason === status ? this.withBlocksOf(this.round) : this.candidate;
    return { status, point: this.reduced.invert(point), splitting, rho, alpha: rho, diagnostics };
  }
}

/** Beyond these, one of ρ and the Hessian is lost in the other's rounding. */
function usableRho(rho: number): number {
  return Math.min(1 / Number.EPSILON, Math.max(Number.EPSILON, rho));
}
