import { readLp } from "../../../solver/formats/lp/read-lp";
import { modelFormatOf, readModelText } from "../../../solver/formats/model-file";
import { readMps } from "../../../solver/formats/mps/read-mps";
import type { SparseMatrix } from "../../../solver/model/matrix";
import { SparseBuilder, toSparse } from "../../../solver/model/sparse-matrix";

export interface Bounds {
  lower: ArrayLike<number>;
  upper: ArrayLike<number>;
}

/** sense · (½x'Px + c'x + constant) is the file's objective, and the part in brackets is minimised. */
export interface PlainProgram {
  sense: 1 | -1;
  hessian: SparseMatrix;
  linear: ArrayLike<number>;
  constant: number;
  matrix: SparseMatrix;
  columns: Bounds;
  rows: Bounds;
}

/** An MPS, QPS or LP file, which the reader gives as one variable, at most one constraint and at most one term. */
export function readPlainProgram(file: string): PlainProgram {
  const { problem, diagnostics } = (modelFormatOf(file) === "mps" ? readMps : readLp)(readModelText(file), { file });
  if (!problem) throw new Error(diagnostics.find(({ severity }) => severity === "error")!.message);
  const { variables, constraints, objective } = problem;
  const size = objective.linear.length;
  const quadratic = objective.terms[0]?.function;
  return {
    sense: objective.sense === "maximize" ? -1 : 1,
    hessian: quadratic?.atom === "quad_form" ? toSparse(quadratic.matrix) : new SparseBuilder().build(size, size),
    linear: objective.linear,
    constant: objective.constant,
    matrix: constraints[0] ? toSparse(constraints[0].parts[0].map) : new SparseBuilder().build(0, size),
    columns: variables[0],
    rows: constraints[0] ?? { lower: [], upper: [] },
  };
}
