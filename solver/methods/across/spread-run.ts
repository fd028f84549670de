import type { Arena } from "../../linalg/heap";
import { totalEntryCount } from "../../model/matrix";
import type { Composite } from "../../reduce/composite";
import type { Overlap } from "../../verify/overlap";
import type { Certified } from "../../verify/verdict";
import { CheckSchedule } from "../general/check-schedule";
import { type Copies, copiesOf } from "../general/copies";
import { GeneralBlocks } from "../general/general-blocks";
import { createObjective } from "../general/objective";
import type { Outcome } from "../method";
import type { Stop } from "../monitor/monitor";
import { dataOverflow } from "../overflow";
import { SplittingLoop } from "../splitting/loop";
import { PenaltyRule } from "../splitting/penalty-rule";
import { createVectors } from "../splitting/two-blocks";
import { createIterate, type Iterate, type RunAcross } from "./conference";
import { layOutPooledPenalties } from "./pooled-penalties";
import { SpreadEquations } from "./spread-equations";

/** With more data than this in a rank's quadratics, the history's objective would cost more than the iterations. */
const MOST_SAMPLED_ENTRIES = 1e6;

/** The general splitting on one rank's part, in which a tie's image is the mean of the ranks'. */
class SpreadBlocks extends GeneralBlocks {
  private readonly ties: Float64Array[];
  private readonly onTies: Float64Array;

  constructor(
    copies: Copies,
    equations: SpreadEquations,
    private readonly overlap: Overlap,
    arena: Arena,
  ) {
    super(copies, equations, arena);
    this.ties = copies.blocks.filter(({ bounds }) => bounds && overlap.isTie(bounds)).map(({ image }) => image);
    this.onTies = arena.vector(this.ties.reduce((total, { length }) => total + length, 0));
  }

  override load(from?: Iterate): Float64Array {
    const dual = super.load(from);
    if (from?.ownDuals) dual.set(from.ownDuals);
    this.joinImages();
    return dual;
  }

  override updateImage(): void {
    super.updateImage();
    this.joinImages();
  }

  private joinImages(): void {
    const { ties, onTies } = this;
    if (ties.length === 0) return;
    ties.reduce((at, image) => (onTies.set(image, at), at + image.length), 0);
    this.overlap.average(onTies);
    ties.reduce((at, image) => (image.set(onTies.subarray(at, at + image.length)), at + image.length), 0);
  }
}

/** One rank's side of a run. Every decision rests on numbers that were summed over the ranks, so all take the same. */
export class SpreadRun {
  private readonly blocks: SpreadBlocks;
  private readonly loop: SplittingLoop;
  private readonly objective: (x: Float64Array, count: number) => number;
  private readonly point: Required<Iterate>;

  constructor(
    private readonly model: Composite,
    private readonly overlap: Overlap,
    private readonly run: RunAcross,
  ) {
    const { arena, monitor, settings } = run;
    monitor.announce("Factorising");
    const copies = copiesOf(model, (size) => createVectors(size, arena), arena, overlap);
    const equations = new SpreadEquations(copies, overlap, arena);
    const layout = layOutPooledPenalties(copies, overlap, equations.spread, arena);
    const rho = settings.rho === "auto" ? layout.naturalRho : settings.rho;
    const rule = new PenaltyRule(layout, copies.vectors, rho, arena);
    rule.onChange = monitor.rhoMarker(rule.rho);
    this.blocks = new SpreadBlocks(copies, equations, overlap, arena);
    this.loop = new SplittingLoop(this.blocks, rule, arena, overlap.ranks);
    const isCostly =
      totalEntryCount(copies.quadratics.flatMap(({ argument }) => argument.parts)) > MOST_SAMPLED_ENTRIES;
    this.objective = isCostly ? () => NaN : createObjective(copies, false, arena);
    this.point = createIterate(model, arena);
  }

  solve(start?: Iterate): Outcome {
    const { loop, blocks, run } = this;
    const schedule = new CheckSchedule(run.settings.tolerance);
    loop.start(blocks.load(start));
    run.monitor.beginPhase("ADMM", "Two blocks across ranks, with adaptive penalties and Anderson acceleration.");
    for (;;) {
      loop.step();
      const estimate = Math.max(loop.primalResidual, loop.dualResidual);
      if (Number.isNaN(estimate)) return this.overflow();
      const objective = this.objective(blocks.x, loop.count);
      const stop = run.monitor.stepOnPart(loop.primalResidual, loop.dualResidual, objective);
      if (stop) return this.ending({ status: stop }, this.candidate());
      run.monitor.saveIfDue(() => this.candidate(), loop.rule.rho);
      if (!schedule.isDue(loop.count, estimate)) continue;
      const verdict = run.verify(this.candidate());
      if (verdict.solved) return this.ending({ status: "solved" }, this.point);
      schedule.noteFailure(loop.count, estimate, verdict);
      const certified = run.certifier.check(this.point);
      if (certified) return this.ending(certified, this.point);
    }
  }

  /** All ranks get rank 0's shared variables, where zeros and bounds are exact, and the same multipliers of the ties. */
  private candidate(): Iterate {
    const { point, overlap } = this;
    point.ownDuals.set(this.loop.dual(this.blocks.vectors.target).subarray(0, point.x.length));
    const { x, y, subgradients } = this.blocks.candidate();
    point.x.set(x);
    point.y.set(y);
    point.subgradients = subgradients;
    overlap.disown(point.x);
    overlap.sumOnShared(point.x);
    overlap.averageOnTies(point.y);
    return point;
  }

  private overflow(): Outcome {
    const { model, run } = this;
    return {
      ...this.ending({ status: "diverged" }, createIterate(model, run.arena)),
      diagnostics: [dataOverflow(model.problem)],
    };
  }

  private ending(how: { status: "solved" | "diverged" | Stop } | Certified, point: Iterate): Outcome {
    const { status } = how;
    if (status !== "diverged") this.run.monitor.saver?.save(point, this.loop.rule.rho, status === "solved");
    const { sharedEntries, ties, ranks } = this.overlap;
    const rows = ties.reduce((total, { lower }) => total + lower.length, 0);
    const splitting =
      `Two blocks on ${ranks.count} ${ranks.count === 1 ? "rank" : "ranks"}: the variables, updated by ${this.blocks.firstBlock.description}, ` +
      `and copies of sets, terms and constraints, updated by proxes. Shared entries: ${sharedEntries.length}. Rows that sum over members: ${rows}.`;
    return { point, splitting, rho: this.loop.rule.rho, alpha: null, diagnostics: [], ...how };
  }
}
