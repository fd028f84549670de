import { expect } from "vitest";
import { ReducedRun } from "../../../solver/methods/reduced-run";
import type { MemoryStore } from "../../../solver/methods/working-set/memory";
import { solveByWorkingSets } from "../../../solver/methods/working-set/working-set-method";
import { reduceBy } from "../../../solver/reduce/reduction";
import type { Run } from "../../../solver/methods/method";
import { Monitor, type MonitorOptions } from "../../../solver/methods/monitor/monitor";
import { toComposite } from "../../../solver/reduce/to-composite";
import { createVerifier } from "../../../solver/verify/verifier";
import { withArena } from "../../../solver/linalg/heap";
import { forEachEntry, type LinearMap } from "../../../solver/model/matrix";
import type { Problem, Term } from "../../../solver/model/problem";
import { resolveSettings, type Settings } from "../../../solver/model/settings";
import {
  affine,
  type Attributes,
  filled,
  linearPart,
  problemOf,
  seededNormal,
  term,
  variable,
  whole,
} from "../../atoms/models";

interface Extras extends MonitorOptions {
  settings?: Partial<Settings>;
  store?: MemoryStore;
  start?: Float64Array;
}

export function solveLasso(problem: Problem, { settings: chosen, store, start, ...options }: Extras = {}) {
  return withArena((arena) => {
    const model = toComposite(problem, arena);
    const settings = resolveSettings({ max_iterations: 20_000 }, chosen);
    const monitor = new Monitor(settings, options);
    const verifier = createVerifier(model, settings.tolerance, arena);
    let verifications = 0;
    const verify: Run["verify"] = (candidate) => (verifications++, verifier(candidate));
    const warmStart = start && { x: arena.copy(start), y: arena.vector(0), subgradients: [] };
    const run = { settings, arena, monitor, verify, warmStart } as Run;
    const { point, ...outcome } = solveByWorkingSets(new ReducedRun(model, reduceBy([], model, arena), run), store)!;
    return {
      ...outcome,
      x: point.x.slice(),
      verifications,
      iterations: monitor.iterations,
    };
  });
}

/** Observations of a vector with every seventh entry set, and the λ above which zero is the answer. */
export function observe(A: LinearMap, scale = 1) {
  const normal = seededNormal(11);
  const truth = filled(A.cols, (j) => (j % 7 === 0 ? normal() : 0));
  const b = filled(A.rows, () => 0.1 * scale * normal());
  forEachEntry(A, (i, j, value) => (b[i] += value * truth[j]));
  const slopes = new Float64Array(A.cols);
  forEachEntry(A, (i, j, value) => (slopes[j] += 2 * value * b[i]));
  return { b, lambdaMax: Math.max(...slopes.map(Math.abs)) };
}

/** ‖Ax − b‖² + λ‖x‖₁ and more terms, with λ as a share of its maximum. */
export function lasso(A: LinearMap, share: number, more: Attributes & { terms?: Term[]; scale?: number } = {}) {
  const { b, lambdaMax } = observe(A, more.scale);
  const fit = term(
    "sum_squares",
    1,
    affine(
      { 0: A },
      b.map((entry) => -entry),
    ),
  );
  const terms = [fit, term("norm1", share * lambdaMax, whole([A.cols])), ...(more.terms ?? [])];
  return problemOf([variable([A.cols], more)], terms);
}

/**
 * Checks 0 ∈ ∂objective from the problem's own terms. Each entry may be off by 1e-6 of the sum of the magnitudes that
 * make up its slope. An entry that is only nearly at a kink or a bound fails, so this also asks for exact zeros.
 */
export function expectOptimal({ variables, objective }: Problem, x: Float64Array) {
  const [low, high, sizes] = [objective.linear.slice(), objective.linear.slice(), objective.linear.map(Math.abs)];
  const zeroGroups: { members: number[]; weight: number }[] = [];
  for (const { function: fn, weight, weights, argument } of objective.terms) {
    const e = linearPart(argument, variables, x).map((value, i) => value + argument.constant[i]);
    const groupOf = fn.groups?.groupOf;
    const norms = groupOf ? weights.map((_, g) => Math.hypot(...e.filter((_, i) => groupOf[i] === g))) : [];
    const slopesOf = (i: number) => {
      if (fn.atom === "square") return [2 * e[i], 2 * e[i]];
      if (groupOf) return Array(2).fill((weights[groupOf[i]] * e[i]) / norms[groupOf[i]] || 0);
      const left = fn.atom === "pos" ? 0 : -1;
      return [e[i] > 0 ? 1 : left, e[i] < 0 ? left : 1];
    };
    const slopes = Array.from(e, (_, i) => slopesOf(i));
    for (const { variable: k, scale, map } of argument.parts) {
      forEachEntry(map, (i, column, value) => {
        const j = variables[k].offset + column;
        const [a, b] = [weight * scale * value * slopes[i][0], weight * scale * value * slopes[i][1]];
        low[j] += Math.min(a, b);
        high[j] += Math.max(a, b);
        sizes[j] += Math.max(Math.abs(a), Math.abs(b));
      });
    }
    if (!groupOf) continue;
    weights.forEach((each, g) => {
      if (norms[g] === 0)
        zeroGroups.push({ members: [...e.keys()].filter((i) => groupOf[i] === g), weight: weight * each });
    });
  }
  const [lower, upper] = (["lower", "upper"] as const).map((side) => variables.flatMap((each) => [...each[side]]));
  expect(x.every((value, j) => lower[j] <= value && value <= upper[j])).toBe(true);
  const failures = x.map((value, j) => Math.max(value > lower[j] ? low[j] : 0, value < upper[j] ? -high[j] : 0, 0));
  for (const { members, weight } of zeroGroups) {
    expect(Math.hypot(...members.map((j) => failures[j]))).toBeLessThanOrEqual(weight * (1 + 1e-6));
    for (const j of members) failures[j] = 0;
  }
  expect([...x.keys()].filter((j) => !(failures[j] <= 1e-6 * sizes[j]))).toEqual([]);
}
