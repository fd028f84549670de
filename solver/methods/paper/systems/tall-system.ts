import { Cholesky } from "../../../linalg/cholesky";
import { setDiagonalMatrix } from "../../../linalg/dense";
import type { Arena } from "../../../linalg/heap";
import { axpy } from "../../../linalg/vector";
import type { BlockSystem, Hessian } from "./block-system";

/** The Cholesky factor of the whole Hessian. The Gram matrices are kept, so a new ρ costs only the factorisation. */
export class TallSystem implements BlockSystem {
  readonly needsDiagonal = false;
  readonly work: number;
  private rho = NaN;
  private readonly cholesky: Cholesky;
  private readonly diagonal: Float64Array;

  constructor(
    private readonly hessian: Hessian,
    arena: Arena,
  ) {
    this.cholesky = new Cholesky(hessian.penalty.size, arena);
    this.diagonal = arena.vector(hessian.penalty.size);
    this.work = hessian.penalty.size ** 2;
  }

  prepare(rho: number, diagonal: Float64Array): void {
    this.rho = rho;
    this.diagonal.set(diagonal);
  }

  factor(): void {
    const { penalty, objective } = this.hessian;
    const { values } = this.cholesky.matrix;
    setDiagonalMatrix(this.diagonal, this.cholesky.matrix);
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
