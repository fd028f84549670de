import type { Arena } from "../../linalg/heap";
import { fill } from "../../linalg/vector";
import { createCandidate } from "../../reduce/candidate";
import type { Candidate, SplitCandidate } from "../../reduce/composite";
import type { Certified } from "../../verify/verdict";
import { Interruption, watched } from "../interruption";
import type { Outcome } from "../method";
import type { Stop } from "../monitor/monitor";
import { dataOverflow } from "../overflow";
import { createFinisher, type Finisher } from "../program/finisher";
import type { HandOver } from "../splitting/hand-over";
import type { ReducedRun } from "../reduced-run";
import { FLOPS_PER_ENTRY, SplittingLoop } from "../splitting/loop";
import { PenaltyRule } from "../splitting/penalty-rule";
import { createVectors, type SplitVectors } from "../splitting/two-blocks";
import { CheckSchedule } from "./check-schedule";
import { type Copies, copiesOf } from "./copies";
import { GeneralBlocks } from "./general-blocks";
import { createHandOver } from "./hand-over";
import { NormalEquations } from "./normal-equations";
import { createObjective } from "./objective";
import { layOutPenalties } from "./penalty-layout";

/** The general case of `auto`: equilibrated, over-relaxed and accelerated two-block ADMM on the reduced model. */
export class GeneralMethod {
  private vectors: SplitVectors | undefined;
  /** The penalties and their factor, which a later solve with the same matrices starts from. */
  private kept: { equations: NormalEquations | undefined; rule: PenaltyRule } | undefined;

  constructor(private readonly arena: Arena) {}

  /** `start` is a point of the whole model. */
  solve(reduced: ReducedRun, start: Candidate | undefined): Outcome {
    const { monitor, arena, settings, orderings } = reduced.run;
    const copies = copiesOf(reduced.model, (size) => (this.vectors ??= createVectors(size, this.arena)), arena);
    const isRepeat = this.kept !== undefined;
    monitor.announce("Factorising");
    const kept = watched(monitor, () => {
      if (this.kept) return this.kept;
      const equations = copies.keepsOwnFunctions ? undefined : new NormalEquations(copies, this.arena, orderings);
      const layout = layOutPenalties(copies, equations?.system.plan.spread ?? 1, this.arena);
      const rho = settings.rho === "auto" ? layout.naturalRho : settings.rho;
      return (this.kept = { equations, rule: new PenaltyRule(layout, copies.vectors, rho, this.arena) });
    });
    if (!(kept instanceof Interruption))
      return new GeneralRun(reduced, copies, kept.equations, kept.rule).solve(start, isRepeat);
    const point = start ?? createCandidate(reduced.whole, arena);
    return { status: kept.stop, point, splitting: "", rho: null, alpha: null, diagnostics: [] };
  }
}

class GeneralRun {
  private readonly blocks: GeneralBlocks;
  private readonly loop: SplittingLoop;
  private readonly schedule: CheckSchedule;
  private readonly objective: (x: Float64Array, count: number) => number;
  private handOver: HandOver<Finisher> | undefined;

  constructor(
    private readonly reduced: ReducedRun,
    private readonly copies: Copies,
    equations: NormalEquations | undefined,
    rule: PenaltyRule,
  ) {
    const { arena, monitor, settings } = reduced.run;
    this.blocks = new GeneralBlocks(copies, equations, arena);
    this.loop = new SplittingLoop(this.blocks, rule, arena);
    this.schedule = new CheckSchedule(settings.tolerance);
    this.objective = createObjective(copies, monitor.detailed, arena);
    const finisher = settings.finish ? createFinisher(reduced.whole, reduced.run) : undefined;
    const stepCost = this.blocks.cost.solve + FLOPS_PER_ENTRY * this.blocks.vectors.state.length;
    this.handOver = finisher && createHandOver(finisher, reduced.whole, stepCost, settings.tolerance);
    rule.onChange = monitor.rhoMarker(rule.rho);
  }

  /** On a repeat, the vectors are as the last solve left them. */
  solve(start: Candidate | undefined, isRepeat: boolean): Outcome {
    const { loop, blocks, reduced } = this;
    const end = watched(reduced.run.monitor, () => {
      if (isRepeat && start) loop.dual(blocks.vectors.target);
      else fill(0, blocks.vectors.target);
      loop.start(blocks.load(reduced.forward(start)));
      this.beginPhase();
      for (;;) {
        loop.step();
        const outcome = this.review();
        if (outcome) return outcome;
      }
    });
    return end instanceof Interruption ? this.stopped(end.stop) : end;
  }

  /** Records an iteration and decides whether the run ends with it. */
  private review(): Outcome | undefined {
    const { reduced, schedule, blocks } = this;
    const { run } = reduced;
    const { count, primalResidual, dualResidual } = this.loop;
    const estimate = Math.max(primalResidual, dualResidual);
    if (Number.isNaN(estimate)) return this.overflow();
    const stop = run.monitor.step(primalResidual, dualResidual, this.objective(blocks.x, count));
    reduced.recordDetails(() => ({ ...this.candidate(), firstBlock: blocks.x }));
    if (stop) return this.stopped(stop);
    if (!schedule.isLingering(count) && this.handOver?.isDue(estimate)) return this.finish(this.handOver);
    if (!schedule.isDue(count, estimate)) return undefined;
    this.loop.dual(blocks.vectors.target);
    const point = reduced.invert(blocks.balancedCandidate());
    const verdict = run.verify(point);
    if (verdict.solved && run.isBarelySolved?.() && schedule.lingers(count, estimate)) return undefined;
    if (verdict.solved) return this.ending({ status: "solved" }, point);
    schedule.noteFailure(count, estimate, verdict);
    const certified = run.certifier.check(point);
    return certified && this.ending(certified, point);
  }

  private finish({ finisher }: HandOver<Finisher>): Outcome | undefined {
    this.handOver = undefined;
    let best: Candidate | undefined;
    const outcome = finisher.finish(this.reduced.invert(this.candidate()), (point) => (best = point));
    if (outcome) return { ...outcome, splitting: this.describe(), rho: this.loop.rule.rho, alpha: null };
    this.beginPhase();
    // The next point to be checked decides on another frame, and this one is much nearer the optimum than ADMM's.
    if (best) this.reduced.run.verify(best);
    return undefined;
  }

  private beginPhase(): void {
    this.reduced.run.monitor.beginPhase(
      "ADMM",
      "Two blocks, equilibrated and over-relaxed, with adaptive penalties and Anderson acceleration.",
    );
  }

  private candidate(): SplitCandidate {
    this.loop.dual(this.blocks.vectors.target);
    return this.blocks.candidate();
  }

  /** The iteration is nonexpansive, so only data at the edge of double precision gets here, and it does so at once. */
  private overflow(): Outcome {
    const { whole, run } = this.reduced;
    const diagnostics = [dataOverflow(whole.problem)];
    return { ...this.ending({ status: "diverged" }, createCandidate(whole, run.arena)), diagnostics };
  }

  private stopped(status: Stop): Outcome {
    return this.ending({ status }, this.reduced.invert({ ...this.candidate(), firstBlock: this.blocks.x }));
  }

  private ending(how: { status: "solved" | "diverged" | Stop } | Certified, point: Candidate): Outcome {
    return { point, splitting: this.describe(), rho: this.loop.rule.rho, alpha: null, diagnostics: [], ...how };
  }

  private describe(): string {
    const copies = this.copies.blocks.filter(({ role }) => role !== "free").length;
    const second = `${copies} ${copies === 1 ? "copy" : "copies"} of sets, terms and constraints, updated by proxes`;
    return `Two blocks: the variables, updated by ${this.blocks.firstBlock.description}, and ${second}.`;
  }
}
