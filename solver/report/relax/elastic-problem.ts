import { FILE_START } from "../../model/diagnostic";
import type { Limit, LimitRun } from "../../model/limit";
import { identity } from "../../model/matrix";
import {
  type AffinePart,
  type Constraint,
  declaredVariables,
  flatSize,
  type Problem,
  sizeOf,
  type Variable,
} from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import { type Item, itemAt } from "./limits";

/** One way for a limit to move, up (1) or down (−1), and what a unit of that costs. */
export interface Direction {
  limit: Limit;
  sign: number;
  cost: number;
}

/** A run that moves by `slope` for each unit of one direction. */
type Move = LimitRun & { direction: number };

/** The ways in which a limit loosens something. A unit costs as much as the number of entries that it moves. */
export function directionsOf(problem: Problem, limit: Limit): Direction[] {
  const signs = new Set<number>();
  let cost = 0;
  for (const run of limit.runs) {
    const { lower, upper, offset } = itemAt(problem, run);
    for (let entry = run.first - offset; entry < run.first - offset + run.count; entry++) {
      const [hasLower, hasUpper] = [
        run.end !== "upper" && lower[entry] > -Infinity,
        run.end !== "lower" && upper[entry] < Infinity,
      ];
      if (hasLower) signs.add(-Math.sign(run.slope));
      if (hasUpper) signs.add(Math.sign(run.slope));
      if (hasLower || hasUpper) cost++;
    }
  }
  return [...signs].map((sign) => ({ limit, sign, cost }));
}

/**
 *     minimize  Σ cost_k · d_k   subject to   the model's constraints with their limits moved by d,   d ≥ 0
 *
 * The variable d has an entry for each direction, and is the last one declared.
 */
export function elasticProblem(problem: Problem, directions: Direction[]): Problem {
  const movesOf = new Map<Item, Move[]>();
  directions.forEach(({ limit, sign }, direction) => {
    for (const run of limit.runs) {
      const [item, move] = [itemAt(problem, run), { ...run, slope: sign * run.slope, direction }];
      if (!movesOf.get(item)?.push(move)) movesOf.set(item, [move]);
    }
  });
  const widened = withAmounts(problem, directions.length);
  const amounts = declaredVariables(problem).length;
  const movable = (rows: Constraint, moves: Move[]): Constraint[] =>
    movableRows(rows, moves, amounts, directions.length);
  const constraints = widened.constraints.flatMap((rows, k) => {
    const moves = movesOf.get(problem.constraints[k]);
    return moves ? movable(rows, moves) : [rows];
  });
  // A bound that may move becomes a row.
  const variables = widened.variables.map((variable, k) => {
    const moves = k < amounts && movesOf.get(problem.variables[k]);
    if (!moves) return variable;
    constraints.push(...movable(boundRows(variable, k), moves));
    return withoutBounds(variable);
  });
  const linear = new Float64Array(flatSize(variables));
  directions.forEach(({ cost }, k) => (linear[variables[amounts].offset + k] = cost));
  let end = 0;
  return {
    ...widened,
    variables,
    objective: { sense: "minimize", linear, constant: 0, terms: [], range: FILE_START },
    constraints: constraints.map((rows) => ({ ...rows, offset: (end += sizeOf(rows.shape)) - sizeOf(rows.shape) })),
  };
}

/** The same model with some limits changed by these amounts. */
export function shiftedProblem(problem: Problem, changes: { limit: Limit; amount: number }[]): Problem {
  const shifted = new Map<Item, Pick<Item, "lower" | "upper">>();
  for (const { limit, amount } of changes) {
    for (const run of limit.runs) {
      const item = itemAt(problem, run);
      const bounds = shifted.get(item) ?? { lower: item.lower.slice(), upper: item.upper.slice() };
      shifted.set(item, bounds);
      for (let entry = run.first - item.offset; entry < run.first - item.offset + run.count; entry++) {
        if (run.end !== "upper") bounds.lower[entry] += run.slope * amount;
        if (run.end !== "lower") bounds.upper[entry] += run.slope * amount;
      }
    }
  }
  const shift = <Kind extends Item>(item: Kind): Kind => ({ ...item, ...shifted.get(item) });
  return { ...problem, variables: problem.variables.map(shift), constraints: problem.constraints.map(shift) };
}

/** An entry whose two ends can move apart needs a row for each, so a second constraint may hold the lower ends. */
function movableRows(rows: Constraint, moves: Move[], amounts: number, directionCount: number): Constraint[] {
  const { lower, upper, offset } = rows;
  const isSplit = new Uint8Array(lower.length);
  const forEachMoved = (visit: (entry: number, move: Move) => void): void => {
    for (const move of moves) for (let k = 0; k < move.count; k++) visit(move.first - offset + k, move);
  };
  forEachMoved(
    (entry, { end }) => (isSplit[entry] |= Number(end !== "both" && Number.isFinite(upper[entry] - lower[entry]))),
  );
  const [main, lowerEnds] = [new SparseBuilder(), new SparseBuilder()];
  forEachMoved((entry, { end, slope, direction }) => {
    const movesLower = end !== "upper" && lower[entry] > -Infinity;
    const movesUpper = end !== "lower" && upper[entry] < Infinity;
    if (movesUpper || (movesLower && !isSplit[entry])) main.add(entry, direction, -slope);
    if (movesLower && isSplit[entry]) lowerEnds.add(entry, direction, -slope);
  });
  const rowsWith = (builder: SparseBuilder, keepsLower: number, ends: Float64Array): Constraint => ({
    ...rows,
    parts: [...rows.parts, { variable: amounts, scale: 1, map: builder.build(lower.length, directionCount) }].sort(
      (a, b) => a.variable - b.variable,
    ),
    lower: lower.map((bound, entry) => (isSplit[entry] === keepsLower ? bound : -Infinity)),
    upper: ends,
  });
  const noEnds = new Float64Array(upper.length).fill(Infinity);
  return [rowsWith(main, 0, upper), ...(isSplit.includes(1) ? [rowsWith(lowerEnds, 1, noEnds)] : [])];
}

/** Declares the amounts, which pushes the variables that stand for functions back by one. The objective is left stale. */
function withAmounts(problem: Problem, count: number): Problem {
  const declared = declaredVariables(problem);
  const renumbered = (parts: AffinePart[]): AffinePart[] =>
    parts.map((part) => (part.variable < declared.length ? part : { ...part, variable: part.variable + 1 }));
  const [lower, upper] = [new Float64Array(count), new Float64Array(count).fill(Infinity)];
  const offset = flatSize(declared);
  const amounts: Variable = {
    name: "amounts",
    shape: [count],
    offset,
    lower,
    upper,
    symmetric: false,
    range: FILE_START,
  };
  const defined = problem.variables.slice(declared.length).map(({ definition, ...variable }) => ({
    ...variable,
    offset: variable.offset + count,
    definition: definition && {
      ...definition,
      arguments: definition.arguments.map((argument) => ({ ...argument, parts: renumbered(argument.parts) })),
    },
  }));
  return {
    ...problem,
    variables: [...declared, amounts, ...defined],
    constraints: problem.constraints.map((rows) => ({ ...rows, parts: renumbered(rows.parts), right: undefined })),
    outputs: [],
  };
}

/** The offset stays the variable's, by which its moves are placed. */
function boundRows({ name, shape, offset, lower, upper, range }: Variable, variable: number): Constraint {
  return { name, shape, offset, lower, upper, range, parts: [{ variable, scale: 1, map: identity(lower.length) }] };
}

function withoutBounds(variable: Variable): Variable {
  return { ...variable, lower: variable.lower.map(() => -Infinity), upper: variable.upper.map(() => Infinity) };
}
