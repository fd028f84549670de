import { forEachEntry, type Matrix } from "../../../solver/model/matrix";
import { SparseBuilder } from "../../../solver/model/sparse-matrix";
import type { Answer } from "./judge";
import type { PlainProgram } from "./plain-program";

export interface Limits {
  tolerance: number;
  time_limit: number;
}

/** Loading the peer is not timed, and neither is putting the data in its form. */
export type Peer = (program: PlainProgram, limits: Limits) => Answer;

function triangleOf(hessian: Matrix, keeps: (row: number, column: number) => boolean) {
  const builder = new SparseBuilder();
  forEachEntry(hessian, (i, j, value) => keeps(i, j) && builder.add(i, j, value));
  return builder.build(hessian.rows, hessian.cols);
}

/** HiGHS keeps its own feasibility tolerances of 1e-7. */
export async function loadHighs(options = {}): Promise<Peer> {
  const highs = await (await import("highs")).default();
  const codes = highs.constants.modelStatus;
  const statuses = {
    [codes.optimal]: "solved",
    [codes.infeasible]: "infeasible",
    [codes.unbounded]: "unbounded",
    [codes.timeLimit]: "time_limit",
  };
  return ({ hessian, linear, matrix, columns, rows }, { time_limit }) => {
    const lower = triangleOf(hessian, (i, j) => i >= j);
    const data = {
      numCols: matrix.cols,
      numRows: matrix.rows,
      colCost: Array.from(linear),
      colLower: Array.from(columns.lower),
      colUpper: Array.from(columns.upper),
      rowLower: Array.from(rows.lower),
      rowUpper: Array.from(rows.upper),
      matrix: {
        format: "csc",
        numRows: matrix.rows,
        numCols: matrix.cols,
        starts: matrix.columnStart,
        indices: matrix.rowIndex,
        values: matrix.values,
      },
      ...(lower.values.length > 0 && {
        hessian: {
          format: "triangular",
          dimension: lower.cols,
          starts: lower.columnStart,
          indices: lower.rowIndex,
          values: lower.values,
        },
      }),
    } as const;
    const started = performance.now();
    return highs.withModel(data, (model) => {
      model.options.set({ output_flag: false, time_limit, ...options });
      model.run();
      const seconds = (performance.now() - started) / 1000;
      const status = statuses[model.getModelStatus()] ?? `status ${model.getModelStatus()}`;
      return { status, seconds, ...(status === "solved" && { x: Array.from(model.getSolution().colValue) }) };
    });
  };
}
