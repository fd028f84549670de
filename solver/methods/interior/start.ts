import { type Side, SIDES } from "../../cones/barrier";
import { gatherEntries } from "../../linalg/indexed";
import { axpy, clamp, multiplyEntries, normInf } from "../../linalg/vector";
import { copyPoint, type Point } from "../../reduce/program";
import type { RefinedSystem } from "../program/refined-system";
import type { Session } from "../program/session";
import type { InteriorCones } from "./cones";
import { type Iterate, type Sides, sumMultipliers } from "./sides";

const EQUATION_PENALTY = 1e6;
const UNBOUNDED_PENALTY = 1e-6;
const ACCURACY = 1e-8;
/** A side this many margins away starts with a multiplier as much smaller, so that a bound of 1e10 does not set μ. */
const FAR = 10;

/** With cones no proximal step has sized the point, and a start that is too near the boundary costs more than a far one. */
const CONE_CAUTION = { slack: 30, multiplier: 3 };

export interface Start {
  /** Multiplies the margins. One above 1 takes more steps but jams less. */
  caution?: number;
  /** Of the cones' margins. */
  least?: Partial<Record<Side, number>>;
}

/**
 * Without cones, takes one proximal step from the given point. Then moves slacks and multipliers well inside, as
 * Mehrotra does.
 */
export function findStart(
  session: Session,
  { linear, cones }: { linear: RefinedSystem; cones: InteriorCones | undefined },
  sides: Sides,
  from: Point,
  { caution = 1, least }: Start,
  out: Iterate,
): void {
  if (cones) copyPoint(from, out);
  else takeProximalStep(session, linear, from, out);
  const { lower, upper } = session.program;
  const { count, entry, sign, bound } = sides;
  const { slack, multiplier, dual } = out;
  session.gauge.measure(out);
  const values = session.gauge.values.all;
  gatherEntries(values, entry, slack);
  axpy(-1, bound, slack);
  multiplyEntries(sign, slack, slack);
  gatherEntries(dual, entry, multiplier);
  multiplyEntries(sign, multiplier, multiplier);
  const margins = { slack: 1, multiplier: 1 };
  let [meanValue, meanDual] = [0, 0];
  for (let i = 0; i < count; i++) {
    const k = entry[i];
    margins.slack = Math.max(margins.slack, -slack[i]);
    if (upper[k] - lower[k] === Infinity) margins.multiplier = Math.max(margins.multiplier, -multiplier[i]);
    meanValue += Math.abs(values[k]) / count;
    meanDual += Math.abs(dual[k]) / count;
  }
  margins.slack = caution * Math.max(margins.slack, meanValue);
  margins.multiplier =
    caution * Math.max(margins.multiplier, meanDual, cones ? normInf(session.gauge.stationarity) : 0);
  if (cones) {
    for (const side of SIDES)
      margins[side] = Math.max(
        least?.[side] ?? 0,
        CONE_CAUTION[side] * Math.max(margins[side], normInf(out.inCones[side])),
      );
    cones.moveInside(margins, lower, out.x);
  }
  for (let i = 0; i < count; i++) {
    slack[i] = Math.max(slack[i], 0) + margins.slack;
    multiplier[i] = (Math.max(multiplier[i], 0) + margins.multiplier) * Math.min(1, (FAR * margins.slack) / slack[i]);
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
