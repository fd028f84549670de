import { forEachEntry, identity, type Matrix } from "../../../solver/model/matrix";
import { SparseBuilder } from "../../../solver/model/sparse-matrix";
import type { Answer } from "./judge";
import type { Bounds, PlainProgram } from "./plain-program";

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

export async function loadScs(): Promise<Peer> {
  const scs = await (await import("scs-solver")).default();
  const statuses = { 1: "solved", [-1]: "unbounded", [-2]: "infeasible", 2: "inaccurate" };
  return (program, { tolerance, time_limit }) => {
    const { matrix, b, cone } = inConeForm(program);
    const upper = triangleOf(program.hessian, (i, j) => i <= j);
    const data = {
      m: matrix.rows,
      n: matrix.cols,
      A_x: [...matrix.values],
      A_i: [...matrix.rowIndex],
      A_p: [...matrix.columnStart],
      ...(upper.values.length > 0 && { P_x: [...upper.values], P_i: [...upper.rowIndex], P_p: [...upper.columnStart] }),
      b,
      c: Array.from(program.linear),
    };
    const settings = new scs.ScsSettings();
    scs.setDefaultSettings(settings);
    Object.assign(settings, {
      epsAbs: tolerance,
      epsRel: tolerance,
      timeLimitSecs: time_limit,
      maxIters: 1e9,
      verbose: 0,
    });
    const started = performance.now();
    const { statusVal: status, x, info } = scs.solve(data, cone, settings);
    const seconds = (performance.now() - started) / 1000;
    return { status: statuses[status] ?? `status ${status}`, x, seconds, iterations: info.iter };
  };
}

/** Ax + s = b, with s zero in the first `z` rows and nonnegative in the other `l`. */
function inConeForm({ matrix, rows, columns }: PlainProgram) {
  const blocks: [Matrix, Bounds][] = [
    [matrix, rows],
    [identity(matrix.cols), columns],
  ];
  const builder = new SparseBuilder();
  const b: number[] = [];
  const addRows = (sign: number, boundOf: (lower: number, upper: number) => number) => {
    for (const [block, { lower, upper }] of blocks) {
      const bounds = Array.from(lower, (low, i) => boundOf(low, upper[i]));
      const rowOf = bounds.map((bound) => (Number.isFinite(bound) ? b.push(sign * bound) - 1 : -1));
      forEachEntry(block, (i, j, value) => rowOf[i] >= 0 && builder.add(rowOf[i], j, sign * value));
    }
  };
  addRows(1, (lower, upper) => (lower === upper ? upper : NaN));
  const equations = b.length;
  addRows(1, (lower, upper) => (lower === upper ? NaN : upper));
  addRows(-1, (lower, upper) => (lower === upper ? NaN : lower));
  return { matrix: builder.build(b.length, matrix.cols), b, cone: { z: equations, l: b.length - equations } };
}
