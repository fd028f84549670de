import type { Arena } from "../../linalg/heap";
import { combine, divideEntries, fill, scaleInto } from "../../linalg/vector";
import { AcceleratedDescent } from "./accelerated-descent";
import type { BlockGram } from "./block-gram";
import { factorColumns } from "./column-rank";
import type { FlatVectors, LiveBlock } from "./live-block";

/** μ, the share of the sweep's step that the correction keeps. The proof needs it below 1. */
const KEPT_SHARE = 0.9;

/** out = (E_k'E_k)⁺ · rhs */
type NormalSolve = (rhs: Float64Array, out: Float64Array) => void;

/**
 * He, Tao and Yuan's correction of a sweep from x to x̃. From the last block back to the second,
 * Δ_k = μ(x̃_k − x_k) − (E_k'E_k)⁻¹ E_k' Σ_{j>k} E_j Δ_j. The first block takes x̃, since no update reads its old value.
 */
export class BackSubstitution {
  private readonly corrected: { live: LiveBlock; solve: NormalSolve; overlap: Float64Array }[];

  constructor(
    blocks: LiveBlock[],
    private readonly space: FlatVectors,
    arena: Arena,
    poll: () => void,
  ) {
    this.corrected = blocks
      .slice(1)
      .reverse()
      .map((live, fromLast) => ({
        live,
        solve: fromLast === 0 ? (_, out) => fill(0, out) : normalSolve(live, arena, poll),
        overlap: arena.vector(live.block.size),
      }));
  }

  /** Turns `space.change` from x̃ − x into Δ. It uses `multiplier` and `slope` as scratch. */
  correctChange(): void {
    fill(0, this.space.multiplier);
    fill(0, this.space.slope);
    for (const { live, solve, overlap } of this.corrected) {
      live.addPull(1);
      solve(live.views.slope, overlap);
      combine(KEPT_SHARE, live.views.change, -1, overlap, live.views.change);
      live.addChangeToMultiplier(1);
    }
  }
}

function normalSolve({ block, penalty }: LiveBlock, arena: Arena, poll: () => void): NormalSolve {
  // An entry that is in no row has a zero on the right-hand side too, so any divisor will do.
  const diagonal = arena.copy(penalty.diagonal.map((entry) => entry || 1));
  if (penalty.general.length === 0) return (rhs, out) => divideEntries(rhs, diagonal, out);
  const solver = factorColumns(block, arena, poll);
  return solver ? (rhs, out) => solver.solve(rhs, out) : iterativeSolve(penalty, diagonal, arena, poll);
}

/** Minimises ½ v'Gv − rhs'v, for a G that is too large to factor. */
function iterativeSolve(gram: BlockGram, diagonal: Float64Array, arena: Arena, poll: () => void): NormalSolve {
  const [solution, right] = [arena.vector(gram.size), arena.vector(gram.size)];
  const steps = arena.copy(diagonal.map((entry) => 1 / (gram.spread() * entry)));
  const gradient = (point: Float64Array, out: Float64Array): void => {
    scaleInto(-1, right, out);
    gram.addTo(1, point, out);
  };
  const descent = new AcceleratedDescent({ steps, gradient, prox: (v, out) => scaleInto(1, v, out) }, solution, arena);
  return (rhs, out) => {
    scaleInto(1, rhs, right);
    fill(0, solution);
    descent.restart(0);
    descent.finish(poll);
    scaleInto(1, solution, out);
  };
}
