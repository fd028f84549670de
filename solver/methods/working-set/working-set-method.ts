import { findRest, markMembers } from "../../linalg/generated/passes";
import { type Arena, withArena } from "../../linalg/heap";
import { clamp, combine, norm1, normInf, scaleInto } from "../../linalg/vector";
import { sumOver } from "../../model/ranks";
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
import { metricOf, ObjectiveMeter, type Standing } from "./objective";
import { scatter } from "../../linalg/subsets";
import { asLasso, type LassoProblem } from "./problem";
import { QuasiNewtonRound } from "./quasi-newton";
import { Restriction } from "./restriction";
import type { Round, RoundEnding } from "./round";
import { NATURAL_RHO, SplittingRound } from "./splitting-round";
import { Subproblem } from "./subproblem";
import { ADMM_PHASE, CHECK_PHASE, describeSplitting, QUASI_NEWTON_PHASE, type RoundSummary } from "./wording";
import { firstQuota, WorkingSet } from "./working-set";

/** The share of the tolerance that the run aims for before it asks the verifier. */
const FIRST_STRICTNESS = 0.1;
/** While columns are still being admitted, a round need only cut the worst violation by this factor. */
const ROUND_REDUCTION = 0.01;
const FIRST_ROUND_ITERATIONS = 200;
/** Quasi-Newton steps cannot gain the digits that the objective has lost, so after this many refusals ADMM takes over. */
const MOST_REFUSALS = 3;
/** A point that is further from stationary may be far out along a ray. */
const NEAR_ENOUGH_TO_START = 0.1;

/** The model is not one for this method, or has turned out not to be. */
export interface Unfinished {
  status?: undefined;
  /** For whatever runs next. */
  start?: Candidate;
}

/** Solves differentiable terms with shrinkage and bounds. It does not read `alpha`. */
export function solveByWorkingSets(reduced: ReducedRun, store?: MemoryStore, formOf = asLasso): Outcome | Unfinished {
  const problem = formOf(reduced.model);
  if (!problem) return {};
  const memory = store?.memoryFor(problem) ?? new Memory(problem.linear.length, reduced.run.arena);
  return withArena((roundArena) => new WorkingSetRun(reduced, problem, memory, roundArena).solve());
}

/** Alternates a check of optimality over all columns with a round on the working set. */
class WorkingSetRun {
  private readonly run: Run;
  private readonly candidate: Candidate;
  private readonly design: Design;
  private readonly hasLosses: boolean;
  private readonly full: FullGradient;
  private readonly metric: Float64Array;
  private readonly meanMetric: number;
  private readonly meter: ObjectiveMeter;
  private readonly set: WorkingSet;
  private readonly hessians: HessianSource;
  private round: Round | undefined;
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
    const design = (this.design = new Design(problem.offset.length, x.length, problem.blocks, arena, problem.ranks));
    this.hasLosses = problem.hasLosses;
    if (this.hasLosses) memory.stopRounding();
    const { hinges, bounds } = problem.shrinkage;
    const rest = arena.vector(x.length);
    findRest(hinges.start, hinges.kink, arena.adopt(bounds.lower), arena.adopt(bounds.upper), rest);
    this.start(rest);

    this.full = new FullGradient(problem, design, x, arena, this.memory);
    const { squaredNorms } = this.full.known;
    this.metric = metricOf(problem, squaredNorms, arena);
    this.meanMetric = norm1(this.metric) / x.length;
    this.meter = new ObjectiveMeter(problem, this.metric, arena);
    this.set = new WorkingSet(problem.shrinkage, rest, this.metric, firstQuota(design, this.hasLosses), arena);
    markMembers(this.memory.members, this.set.isMember);
    this.hessians = new HessianSource(design, memory);
    this.rho = settings.rho === "auto" ? (this.memory.rho ?? NATURAL_RHO) : usableRho(settings.rho / this.meanMetric);
  }

  solve(): Outcome | Unfinished {
    const outcome = watched(this.run.monitor, () => this.alternate());
    return outcome instanceof Interruption ? this.ending(outcome.stop) : outcome;
  }

  private alternate(): Outcome | Unfinished {
    const { run, full, set, candidate, hasLosses } = this;
    const { tolerance } = run.settings;
    if (!Number.isFinite(full.rowValue) && hasLosses) return {};
    run.monitor.beginPhase(...(hasLosses ? QUASI_NEWTON_PHASE : ADMM_PHASE));
    for (let strictness = FIRST_STRICTNESS * tolerance, refusals = 0; ;) {
      full.update(set.isMember);
      const standing = this.meter.measure(candidate.x, full.residual, full.rowValue);
      const { inside, outside } = set.survey(full.optimality);
      const worst = Math.max(inside, outside);
      if (!Number.isFinite(standing.objective + worst + this.meanMetric))
        return hasLosses ? {} : this.ending("diverged");
      const target = strictness * standing.scale + standing.noise;
      const fellShort = this.last !== undefined && inside > Math.max(2 * this.last.target, this.last.worst / 10);

      // The target may be out of reach in double precision, so a run that has stopped gaining asks the verifier too.
      if (worst <= target || (fellShort && outside <= inside && !this.memory.rounded)) {
        const point = this.wholePoint();
        const verdict = run.verify(point);
        if (verdict.solved) {
          // A phase of its own keeps this jump out of the rate that is fitted to the iterations.
          if (this.last) run.monitor.beginPhase(...CHECK_PHASE);
          run.monitor.step(verdict.primal, verdict.dual, verdict.objective);
          return this.ending("solved");
        }
        if (worst <= target) strictness /= 10;
        const { constraints } = this.reduced.model.problem;
        const isBound = verdict.primal > tolerance && sumOver(this.problem.ranks, constraints.length) > 0;
        if (isBound || (hasLosses && (fellShort || ++refusals > MOST_REFUSALS)))
          return { start: verdict.dual < NEAR_ENOUGH_TO_START ? point : undefined };
      }
      const misled = fellShort && this.memory.rounded !== undefined;
      if (misled) this.memory.stopRounding();
      const admits = outside > target;
      if (admits || misled || !this.round || (this.last?.reason === "budget" && !hasLosses))
        this.openRound(set.revise(candidate.x, worst, target));
      const stop = this.playRound(
        standing,
        worst,
        Math.max(target / 2, admits && !set.isWhole ? ROUND_REDUCTION * worst : 0),
      );
      if (stop === "diverged" && hasLosses) return {};
      if (stop) return this.ending(stop);
    }
  }

  /** The last answer, else the model's own start where it has one. */
  private start(rest: Float64Array): void {
    const { x } = this.candidate;
    const { lower, upper } = this.problem.shrinkage.bounds;
    const warmStart = this.reduced.forward(this.run.warmStart);
    x.set(warmStart?.x ?? rest);
    // Zero is outside the domain of a logarithm.
    for (const {
      function: { inside },
      argument,
    } of warmStart ? [] : this.reduced.model.coupled) {
      const [{ variable, map, scale }] = argument.parts;
      if (!inside?.centre || argument.parts.length > 1 || map.kind !== "identity") continue;
      const { offset } = this.reduced.model.problem.variables[variable];
      const part = x.subarray(offset, offset + map.cols);
      inside.centre(part);
      combine(1 / scale, part, -1 / scale, this.run.arena.adopt(argument.constant), part);
    }
    for (const { start, offset } of this.reduced.model.problem.variables) if (start && !warmStart) x.set(start, offset);
    // Ranks may have found different starts, and need one.
    this.problem.ranks.max(x);
    clamp(x, this.run.arena.adopt(lower), this.run.arena.adopt(upper), x);
  }

  private openRound(members: Int32Array): void {
    const { problem, metric, roundArena: arena } = this;
    const { monitor } = this.run;
    this.round = this.last = undefined;
    arena.dispose();
    this.memory.members = members;
    if (this.hasLosses) {
      const restriction = new Restriction(problem, metric, arena.adoptIndices(members), arena);
      this.round = new QuasiNewtonRound(
        restriction,
        this.design,
        this.full.rowFunction,
        { monitor, record: this.record },
        arena,
      );
    } else {
      const { columns, hessian } = this.hessians.create(members, arena);
      const hooks = { monitor, record: this.record, rhoChanged: monitor.rhoMarker(this.rho, this.meanMetric) };
      this.round = new SplittingRound(new Subproblem(problem, metric, columns, hessian, arena), this.rho, hooks, arena);
    }
    this.summary.rounds++;
    this.summary.largest = Math.max(this.summary.largest, members.length);
    this.summary.method = this.round.description;
  }

  private playRound({ objective, scale }: Standing, worst: number, target: number): Stop | "diverged" | undefined {
    const { round, last, candidate } = this;
    if (!round) return this.run.monitor.poll();
    const { gradient, ownSlope, rows, rowValue } = this.full;
    const anchor = { x: candidate.x, gradient, ownSlope, rows, rowValue, objective, scale };
    const isGaining = last?.reason === "polished" && worst < last.worst / 2;
    const { point, reason } = round.solve(anchor, target, this.roundIterations, isGaining);
    if (!Number.isFinite(normInf(point))) return "diverged";
    scatter(point, round.problem.columns, candidate.x);
    this.rho = this.memory.rho = round.rho ?? this.rho;
    this.last = { reason, worst, target };
    if (reason === "budget") this.roundIterations *= 2;
    return reason === "converged" || reason === "polished" || reason === "budget" ? undefined : reason;
  }

  private readonly record = (point: Float64Array): void =>
    this.reduced.recordDetails(() => {
      if (this.round) scatter(point, this.round.problem.columns, this.candidate.x);
      return this.withFirstBlock();
    });

  /** The candidate with the last iteration's other block, in which the entries outside the set are held still. */
  private withFirstBlock(): SplitCandidate {
    const { candidate, round } = this;
    if (!round?.firstBlock) return candidate;
    this.firstBlock ??= this.run.arena.vector(candidate.x.length);
    this.firstBlock.set(candidate.x);
    return { ...candidate, firstBlock: scatter(round.firstBlock, round.problem.columns, this.firstBlock) };
  }

  /** A loss that is a coupled piece has its gradient, as of the last check, for its subgradient. */
  private wholePoint(point: SplitCandidate = this.candidate): Candidate {
    for (const { coupled, first, root } of this.problem.losses) {
      const subgradient = coupled === undefined ? undefined : point.subgradients[coupled];
      if (subgradient) scaleInto(root, this.full.residual.subarray(first, first + subgradient.length), subgradient);
    }
    return this.reduced.invert(point);
  }

  private ending(status: "solved" | "diverged" | Stop): Outcome {
    const splitting = describeSplitting(
      this.summary,
      this.metric.length,
      this.hasLosses,
      this.last?.reason === "polished",
    );
    const rho = Number.isFinite(this.meanMetric) && !this.hasLosses ? this.rho * this.meanMetric : null;
    const diagnostics = status === "diverged" ? [dataOverflow(this.reduced.whole.problem)] : [];
    const point = this.wholePoint(this.last?.reason === status ? this.withFirstBlock() : undefined);
    return { status, point, splitting, rho, alpha: rho, diagnostics };
  }
}

/** Beyond these, one of ρ and the Hessian is lost in the other's rounding. */
function usableRho(rho: number): number {
  return Math.min(1 / Number.EPSILON, Math.max(Number.EPSILON, rho));
}
