import type { Arena } from "../../../linalg/heap";
import { combine, distance } from "../../../linalg/vector";
import type { Iteration } from "../iteration";
import type { Point } from "../lagrangian";
import { copyInto, copyOf } from "../points";

const SHORTEST_WINDOW = 20;
/** A window's length, as a share of the iterations before it. */
const WINDOW_GROWTH = 0.25;

/** The squared lengths of a move: ‖Δx‖² in the weights of the updates, and ‖Δy‖² / α. Their sum is the merit. */
export interface Motion {
  primal: number;
  dual: number;
}

export interface WindowSummary {
  /** The mean merit over each half of the window. */
  early: number;
  late: number;
  /** The distance from end to end over the length of the path: 1 on a line, and near 0 on many turns of a spiral. */
  straightness: number;
  /** The sum of the steps' squared lengths, and that of the one move from end to end. */
  total: Motion;
  net: Motion;
}

/** A stretch of iterations with one ρ and one α. Each is longer than the last, so the rules act ever more rarely. */
export class Window {
  private readonly start: Point;
  private readonly move: Float64Array;
  private elapsed = 0;
  private length = SHORTEST_WINDOW;
  private count = 0;
  private early = 0;
  private path = 0;
  private total: Motion = { primal: 0, dual: 0 };

  constructor(
    private readonly iteration: Iteration,
    arena: Arena,
  ) {
    this.start = copyOf(iteration, arena);
    this.move = arena.vector(iteration.x.length);
  }

  /** Counts a step, and says whether the window is full. */
  add({ primal, dual }: Motion): boolean {
    this.total.primal += primal;
    this.total.dual += dual;
    this.path += Math.sqrt(primal + dual);
    if (2 * ++this.count <= this.length) this.early += primal + dual;
    return this.count === this.length;
  }

  summarise(alpha: number): WindowSummary {
    const { iteration, start, move, total, early, length } = this;
    combine(1, iteration.x, -1, start.x, move);
    const net = { primal: iteration.squaredLength(move), dual: distance(iteration.y, start.y) ** 2 / alpha };
    const late = total.primal + total.dual - early;
    const straightness = Math.sqrt(net.primal + net.dual) / this.path;
    return { early: (2 * early) / length, late: (2 * late) / length, straightness, total, net };
  }

  /** Begins the next window at the current iterate. */
  reopen(): void {
    this.elapsed += this.count;
    this.length = Math.max(SHORTEST_WINDOW, 2 * Math.round((WINDOW_GROWTH * this.elapsed) / 2));
    this.count = this.early = this.path = 0;
    this.total = { primal: 0, dual: 0 };
    copyInto(this.iteration, this.start);
  }
}
