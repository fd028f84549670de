import type { Limit } from "../../model/limit";
import { declaredVariables, type Problem } from "../../model/problem";
import type { SolveReport } from "../../model/report";
import { scatter } from "../../verify/certificates/null-space";
import { type Direction, directionsOf, elasticProblem, shiftedProblem } from "./elastic-problem";
import { preferenceOf } from "./limits";

/** Solves a problem that was made from the user's, and explains nothing. */
export type SolveAside = (problem: Problem) => SolveReport;

/** Ties between limits are broken by raising their costs by up to this share. */
const TIE_BREAK = 0.02;
/** Totals this close are equal, and a move this far below the largest is the solver's inaccuracy. */
const ACCURACY = 1e-6;

export interface Change {
  limit: Limit;
  /** The new value, or the amount itself for a limit that has no value. */
  to: number;
  amount: number;
}

export interface Relaxed {
  /** Largest first. The model was solved with them. */
  changes: Change[];
  /** Each amount times the number of entries that it moves. */
  total: number;
}

/** `impossible` is proved. `unknown` means that a solve ended with no answer, or did not confirm the changes. */
export type Relaxation = Relaxed | "impossible" | "unknown";

/** Finds the least total change of these limits that makes the model feasible, in round numbers, and confirms it. */
export function leastChanges(problem: Problem, limits: Limit[], solve: SolveAside): Relaxation {
  const directions = limits.flatMap((limit) => directionsOf(problem, limit));
  if (directions.length === 0) return "impossible";
  const amounts = leastAmounts(problem, directions, solve);
  if (typeof amounts === "string") return amounts;

  const moved = new Map<Limit, number>();
  directions.forEach(({ limit, sign }, k) => moved.set(limit, (moved.get(limit) ?? 0) + sign * amounts[k]));
  const costs = new Map(directions.map(({ limit, cost }) => [limit, cost]));
  const tried = new Set<string>();
  for (const changes of roundings(moved)) {
    const key = changes.map(({ to }) => to).join();
    if (changes.length === 0 || tried.has(key)) continue;
    tried.add(key);
    if (!showsFeasible(solve(shiftedProblem(problem, changes)))) continue;
    const total = changes.reduce((sum, { limit, amount }) => sum + (costs.get(limit) ?? 1) * Math.abs(amount), 0);
    return { changes: changes.sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount)), total };
  }
  return "unknown";
}

/** Each of these comes with a point that was checked. A run that stopped at a limit claims nothing. */
export function showsFeasible({ status }: SolveReport): boolean {
  return status === "solved" || status === "unbounded";
}

function leastAmounts(
  problem: Problem,
  directions: Direction[],
  solve: SolveAside,
): Float64Array | "impossible" | "unknown" {
  const amountsAt = (priced: Direction[]): Float64Array | "impossible" | "unknown" => {
    const { status, variables } = solve(elasticProblem(problem, priced));
    return status === "solved"
      ? variables[declaredVariables(problem).length].values
      : status === "infeasible"
        ? "impossible"
        : "unknown";
  };
  const least = amountsAt(directions);
  if (typeof least === "string" || directions.every(({ limit }) => limit === directions[0].limit)) return least;
  // Where many changes have the same total, a solver shares it out among them all. Uneven costs pick one with few.
  const uneven = amountsAt(
    directions.map((direction, k) => {
      const share = (preferenceOf(direction.limit) + scatter(k)) / 4;
      return { ...direction, cost: direction.cost * (1 + TIE_BREAK * share) };
    }),
  );
  const totalOf = (amounts: Float64Array): number =>
    directions.reduce((sum, { cost }, k) => sum + cost * amounts[k], 0);
  return typeof uneven !== "string" && totalOf(uneven) <= (1 + 10 * ACCURACY) * totalOf(least) ? uneven : least;
}

/**
 * Values to try, best first: the round number that the solver was approaching, or else the next one outwards; then
 * with room to spare, which a curved constraint needs; and last with every digit, which equations may.
 */
function* roundings(moved: Map<Limit, number>): Generator<Change[]> {
  const largest = [...moved.values()].reduce((most, amount) => Math.max(most, Math.abs(amount)), 0);
  const changesBy = (least: number, round: (from: number, amount: number) => number): Change[] =>
    [...moved].flatMap(([limit, amount]) => {
      if (Math.abs(amount) <= least) return [];
      const from = limit.value ?? 0;
      const to = round(from, amount) + 0;
      return { limit, to, amount: to - from };
    });
  const noise = ACCURACY * largest;
  yield changesBy(noise, (from, amount) => {
    const near = rounded(from, amount, 4, Math.round);
    return near === rounded(from, amount, 7, Math.round) ? near : roundedOutwards(from, amount, 6);
  });
  yield changesBy(noise, (from, amount) => roundedOutwards(from, amount * (1 + 100 * ACCURACY), 4));
  yield changesBy(noise, (from, amount) => rounded(from, amount, 10, Math.round));
  yield changesBy(0, (from, amount) => from + amount);
}

function roundedOutwards(from: number, amount: number, digits: number): number {
  return rounded(from, amount, digits, amount > 0 ? Math.ceil : Math.floor);
}

/**
 * from + amount, keeping this many digits of the amount, and of the sum unless that has all but cancelled. However
 * large they are, 4 digits keep the units, and 6 the hundredths.
 */
export function rounded(from: number, amount: number, digits: number, round: (value: number) => number): number {
  const [ofAmount, ofSum] = [amount, from + amount].map((value) => Math.floor(Math.log10(Math.abs(value))) + 1);
  const place = Math.min(ofAmount, Math.max(ofSum, ofAmount - 2), 4) - digits;
  const steps = round(Number(((from + amount) / 10 ** place).toPrecision(15)));
  return Number.isSafeInteger(steps) ? Number(`${steps}e${place}`) : from + amount;
}
