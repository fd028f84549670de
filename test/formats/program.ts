import { expect } from "vitest";
import { sizeOf, type ReadOutcome } from "../../solver/model/problem";
import { rowsOf } from "./scratch";

/** A program that was read, by name and in the file's own sense, so that it can be compared with what was written. */
export function programOf({ problem, diagnostics }: ReadOutcome) {
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const { variables, constraints, objective } = problem!;
  const [columns, rows] = [variables[0], constraints.at(0)];
  const sign = objective.sense === "maximize" ? -1 : 1;
  const signed = (values: Iterable<number>) => Array.from(values, (value) => sign * value + 0);
  const bounds = ({ members, lower, upper }: Pick<typeof columns, "members" | "lower" | "upper">) =>
    Object.fromEntries(members!.map(({ name }, at) => [name, [lower[at] + 0, upper[at] + 0]]));
  const term = objective.terms.at(0);
  if (term) expect([term.weight, sizeOf(term.argument.shape)]).toEqual([0.5, sizeOf(columns.shape)]);
  return {
    sense: objective.sense,
    c: signed(objective.linear),
    constant: signed([objective.constant])[0],
    Q: term?.function.atom === "quad_form" ? rowsOf(term.function.matrix).map(signed) : undefined,
    A: rows ? rowsOf(rows.parts[0].map) : [],
    rows: rows ? bounds(rows) : {},
    columns: bounds(columns),
    warnings: diagnostics.map(({ code, line }) => `${line} ${code}`),
  };
}

/** Each error as "line code: message". */
export function errorsOf({ problem, diagnostics }: ReadOutcome) {
  expect(problem).toBeUndefined();
  return diagnostics
    .filter(({ severity }) => severity === "error")
    .map(({ line, code, message }) => `${line} ${code}: ${message}`);
}

export const BAKERY_MPS = `* Loaves and cakes from one oven.
NAME bakery
OBJSENSE
    MAX
ROWS
 N profit
 L oven
 G order
 E flour
COLUMNS
 loaf profit 3 oven 1
 loaf order 1 flour 2
 cake profit 5 oven 4
 cake flour 1.5
RHS
 rhs oven 40 order 2
 rhs flour 30 profit -7
RANGES
 rng flour -10
BOUNDS
 UP bnd loaf 12
 MI bnd cake
QUADOBJ
 loaf loaf -0.5
 cake loaf 0.125
 cake cake -1
ENDATA
`;

export const BAKERY_LP = `\\ Loaves and cakes from one oven.
Maximize
 profit: 3 loaf + 5 cake + 7
   - [ 0.5 loaf^2 - 0.25 loaf * cake + cake ^ 2 ] / 2
Subject To
 oven: loaf + 4 cake <= 40
 order: loaf >= 2
 flour: 20 <= 2 loaf + 1.5 cake <= 30
Bounds
 loaf <= 12
 cake free
End
`;

export const BAKERY = {
  sense: "maximize",
  c: [3, 5],
  constant: 7,
  Q: [
    [-0.5, 0.125],
    [0.125, -1],
  ],
  A: [
    [1, 4],
    [1, 0],
    [2, 1.5],
  ],
  rows: { oven: [-Infinity, 40], order: [2, Infinity], flour: [20, 30] },
  columns: { loaf: [0, 12], cake: [-Infinity, Infinity] },
  warnings: [],
};
