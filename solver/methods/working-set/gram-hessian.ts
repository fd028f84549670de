import { Cholesky } from "../../linalg/cholesky";
import { address, type Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { kernels } from "../../linalg/runtime";
import type { DenseMatrix } from "../../model/matrix";
import { choleskyCost, type Hessian, type Solver } from "./hessian";

/** For a working set with no more columns than rows, or few: its Gram matrix is at hand, and is factored. */
export class GramHessian implements Hessian {
  readonly method = "a Cholesky factor of the working set's Gram matrix";
  spent = 0;
  private readonly operator: Operator;

  constructor(
    private readonly gram: DenseMatrix,
    arena: Arena,
  ) {
    this.operator = createOperator(gram, arena);
  }

  times(vector: Float64Array, out: Float64Array): void {
    this.spent += this.gram.values.length;
    this.operator.addTo(1, vector, out.fill(0));
  }

  solver(face: Int32Array, shift: Float64Array, arena: Arena): Solver | undefined {
    const order = face.length;
    const cholesky = new Cholesky(order, arena);
    const { values } = cholesky.matrix;
    const positions = arena.adoptIndices(face);
    kernels().gatherLower(order, address(positions), address(this.gram.values), this.gram.rows, address(values));
    for (let i = 0; i < order; i++) values[i + i * order] += shift[i];
    this.spent += choleskyCost(order);
    if (!cholesky.factor()) return undefined;
    return (rightSide, solution) => {
      this.spent += order * order;
      solution.set(rightSide);
      cholesky.solve(solution);
    };
  }

  solverCost(size: number): number {
    return choleskyCost(size);
  }
}
