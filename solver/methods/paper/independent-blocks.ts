import { uniformCurvature } from "../../atoms/terms";
import { withWatch } from "../../linalg/interruption";
import { LEAST_TASK_WORK } from "../../linalg/parallel/batch";
import { runTogether } from "../../linalg/parallel/threads";
import { totalEntryCount } from "../../model/matrix";
import type { AcceleratedDescent } from "./accelerated-descent";
import type { LiveBlock } from "./live-block";
import type { BlockUpdate } from "./updates/block-update";

export interface UpdatedBlock {
  live: LiveBlock;
  update: BlockUpdate;
}

/** Blocks whose updates do not depend on each other, so that the costly ones can run on several threads. */
export class IndependentBlocks {
  private readonly local: UpdatedBlock[] = [];
  private readonly shared: UpdatedBlock[] = [];
  private readonly computations: (() => void)[];
  private readonly innerSolves: { inner: AcceleratedDescent; live: LiveBlock; isOver: boolean }[];
  private readonly gradients: (() => void)[];
  private readonly workEach: number;

  constructor(
    readonly members: UpdatedBlock[],
    private readonly inexact: Set<LiveBlock>,
    private readonly poll: () => void,
  ) {
    for (const member of members)
      (members.length > 1 && isWorthSharing(member) ? this.shared : this.local).push(member);
    const { shared } = this;
    this.workEach = shared.reduce((total, member) => total + workOf(member), 0) / (shared.length || 1);
    this.computations = shared.map(({ update }) => update.compute.bind(update));
    this.innerSolves = shared.flatMap(({ live, update: { inner } }) => (inner ? { inner, live, isOver: true } : []));
    this.gradients = this.innerSolves.map((solve) => () => solve.isOver || solve.inner.findGradient());
  }

  setPenalty(rho: number): void {
    withWatch(this.poll, () => this.factor(rho));
  }

  private factor(rho: number): void {
    for (const { update } of this.members) {
      update.setPenalty(rho);
      if (update.factor || update.inner) this.poll();
    }
    for (const { update } of this.local) update.factor?.();
    const factorisations = this.shared.flatMap(({ update }) => update.factor?.bind(update) ?? []);
    runTogether(factorisations, (factorisations.length * this.workEach ** 1.5) / 16);
    for (const { update } of this.members) update.checkFactor?.();
  }

  /** Writes every block's `target`. */
  findTargets(): void {
    for (const { live, update } of this.local) {
      update.compute();
      update.finish?.();
      update.inner?.finish(this.poll);
      if (update.inner?.converged === false) this.inexact.add(live);
    }
    if (this.shared.length === 0) return;
    runTogether(this.computations, this.shared.length * this.workEach);
    for (const { update } of this.shared) update.finish?.();
    this.solveInStep();
  }

  /** A prox cannot run on another thread, so the inner solves take their gradients together and their proxes in turn. */
  private solveInStep(): void {
    for (const solve of this.innerSolves) solve.isOver = false;
    for (let remaining = this.innerSolves.length; remaining > 0; this.poll()) {
      runTogether(this.gradients, remaining * this.workEach);
      for (const solve of this.innerSolves) {
        if (solve.isOver || !(solve.isOver = solve.inner.advance())) continue;
        remaining--;
        if (!solve.inner.converged) this.inexact.add(solve.live);
      }
    }
  }
}

function workOf({ live: { block }, update }: UpdatedBlock): number {
  return (update.work ?? 0) + totalEntryCount(block.links) + 2 * totalEntryCount(block.g);
}

/** Other smooth terms work out their gradients outside the kernels. */
function isWorthSharing(member: UpdatedBlock): boolean {
  return (
    workOf(member) >= LEAST_TASK_WORK && member.live.block.g.every(({ piece }) => uniformCurvature(piece.terms[0]))
  );
}
