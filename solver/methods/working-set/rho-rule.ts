import type { Arena } from "../../linalg/heap";
import type { Splitting } from "./splitting";

const FIRST_WINDOW = 10;
const WINDOW_GROWTH = 1.5;
/** A smaller change is not worth a new factor. */
const LEAST_CHANGE = 3;
const GREATEST_CHANGE = 30;
/** ρ is relative to the Hessian's diagonal. */
const RHO_RANGE = [1e-9, 1e3];

/**
 * ADMM contracts ρ‖z − z*‖² + ‖y − y*‖²/ρ, which is least for ρ = ‖y − y*‖ / ‖z − z*‖. The distances that the two have
 * just travelled stand in for those that remain. The windows grow, so ρ changes ever more rarely.
 */
export class RhoRule {
  private readonly z: Float64Array;
  private readonly y: Float64Array;
  private nextAt = FIRST_WINDOW;

  constructor(
    private readonly metric: Float64Array,
    arena: Arena,
  ) {
    [this.z, this.y] = [arena.vector(metric.length), arena.vector(metric.length)];
  }

  restart(splitting: Splitting): void {
    this.travel(splitting);
    this.nextAt = FIRST_WINDOW;
  }

  propose(splitting: Splitting, iteration: number): number | undefined {
    if (iteration < this.nextAt) return undefined;
    this.nextAt = Math.max(iteration + FIRST_WINDOW, WINDOW_GROWTH * iteration);
    const { rho } = splitting;
    const change = clip(Math.sqrt(this.travel(splitting) / rho), 1 / GREATEST_CHANGE, GREATEST_CHANGE);
    const proposal = clip(change * rho, RHO_RANGE[0], RHO_RANGE[1]);
    return Math.max(proposal / rho, rho / proposal) >= LEAST_CHANGE ? proposal : undefined;
  }

  /** ‖Δy‖ / ‖Δz‖ since the last call. */
  private travel({ z, s, rho }: Splitting): number {
    let primal = 0;
    let dual = 0;
    for (let k = 0; k < z.length; k++) {
      const y = rho * (s[k] - z[k]);
      primal += this.metric[k] * (z[k] - this.z[k]) ** 2;
      dual += this.metric[k] * (y - this.y[k]) ** 2;
      this.z[k] = z[k];
      this.y[k] = y;
    }
    return Math.sqrt(dual / primal);
  }
}

/** Beyond these, one of ρ and the Hessian is lost in the other's rounding. */
export function usableRho(rho: number): number {
  return clip(rho, Number.EPSILON, 1 / Number.EPSILON);
}

function clip(value: number, least: number, greatest: number): number {
  return Math.min(greatest, Math.max(least, value));
}
