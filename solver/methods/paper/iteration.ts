import type { Arena } from "../../linalg/heap";
import { axpy, combine, dot, fill, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { Method, Settings } from "../../model/settings";
import { type BlockForm, stagesOf } from "./block-form";
import { Lagrangian } from "./lagrangian";
import type { LiveBlock } from "./live-block";
import { Stage, type StageMember } from "./stage";
import { betaOf, exactUpdate, proximalUpdate } from "./updates/choose-update";

export type NamedMethod = Exclude<Method, "auto">;

export interface Scheme {
  method: NamedMethod;
  beta: Settings["beta"];
}

/** method = auto has no sweep of its own here, and stands for gauss_seidel. */
export function schemeOf({ method, beta }: Settings): Scheme {
  return { method: method === "auto" ? "gauss_seidel" : method, beta };
}

/** The paper's iteration and nothing else: `sweep`, then `ascend`. Call `setPenalty` and `moveTo` first. */
export class Iteration extends Lagrangian {
  readonly stages: Stage[];
  /** The blocks whose inner solve ever stopped short of full accuracy. */
  readonly inexact = new Set<LiveBlock>();
  private readonly scratch: Float64Array;

  /** `poll` is called during long work, and may throw to end it; x and y are then still the last iterate. */
  constructor(
    form: BlockForm,
    readonly scheme: Scheme,
    arena: Arena,
    poll: () => void,
  ) {
    super(form, arena);
    this.scratch = arena.vector(this.x.length);
    const members = this.blocks.map((live): StageMember => {
      const isProximal = scheme.method === "proximal";
      return { live, update: isProximal ? proximalUpdate(live, scheme.beta, arena) : exactUpdate(live, arena) };
    });
    const groups = scheme.method === "jacobi" ? [members] : stagesOf(members, ({ live }) => live.block);
    this.stages = groups.map((group) => new Stage(group, this.inexact, poll));
  }

  setPenalty(rho: number): void {
    if (rho === this.rho) return;
    // If this is interrupted, no penalty is in force.
    this.rho = NaN;
    for (const stage of this.stages) stage.setPenalty(rho);
    const { method, beta } = this.scheme;
    const stiffness = method === "jacobi" ? this.blocks.length : 1;
    for (const live of this.blocks) {
      const { penalty, objective, views } = live;
      if (method === "proximal") {
        fill(rho * penalty.norm(), views.penaltyMetric);
        fill(betaOf(live, beta, rho), views.metric);
      } else {
        scaleInto(stiffness * rho, penalty.diagonal, views.penaltyMetric);
        combine(1, views.penaltyMetric, stiffness, objective.diagonal, views.metric);
      }
    }
    this.rho = rho;
  }

  /** Updates every block, by (1.7), (4.1), or (4.6) and (4.7). Leaves x⁺ − x in `space.change`. */
  sweep(): void {
    const { x, target, change } = this.space;
    const { stages, rho } = this;
    this.findMultiplier();
    for (let s = 0; s < stages.length; s++) {
      stages[s].findTargets();
      if (s + 1 < stages.length) for (const { live } of stages[s].members) live.shiftMultiplier(rho);
    }
    combine(1, target, -1, x, change);
    if (this.scheme.method === "jacobi") {
      scaleInto(1 / this.blocks.length, change, change);
      axpy(1, change, x);
    } else {
      scaleInto(1, target, x);
    }
    this.findResidual();
  }

  /** y ← y + α(q − Ex) */
  ascend(alpha: number): void {
    axpy(alpha, this.space.residual, this.y);
  }

  /** The squared length of the last step: ‖Δx‖² in the weights of the updates, plus ‖Δy‖² / α. */
  merit(alpha: number): number {
    const { change, residual } = this.space;
    return this.squaredLength(change) + alpha * dot(residual, residual);
  }

  /** The squared length of a move in x, with each entry weighted by the curvature that its update works against. */
  squaredLength(move: Float64Array, weights = this.space.metric): number {
    multiplyEntries(weights, move, this.scratch);
    return dot(move, this.scratch);
  }
}
