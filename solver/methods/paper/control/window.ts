import type { Arena } from "../../../linalg/heap";
import { combine, distance } from "../../../linalg/vector";
import type { BlockIteration } from "../block-iteration";
import type { Iterate } from "../lagrangian";
import { copyInto, copyOf } from "../points";

const SHORTEST_WINDOW = 20;
/** A window's length, as a share of the iterations before it. */
const WINDOW_GROWTH = 0.25;

export interface WindowSummary {
  /** The mean merit over each half of the window. */
  early: number;
  late: number;
  /** The distance from end to end over the length of the path: 1 on a line, and near 0 on many turns of a spiral. */
  straightness: number;
  /** How far y moved over how far x did, in units that make 1 a balanced ρ. */
  imbalance: number;
}

/** A stretch of iterations with one ρ and one α. Each is longer than the last, so the rules act ever more rarely. */
export class Window {
  private readonly start: Iterate;
  private readonly move: Float64Array;
  private elapsed = 0;
  private length = SHORTEST_WINDOW;
  private count = 0;
  private early = 0;
  private path = 0;
  private late = 0;

  constructor(
    private readonly iteration: BlockIteration,
    arena: Arena,
  ) {
    this.start = copyOf(iteration, arena);
    this.move = arena.vector(iteration.x.length);
  }

  /** Counts a step, and says whether the window is full. */
  add(merit: number): boolean {
    this.path += Math.sqrt(merit);
    if (2 * ++this.count <= this.length) this.early += merit;
    else this.late += merit;
    return this.count === this.length;
  }

  summarise(alpha: number): WindowSummary {
    const { iteration, start, move, length } = this;
    combine(1, iteration.x, -1, start.x, move);
    const dual = distance(iteration.y, start.y) ** 2 / alpha;
    return {
      early: (2 * this.early) / length,
      late: (2 * this.late) / length,
      straightness: Math.sqrt(iteration.squaredLength(move) + dual) / this.path,
      imbalance: Math.sqrt(dual / iteration.squaredLength(move, iteration.space.penaltyMetric)),
    };
  }

  /** Begins the next window at the current iterate. */
  reopen(): void {
    this.elapsed += this.count;
    this.length = Math.max(SHORTEST_WINDOW, 2 * Math.round((WINDOW_GROWTH * this.elapsed) / 2));
    this.count = this.early = this.late = this.path = 0;
    copyInto(this.iteration, this.start);
  }
}
