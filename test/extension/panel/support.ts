import { resolveSettings } from "../../../solver/model/settings";

export const onLine = (line) => ({ line, column: 1, endLine: line, endColumn: 9 });

export function variable(name, values, shape = [values.length], extra = {}) {
  return { name, shape, range: onLine(1), values: Float64Array.from(values), ...extra };
}

/** Each row is [slack, dual, violation]. */
export function constraint(name, rows, extra = {}) {
  const [slack, duals, violation] = [0, 1, 2].map((k) => Float64Array.from(rows, (row) => row[k]));
  return { name, shape: rows.length === 1 ? [] : [rows.length], range: onLine(2), slack, duals, violation, ...extra };
}

export function report(fields = {}) {
  return {
    ...{ file: "m.admm", status: "solved", objective: 1, iterations: 10, seconds: { read: 0, setup: 1, solve: 2 } },
    ...{ settings: resolveSettings(), parameters: [], splitting: "", phases: [], rho: 1, alpha: 1, residuals: null },
    ...{ variables: [], constraints: [], diagnostics: [], history: { curves: [], marks: [], rate: null } },
    ...fields,
  };
}

export function solveJob(id, fields = {}) {
  const result = { kind: "solve", report: report(fields) };
  return { id, ordinal: id, request: { kind: "solve" }, overrides: {}, result };
}
