// The equations in one unknown behind the proxes of exp, log and powers.
import { type AtomCall, sizeOf } from "../model/problem";
import type { FarBehaviour, Slopes, TermTraits } from "./atom";
import { STRICTLY_CONVEX } from "./convex-function";
import { EntrywiseSum, mapEntries, proxEntries } from "./entrywise-sum";

/** Newton's method has converged once a step is this short, since the next would be about its square. */
const LAST_STEP = 1e-9;

/** A strictly convex function of one number, whose gradient is not Lipschitz. */
export interface CurvedEntry {
  /** Just outside a closed domain, it must give the value on the edge. */
  value(entry: number): number;
  /** Not finite outside the open domain. */
  slope(entry: number): number;
  prox(entry: number, step: number): number;
  farSlopes: Slopes;
  /** Whether it falls without end as the entry grows. */
  sinks?: boolean;
}

export function curvedTerm(entryOf: (call: AtomCall) => CurvedEntry): TermTraits {
  return {
    create(term, shape, arena) {
      const { value, slope, prox, farSlopes } = entryOf(term.function);
      const rule = {
        traits: STRICTLY_CONVEX,
        values: mapEntries(value),
        slopes: mapEntries(slope),
        prox: proxEntries(prox),
        farSlopes,
      };
      return new EntrywiseSum(rule, term, sizeOf(shape), arena);
    },
    isSmooth: false,
    isPiecewiseQuadratic: false,
    isCoercive: false,
    isCurvedByEntry: true,
    far(call): FarBehaviour {
      const { farSlopes, sinks } = entryOf(call);
      if (sinks) return { kind: "sinking" };
      return farSlopes.left === 0
        ? { kind: "fading", side: -1 }
        : farSlopes.right === 0
          ? { kind: "fading", side: 1 }
          : { kind: "curved" };
    },
  };
}

/** The positive root of x² − centre · x − pull, in the form that does not cancel. */
export function positiveRoot(centre: number, pull: number): number {
  const radius = Math.hypot(centre, 2 * Math.sqrt(pull));
  return centre > 0 ? (centre + radius) / 2 : (2 * pull) / (radius - centre);
}

/**
 * The y with exp(y) + y = sum, which is the logarithm of Wright's omega function. The left side is convex, so Newton's
 * method falls to it from any `above`.
 */
export function logOmega(sum: number, above = sum > 1 ? Math.log(sum) : sum): number {
  for (let y = above; ;) {
    const power = Math.exp(y);
    const fall = (power + y - sum) / (power + 1);
    y -= fall;
    if (!(fall > LAST_STEP)) return y;
  }
}

/** e^p on e ≥ 0, negated where that is concave. With `isEven`, |e|^p on all numbers. */
export function powerEntry(p: number, isEven = false): CurvedEntry {
  const sign = p > 0 && p < 1 ? -1 : 1;
  return {
    value: (entry) => sign * (isEven ? Math.abs(entry) : Math.max(entry, 0)) ** p,
    slope: (entry) =>
      sign * p * (isEven ? Math.sign(entry) * Math.abs(entry) ** (p - 1) : entry > 0 ? entry ** (p - 1) : NaN),
    prox: (entry, step) =>
      isEven ? Math.sign(entry) * powerProx(p, Math.abs(entry), step) : powerProx(p, entry, step),
    farSlopes: { left: -Infinity, right: p > 1 ? Infinity : 0 },
    sinks: sign < 0,
  };
}

/**
 * Solves u ± c · u^q = v, with c = |p| · step and q = p − 1. Each term goes to the side where it is positive, and the
 * sides' logarithms are compared. In y = log u their difference rises and is convex or concave, so Newton's method
 * converges from anywhere.
 */
function powerProx(p: number, v: number, step: number): number {
  if (p > 1 && v <= 0) return 0;
  const [logC, q] = [Math.log(Math.abs(p) * step), p - 1];
  const logV = Math.log(Math.abs(v));
  const balanced = logC / (1 - q);
  // The two terms on one side have these logarithms and slopes in y, and the third is alone on the other.
  const gap =
    p > 1
      ? (y: number): [number, number] => lessBy(logSum(y, 1, logC + q * y, q), logV, 0)
      : v > 0
        ? (y: number): [number, number] => lessBy(logSum(logV, 0, logC + q * y, q), y, 1)
        : (y: number): [number, number] => lessBy(logSum(logV, 0, y, 1), logC + q * y, q);
  for (let y = p > 1 ? Math.min(logV, (logV - logC) / q) : balanced; ;) {
    const [difference, slope] = gap(y);
    y -= difference / slope;
    if (!(Math.abs(difference / slope) > LAST_STEP * Math.max(1, Math.abs(y)))) return Math.exp(y);
  }
}

/** log(exp(a) + exp(b)) and its slope, given theirs. */
function logSum(a: number, slopeOfA: number, b: number, slopeOfB: number): [number, number] {
  if (a < b) return logSum(b, slopeOfB, a, slopeOfA);
  const ratio = Math.exp(b - a);
  return [a + Math.log1p(ratio), (slopeOfA + ratio * slopeOfB) / (1 + ratio)];
}

function lessBy([value, slope]: [number, number], other: number, otherSlope: number): [number, number] {
  return [value - other, slope - otherSlope];
}
