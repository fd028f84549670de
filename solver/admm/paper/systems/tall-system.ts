import { Cholesky } from "../../../linalg/cholesky";
import type { Arena } from "../../../linalg/heap";
import { axpy, fill } from "../../../linalg/vector";
import type { BlockSystem, Hessian } from "./block-system";

/** The Cholesky factor of the whole Hessian. The Gram matrices are kept, so a new ρ costs only the factorisation. */
export class TallSystem implements BlockSystem {
  readonly needsDiagonal = false;
  readonly work: number;
  private rho = NaN;
  private readonly cholesky: Cholesky;

  constructor(
    private readonly hessian: Hessian,
    arena: Arena,
  ) {
    this.cholesky = new Cholesky(hessian.penalty.size, arena);
    this.work = hessian.penalty.size ** 2;
  }

  prepare(rho: number, diagonal: Float64Array): void {
    const { values, rows } = this.cholesky.matrix;
    this.rho = rho;
    fill(0, values);
    for (let j = 0; j < rows; j++) values[j + j * rows] = diagonal[j];
  }

  factor(): void {
    const { penalty, objective } = this.hessian;
    const { values } = this.cholesky.matrix;
    if (penalty.general.length > 0) axpy(this.rho, penalty.generalMatrix().values, values);
    if (objective.general.length > 0) axpy(1, objective.generalMatrix().values, values);
    this.cholesky.decompose();
  }

  succeeded(): boolean {
    return this.cholesky.succeeded();
  }

  solve(rhs: Float64Array): void {
    this.cholesky.solve(rhs);
  }
}
