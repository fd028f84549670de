import type { Arena } from "../../linalg/heap";
import { axpy, combine, dot, fill, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { Method, Settings } from "../../model/settings";
import { randomStream } from "../../model/random-stream";
import { BackSubstitution } from "./back-substitution";
import { type BlockForm, independentGroups } from "./block-form";
import { type Iterate, Lagrangian } from "./lagrangian";
import type { LiveBlock } from "./live-block";
import { IndependentBlocks, type UpdatedBlock } from "./independent-blocks";
import { betaOf, exactUpdate, proximalUpdate } from "./updates/choose-update";

const ORDER_SEED = 1;

export type NamedMethod = Exclude<Method, "auto">;

export interface Scheme {
  method: NamedMethod;
  beta: Settings["beta"];
}

/** method = auto has no sweep of its own here, and stands for gauss_seidel. */
export function schemeOf({ method, beta }: Settings): Scheme {
  return { method: method === "auto" ? "gauss_seidel" : method, beta };
}

/** One iteration of a named method is `sweep` and then `ascend`. Call `setPenalty` and `startAt` first. */
export class BlockIteration extends Lagrangian {
  /** A sweep updates these in turn. */
  readonly groups: IndependentBlocks[];
  /** What a run reports. Under back_substitution that is x̃, which unlike x keeps to its bounds and exact zeros. */
  readonly answer: Iterate;
  /** q − Ex at that answer, along which y moves. */
  readonly ascent: Float64Array;
  /** The blocks whose inner solve ever stopped short of full accuracy. */
  readonly inexact = new Set<LiveBlock>();
  private readonly scratch: Float64Array;
  private readonly correction: BackSubstitution | undefined;
  private random = randomStream(ORDER_SEED);

  /** `poll` is called during long work, and may throw to end it; x and y are then still the last iterate. */
  constructor(
    form: BlockForm,
    readonly scheme: Scheme,
    arena: Arena,
    poll: () => void,
  ) {
    super(form, arena);
    this.scratch = arena.vector(this.x.length);
    const members = this.blocks.map((live): UpdatedBlock => {
      const isProximal = scheme.method === "proximal";
      return { live, update: isProximal ? proximalUpdate(live, scheme.beta, arena) : exactUpdate(live, arena) };
    });
    this.groups = groupsFor(scheme, members).map((group) => new IndependentBlocks(group, this.inexact, poll));
    if (scheme.method === "back_substitution")
      this.correction = new BackSubstitution(this.blocks, this.space, arena, poll);
    this.answer = { x: this.correction ? arena.vector(this.x.length) : this.x, y: this.y };
    this.ascent = this.correction ? arena.vector(this.y.length) : this.space.residual;
  }

  /** Begins a run. Under random_order, every run draws the same sequence of orders. */
  startAt(start: Iterate): void {
    this.moveTo(start);
    scaleInto(1, start.x, this.answer.x);
    this.random = randomStream(ORDER_SEED);
  }

  setPenalty(rho: number): void {
    if (rho === this.rho) return;
    // If this is interrupted, no penalty is in force.
    this.rho = NaN;
    for (const group of this.groups) group.setPenalty(rho);
    const { method, beta } = this.scheme;
    const stiffness = method === "jacobi" ? this.blocks.length : 1;
    for (const live of this.blocks) {
      const { penalty, objective, views } = live;
      if (method === "proximal") fill(betaOf(live, beta, rho), views.metric);
      else combine(stiffness * rho, penalty.diagonal, stiffness, objective.diagonal, views.metric);
    }
    this.rho = rho;
  }

  /** Updates every block, by (1.7), (4.1), or (4.6) and (4.7). Leaves x⁺ − x in `space.change`. */
  sweep(): void {
    const { x, target, change } = this.space;
    const groups = this.scheme.method === "random_order" ? shuffled(this.groups, this.random) : this.groups;
    this.findMultiplier();
    for (let s = 0; s < groups.length; s++) {
      groups[s].findTargets();
      if (s + 1 < groups.length) for (const { live } of groups[s].members) live.shiftMultiplier(this.rho);
    }
    combine(1, target, -1, x, change);
    if (this.correction) {
      this.correction.correctChange();
      this.findResidualOfTarget();
      axpy(1, change, x);
    } else if (this.scheme.method === "jacobi") {
      scaleInto(1 / this.blocks.length, change, change);
      axpy(1, change, x);
    } else {
      scaleInto(1, target, x);
    }
    this.findResidual();
  }

  private findResidualOfTarget(): void {
    const { x, target, residual } = this.space;
    scaleInto(1, target, this.answer.x);
    scaleInto(1, x, this.scratch);
    scaleInto(1, target, x);
    this.findResidual();
    scaleInto(1, residual, this.ascent);
    scaleInto(1, this.scratch, x);
  }

  /** y ← y + α(q − Ex) */
  ascend(alpha: number): void {
    axpy(alpha, this.ascent, this.y);
  }

  /** The squared length of the last step: ‖Δx‖² in the weights of the updates, plus ‖Δy‖² / α. */
  merit(alpha: number): number {
    return this.squaredLength(this.space.change) + alpha * dot(this.ascent, this.ascent);
  }

  /** The squared length of a move in x, with each entry weighted by the curvature that its update works against. */
  squaredLength(move: Float64Array): number {
    multiplyEntries(this.space.metric, move, this.scratch);
    return dot(move, this.scratch);
  }
}

function groupsFor({ method }: Scheme, members: UpdatedBlock[]): UpdatedBlock[][] {
  if (method === "jacobi") return [members];
  if (method === "random_order") return members.map((member) => [member]);
  return independentGroups(members, ({ live }) => live.block);
}

/** Fisher and Yates's shuffle, of a copy. */
function shuffled<Item>(items: Item[], random: () => number): Item[] {
  const order = [...items];
  for (let last = order.length - 1; last > 0; last--) {
    const pick = Math.floor(random() * (last + 1));
    [order[last], order[pick]] = [order[pick], order[last]];
  }
  return order;
}
