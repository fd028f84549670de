import { guessHeld, takeUpSlopes } from "../../linalg/generated/passes";
import { scaleInto } from "../../linalg/vector";
import type { Point } from "../../reduce/program";
import type { HandOver } from "../splitting/hand-over";
import { SplittingLoop } from "../splitting/loop";
import type { Polisher } from "./polish";
import type { ProgramBlocks } from "./program-blocks";
import type { PhaseEnd, Session } from "./session";

/** Measuring costs as much as an iteration or two, so after the first few it is done this seldom. */
const MEASURE_INTERVAL = 10;
/** Polishing is tried below this residual, and then each time that the iterations have grown by this factor. */
const POLISH_BELOW = 1e-2;
const FIRST_POLISH = 20;
const RETRY_GROWTH = 1.3;
/** A point that is good enough is still polished if that adds no more than this share of the work, or this much. */
const LAST_POLISH_SHARE = 0.2;
const NEGLIGIBLE_FLOPS = 2e6;

export interface AdmmOptions {
  alpha: number | "auto";
  /** Absent if there is no factorisation. */
  polisher?: Polisher;
  /** Absent if no finishing phase may follow. */
  handOver?: HandOver;
}

/** The splitting loop on a program, with its points measured, offered and polished. */
export class AdmmPhase {
  /** Whether the answer is a polished point. */
  wasPolished = false;
  private readonly loop: SplittingLoop;
  private spentBefore = 0;
  /** Polishing waits until ADMM has had as much work as a factorisation since the last time. */
  private nextPolish = { count: FIRST_POLISH, spent: 0 };
  private nextOffer = 0;
  private offerInterval = MEASURE_INTERVAL;

  /** `point` is the start, and is then kept at the latest measured iterate. */
  constructor(
    private readonly session: Session,
    private readonly blocks: ProgramBlocks,
    private readonly point: Point,
    private readonly options: AdmmOptions,
  ) {
    this.loop = new SplittingLoop(blocks, blocks.rule, session.arena);
  }

  /** Stalls once `budget` more flops are spent, or the finishing phase is due. */
  run(budget: number): PhaseEnd {
    const { session, loop, point } = this;
    const { system } = this.blocks;
    const { handOver } = this.options;
    const alpha = this.options.alpha === "auto" ? undefined : this.options.alpha;
    this.spentBefore = system.spent;
    this.start();
    this.postponePolish(FIRST_POLISH);
    for (;;) {
      loop.step(alpha);
      if (loop.count > MEASURE_INTERVAL && loop.count % MEASURE_INTERVAL !== 0) {
        if (!session.step()) continue;
        this.writePoint();
        return "stopped";
      }
      this.writePoint();
      session.gauge.measure(point);
      const { worst } = session.gauge;
      if (session.step(point)) return "stopped";
      if (!Number.isFinite(worst)) return "stalled";
      if (this.isAccepted(worst)) return "accepted";
      if (handOver?.isDue(worst, loop.count) || system.spent - this.spentBefore > budget) return "stalled";
    }
  }

  /** Where the start has no dual for a variable's bound, that takes up the variable's slope if it can. */
  private start(): void {
    const { gauge, program } = this.session;
    const { x, dual } = this.point;
    const { image, target } = this.blocks.vectors;
    gauge.measure(this.point);
    takeUpSlopes(x, gauge.stationarity, program.lower, program.upper, dual);
    scaleInto(1, gauge.values.all, image);
    scaleInto(-1, dual, target);
    this.loop.start(target);
  }

  private writePoint(): void {
    const { x, dual } = this.point;
    scaleInto(1, this.blocks.vectors.copy.subarray(0, x.length), x);
    scaleInto(-1, this.loop.dual(dual), dual);
  }

  private isAccepted(worst: number): boolean {
    const { session, nextPolish } = this;
    const { count } = this.loop;
    const { system, cost } = this.blocks;
    const isOffered = worst <= session.tolerance && count >= this.nextOffer;
    const isCheap = cost.factor <= LAST_POLISH_SHARE * (system.spent - this.spentBefore) + NEGLIGIBLE_FLOPS;
    const isDue = worst <= POLISH_BELOW && count >= nextPolish.count && system.spent >= nextPolish.spent;
    if (((isOffered && this.nextOffer === 0 && isCheap) || isDue) && this.polish()) return true;
    if (!isOffered) return false;
    this.nextOffer = count + (this.offerInterval *= RETRY_GROWTH);
    return session.accept(this.point);
  }

  private polish(): boolean {
    const { polisher } = this.options;
    if (!polisher) return false;
    const { lower, upper } = this.session.program;
    guessHeld(this.blocks.vectors.copy, this.point.dual, lower, upper, polisher.heldAt);
    if ((this.wasPolished = polisher.polish(this.point))) return true;
    this.blocks.adoptPenalties();
    this.postponePolish(Math.max(RETRY_GROWTH * this.loop.count, this.loop.count + FIRST_POLISH));
    return false;
  }

  private postponePolish(count: number): void {
    const { system, cost } = this.blocks;
    this.nextPolish = { count, spent: system.spent + cost.factor };
  }
}
