import type { Arena } from "../../linalg/heap";

/** One number for each entry of the second block. */
export interface SplitVectors {
  /** s = z + u / penalty, the one vector that the iteration maps. */
  state: Float64Array;
  /** z, the second block: the prox of the state. */
  copy: Float64Array;
  /** 2z − s, where the first block is pulled. */
  target: Float64Array;
  /** h, the first block as the second sees it. */
  image: Float64Array;
  penalty: Float64Array;
  /** 1 / penalty */
  step: Float64Array;
}

export function mapVectors(make: (name: keyof SplitVectors) => Float64Array): SplitVectors {
  return {
    state: make("state"),
    copy: make("copy"),
    target: make("target"),
    image: make("image"),
    penalty: make("penalty"),
    step: make("step"),
  };
}

export function createVectors(size: number, arena: Arena): SplitVectors {
  return mapVectors(() => arena.vector(size));
}

/** A model as  minimize f(h) + g(z)  subject to  h = z,  where a prox of g is cheap. */
export interface TwoBlocks {
  readonly vectors: SplitVectors;
  /** Estimates of the work in `updateImage` and in `adoptPenalties`, in the unit of systems/costs.ts. */
  readonly cost: { solve: number; factor: number };
  /** Called before the first update, and whenever the penalties have changed. */
  adoptPenalties(): void;
  /** image = argmin f(h) + ½ Σ penalty · (h − target)². It may overwrite the target. */
  updateImage(): void;
  /** copy = the prox of g at the state, with these steps. */
  updateCopy(): void;
}
