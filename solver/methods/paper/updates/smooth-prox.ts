import type { Arena } from "../../../linalg/heap";
import { axpy, combine } from "../../../linalg/vector";
import { isAll } from "../../../linalg/subsets";
import type { LiveBlock } from "../live-block";
import type { BlockUpdate } from "./block-update";

/** The exact update when f_k is one smooth function g(s·x + b) and E_k'E_k is a multiple of the identity: g's prox. */
export class SmoothProx implements BlockUpdate {
  private readonly constant: Float64Array;
  private step = NaN;

  static fits({ block: { g, h }, penalty }: LiveBlock): boolean {
    const isLone = !h && g.length === 1 && g[0].map.kind === "identity" && g[0].scale !== 0;
    return isLone && penalty.general.length === 0 && penalty.plain[0] > 0 && isAll(penalty.plain, penalty.plain[0]);
  }

  constructor(
    private readonly live: LiveBlock,
    arena: Arena,
  ) {
    this.constant = arena.adopt(live.block.g[0].constant);
  }

  setPenalty(rho: number): void {
    this.step = 1 / (rho * this.live.penalty.plain[0]);
  }

  compute(): void {
    this.live.findLinearSlope();
  }

  finish(): void {
    const { x, slope, target } = this.live.views;
    const { piece, scale } = this.live.block.g[0];
    combine(scale, x, -scale * this.step, slope, slope);
    axpy(1, this.constant, slope);
    piece.function.prox(slope, this.step * scale ** 2, target);
    combine(1 / scale, target, -1 / scale, this.constant, target);
  }
}
