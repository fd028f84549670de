import type { Arena } from "../../linalg/heap";
import { isAll } from "../../linalg/subsets";
import { addProducts, axpy, combine, divideEntries, fill, scaleInto } from "../../linalg/vector";
import type { Overlap } from "../../verify/overlap";
import { type BlockForm, independentGroups } from "../paper/block-form";
import { IndependentBlocks } from "../paper/independent-blocks";
import { Lagrangian } from "../paper/lagrangian";
import type { LiveBlock } from "../paper/live-block";
import { exactUpdate } from "../paper/updates/choose-update";

interface Stage {
  members: { live: LiveBlock }[];
  findTargets(): void;
}

/** The paper's gauss_seidel or jacobi on one rank's blocks, with a fixed ρ. The shared blocks are updated by all together. */
export class ConsensusIteration extends Lagrangian {
  /** The blocks of all ranks. */
  readonly blockCount: number;
  /** The names of this rank's shared blocks whose update is not one prox. With any on any rank, it cannot sweep. */
  readonly unfit: string[] = [];
  readonly inexact = new Set<LiveBlock>();
  private readonly stages: Stage[] = [];

  constructor(
    form: BlockForm,
    private readonly isJacobi: boolean,
    rho: number,
    private readonly overlap: Overlap,
    arena: Arena,
  ) {
    super(form, arena);
    this.rho = rho;
    const isShared = (k: number): boolean => this.blocks[k].block.role === "variable" && overlap.isShared(k);
    const counted = this.blocks.filter(
      ({ block }, k) => block.name !== "" && (overlap.ranks.rank === 0 || !isShared(k)),
    );
    this.blockCount = overlap.total(counted.length);
    const waiting: LiveBlock[] = [];
    const addOwnStages = (): void => {
      const members = waiting.splice(0).map((live) => ({ live, update: exactUpdate(live, arena) }));
      for (const group of independentGroups(members, ({ live }) => live.block)) {
        const stage = new IndependentBlocks(group, this.inexact, () => undefined);
        stage.setPenalty(rho);
        this.stages.push(stage);
      }
    };
    this.blocks.forEach((live, k) => {
      if (!isShared(k)) return void (live.block.name === "" || waiting.push(live));
      addOwnStages();
      this.stages.push(this.sharedStage(live, arena));
    });
    addOwnStages();
  }

  /** (1.7), or (4.6) and (4.7), and then the dual step. Leaves x⁺ − x in `space.change`. */
  step(alpha: number): void {
    const { x, target, change, residual } = this.space;
    this.findMultiplier();
    for (const stage of this.stages) {
      stage.findTargets();
      if (!this.isJacobi) for (const { live } of stage.members) live.shiftMultiplier(this.rho);
    }
    combine(1, target, -1, x, change);
    if (this.isJacobi) {
      scaleInto(1 / this.blockCount, change, change);
      axpy(1, change, x);
    } else scaleInto(1, target, x);
    this.findResidual();
    axpy(alpha, residual, this.y);
  }

  /** With a diagonal Hessian, the minimiser is the prox of one step against the sum of the ranks' gradients. */
  private sharedStage(live: LiveBlock, arena: Arena): Stage {
    const { ranks } = this.overlap;
    const { penalty, objective, block, views } = live;
    const [curvature, steps, point] = [0, 1, 2].map(() => arena.vector(block.size));
    combine(this.rho, penalty.diagonal, 1, objective.diagonal, curvature);
    ranks.sum(curvature);
    const isDiagonal = live.isQuadratic && penalty.general.length + objective.general.length === 0;
    const fitsProx = !block.h || block.h.proxEntrywise !== undefined || isAll(curvature, curvature[0]);
    if (!isDiagonal || !fitsProx || curvature.includes(0)) this.unfit.push(block.name);
    divideEntries(steps.fill(1), curvature, steps);
    const findTargets = (): void => {
      live.findSlope();
      ranks.sum(views.slope);
      scaleInto(1, views.x, point);
      addProducts(-1, steps, views.slope, point);
      // Only rank 0 has the block's own function.
      if (ranks.rank === 0) live.prox(point, steps, views.target);
      else fill(0, views.target);
      ranks.sum(views.target);
    };
    return { members: [{ live }], findTargets };
  }
}
