import { norm2 } from "../../linalg/vector";
import { formatNumber } from "../../model/naming";
import { createCandidate } from "../../reduce/candidate";
import { createCertifier, type Certified } from "../../verify/certificates/certifier";
import type { Candidate, Composite } from "../../reduce/composite";
import { DetailCurves } from "../monitor/detail-curves";
import type { Outcome, Run } from "../method";
import type { Stop } from "../monitor/monitor";
import { dataOverflow } from "../overflow";
import { finishAsQp } from "../program/finisher";
import { CheckSchedule } from "./check-schedule";
import { equilibrate } from "./equilibrate";
import { firstRho } from "./first-rho";
import { Iteration } from "./iteration";
import { createObjective } from "./objective";
import { Penalties } from "./penalties";
import type { Reduction } from "../../reduce/substitution/substitution";
import { split, type Splitting } from "./splitting";

/** When z or u tends to zero, its residual is measured against this share of the largest size that it had. */
const FADED_SHARE = 1e-3;
/** ADMM gets at least this many iterations, and as much work as the finishing phase would be, before it counts as crawling. */
const FEWEST_ITERATIONS_BEFORE_FINISH = 500;

/** The general case of `auto`: equilibrated, over-relaxed and accelerated two-block ADMM on the reduced model. */
export class SplittingEngine {
  private readonly splitting: Splitting;
  private readonly iteration: Iteration;
  private readonly penalties: Penalties;
  private readonly schedule: CheckSchedule;
  private readonly certifier: ReturnType<typeof createCertifier>;
  private readonly details: DetailCurves | undefined;
  private readonly objective: (x: Float64Array, sweeps: number) => number;
  private finisher: ReturnType<typeof finishAsQp>;
  private largestCopy = 0;
  private largestDual = 0;

  constructor(
    private readonly model: Composite,
    private readonly reduction: Reduction,
    private readonly run: Run,
  ) {
    const { arena, monitor, settings } = run;
    this.splitting = split(reduction.reduced, arena);
    equilibrate(this.splitting);
    monitor.announce("Factorising");
    this.iteration = new Iteration(this.splitting, arena, monitor);
    this.penalties = new Penalties(
      this.splitting,
      this.iteration,
      settings.rho === "auto" ? firstRho(this.splitting) : settings.rho,
      arena,
    );
    this.schedule = new CheckSchedule(settings.tolerance);
    this.certifier = createCertifier(model, run);
    this.details = monitor.detailed ? new DetailCurves(model.problem, monitor, arena) : undefined;
    this.objective = createObjective(this.splitting, monitor.detailed, arena);
    this.finisher = settings.finish ? finishAsQp(model, arena) : undefined;
  }

  solve(): Outcome {
    const { iteration, penalties, run, reduction } = this;
    const { monitor } = run;
    if (!iteration.start(run.warmStart && reduction.reduce(run.warmStart))) return this.stopped();
    this.beginPhase();
    for (let sweeps = 1; ; sweeps++) {
      const outcome = this.review(iteration.sweep(), sweeps);
      if (outcome) return outcome;
      if (penalties.adapt(sweeps)) {
        monitor.mark("rho", `ρ = ${formatNumber(penalties.rho, 3)}`);
        if (!iteration.advanceToNewPenalties()) return this.stopped();
      } else {
        iteration.advance(sweeps);
      }
    }
  }

  /** Records a sweep and decides whether the run ends with it. */
  private review(residual: number, sweeps: number): Outcome | undefined {
    const { iteration, run, schedule } = this;
    if (!Number.isFinite(residual)) return this.overflow();
    const [copy, dual] = [norm2(iteration.scaledCopy), norm2(iteration.scaledDual)];
    this.largestCopy = Math.max(this.largestCopy, copy, residual);
    this.largestDual = Math.max(this.largestDual, dual, residual);
    const primalResidual = residual && residual / Math.max(copy, FADED_SHARE * this.largestCopy);
    const dualResidual = residual && residual / Math.max(dual, FADED_SHARE * this.largestDual);
    const stop = run.monitor.step(primalResidual, dualResidual, this.objective(iteration.primal, sweeps));
    this.details?.record(this.reduction.restorePrimal(iteration.candidate(), iteration.primal));
    if (stop) return this.ending({ status: stop }, this.reduction.restore(iteration.candidate(), iteration.primal));
    const estimate = Math.max(primalResidual, dualResidual);
    if (!schedule.isDue(sweeps, estimate)) return undefined;
    const point = this.point();
    const verdict = run.verify(point);
    if (verdict.solved) return this.ending({ status: "solved" }, point);
    schedule.noteFailure(sweeps, estimate, verdict);
    const certified = this.certifier.check(point);
    return certified ? this.ending(certified, point) : this.finishIfCrawling(sweeps, point);
  }

  private finishIfCrawling(sweeps: number, point: Candidate): Outcome | undefined {
    const { finisher } = this;
    if (!finisher || sweeps < FEWEST_ITERATIONS_BEFORE_FINISH) return undefined;
    if (sweeps * (this.iteration.xStep.flops + 100 * this.splitting.state.length) < finisher.flops()) return undefined;
    this.finisher = undefined;
    const outcome = finisher.finish(this.run, point);
    if (outcome) return { ...outcome, splitting: this.describe(), rho: this.penalties.rho, alpha: null };
    this.beginPhase();
    return undefined;
  }

  private beginPhase(): void {
    this.run.monitor.beginPhase(
      "ADMM",
      "Two blocks, equilibrated and over-relaxed, with adaptive penalties and Anderson acceleration.",
    );
  }

  private point(): Candidate {
    return this.reduction.restore(this.iteration.candidate());
  }

  /** The iteration is nonexpansive, so only data at the edge of double precision gets here, and it does so at once. */
  private overflow(): Outcome {
    const diagnostics = [dataOverflow(this.model.problem)];
    return { ...this.ending({ status: "diverged" }, createCandidate(this.model, this.run.arena)), diagnostics };
  }

  private stopped(): Outcome {
    return this.ending({ status: this.run.monitor.poll() ?? "cancelled" });
  }

  private ending(how: { status: "solved" | "diverged" | Stop } | Certified, point = this.point()): Outcome {
    return { point, splitting: this.describe(), rho: this.penalties.rho, alpha: null, diagnostics: [], ...how };
  }

  private describe(): string {
    const copies = this.splitting.blocks.filter(({ role }) => role !== "free").length;
    const second = `${copies} ${copies === 1 ? "copy" : "copies"} of sets, terms and constraints, updated by proxes`;
    return `Two blocks: the variables, updated by ${this.iteration.xStep.description}, and ${second}.`;
  }
}
