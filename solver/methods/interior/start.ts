import { clamp } from "../../linalg/vector";
import type { Point } from "../../reduce/program";
import type { RefinedSystem } from "../program/refined-system";
import type { Session } from "../program/session";
import { type Iterate, type Sides, sumMultipliers } from "./sides";

const EQUATION_PENALTY = 1e6;
const UNBOUNDED_PENALTY = 1e-6;
const ACCURACY = 1e-8;
/** A side this many margins away starts with a multiplier as much smaller, so that a bound of 1e10 does not set μ. */
const FAR = 10;

/**
 * Takes one proximal step from the given point, then moves slacks and multipliers well inside, as Mehrotra does.
 * `caution` multiplies that margin.
 */
export function findStart(
  session: Session,
  linear: RefinedSystem,
  sides: Sides,
  from: Point,
  caution: number,
  out: Iterate,
): void {
  takeProximalStep(session, linear, from, out);
  const { lower, upper } = session.program;
  const { count, entry, sign, bound } = sides;
  const { slack, multiplier, dual } = out;
  session.gauge.measure(out);
  const values = session.gauge.values.all;
  let [primalMargin, dualMargin, meanValue, meanDual] = [1, 1, 0, 0];
  for (let i = 0; i < count; i++) {
    const k = entry[i];
    slack[i] = sign[i] * (values[k] - bound[i]);
    multiplier[i] = sign[i] * dual[k];
    primalMargin = Math.max(primalMargin, -slack[i]);
    if (upper[k] - lower[k] === Infinity) dualMargin = Math.max(dualMargin, -multiplier[i]);
    meanValue += Math.abs(values[k]) / count;
    meanDual += Math.abs(dual[k]) / count;
  }
  primalMargin = caution * Math.max(primalMargin, meanValue);
  dualMargin = caution * Math.max(dualMargin, meanDual);
  for (let i = 0; i < count; i++) {
    slack[i] = Math.max(slack[i], 0) + primalMargin;
    multiplier[i] = (Math.max(multiplier[i], 0) + dualMargin) * Math.min(1, (FAR * primalMargin) / slack[i]);
  }
  sumMultipliers(sides, out);
}

function takeProximalStep(session: Session, linear: RefinedSystem, from: Point, out: Point): void {
  const { program, gauge } = session;
  const { size, entries, lower, upper } = program;
  const [targets, penalties, rhs] = [gauge.values.all, program.createVector().all, out.dual];
  gauge.measure(from);
  clamp(targets, lower, upper, targets);
  const isUnbounded = (k: number): boolean => lower[k] === -Infinity && upper[k] === Infinity;
  for (let k = 0; k < entries; k++) {
    penalties[k] = lower[k] === upper[k] ? EQUATION_PENALTY : isUnbounded(k) ? UNBOUNDED_PENALTY : 1;
    rhs[k] = k < size ? penalties[k] * targets[k] - program.linear[k] : targets[k];
  }
  linear.setPenalties(penalties);
  linear.solveTo(rhs, ACCURACY);
  for (let k = 0; k < entries; k++) {
    if (k < size) out.x[k] = rhs[k];
    out.dual[k] = isUnbounded(k) ? 0 : k < size ? penalties[k] * (targets[k] - rhs[k]) : -rhs[k];
  }
}
