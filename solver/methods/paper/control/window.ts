import type { Arena } from "../../../linalg/heap";
import { axpy, combine, distance, dot, fill } from "../../../linalg/vector";
import { partOf } from "../live-block";
import type { BlockIteration } from "../block-iteration";
import type { Iterate } from "../lagrangian";
import { copyInto, copyOf } from "../points";

/** A window's length is `growth` times the iterations before it, and at least `shortest`. It is even. */
export interface WindowLengths {
  shortest: number;
  growth: number;
}

export interface WindowSummary {
  /** The mean merit over each half of the window. */
  early: number;
  late: number;
  /** The distance from end to end over the length of the path: 1 on a line, and near 0 on many turns of a spiral. */
  straightness: number;
  /** How far y moved over how far x did, in units that make 1 a balanced ρ. */
  imbalance: number;
}

/** Watches a stretch of iterations. Each is longer than the last, so a rule that reads them acts ever more rarely. */
export class Window {
  private readonly start: Iterate;
  private readonly move: Float64Array;
  private readonly image: Float64Array;
  private elapsed = 0;
  private length: number;
  private count = 0;
  private early = 0;
  private path = 0;
  private late = 0;

  constructor(
    private readonly iteration: BlockIteration,
    private readonly lengths: WindowLengths,
    arena: Arena,
  ) {
    this.length = lengths.shortest;
    this.start = copyOf(iteration, arena);
    this.move = arena.vector(iteration.x.length);
    this.image = arena.vector(iteration.x.length);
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
      imbalance: Math.sqrt(dual / this.primalMove()),
    };
  }

  /** ρ Σ ‖E_k Δx_k‖², how far the blocks have moved as the constraints see it. A proximal step sees ‖E_k‖‖Δx_k‖. */
  private primalMove(): number {
    const { iteration, move, image } = this;
    fill(0, image);
    for (const { block, penalty } of iteration.blocks) {
      if (iteration.scheme.method === "proximal") axpy(penalty.norm(), partOf(move, block), partOf(image, block));
      else penalty.addTo(1, partOf(move, block), partOf(image, block));
    }
    return iteration.rho * dot(move, image);
  }

  /** Begins the next window at the current iterate. */
  reopen(): void {
    this.elapsed += this.count;
    this.length = Math.max(this.lengths.shortest, 2 * Math.round((this.lengths.growth * this.elapsed) / 2));
    this.count = this.early = this.late = this.path = 0;
    copyInto(this.iteration, this.start);
  }
}
