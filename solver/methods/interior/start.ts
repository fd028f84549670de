import { type Side, SIDES } from "../../cones/barrier";
import { aimProximalStep, findMargins, moveSidesInside, readProximalStep } from "../../linalg/generated/passes";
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
const CONE_CAUTION = { slack: 3, multiplier: 1 };
const MATRIX_CAUTION = { slack: 30, multiplier: 3 };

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
  const found = new Float64Array(2);
  findMargins(entry.subarray(0, count), slack, multiplier, lower, upper, values, dual, found);
  const slope = cones ? normInf(session.gauge.stationarity) : 0;
  const margins = { slack: caution * found[0], multiplier: caution * Math.max(found[1], slope) };
  if (cones) {
    const factors = cones.hasMatrices ? MATRIX_CAUTION : CONE_CAUTION;
    for (const side of SIDES)
      margins[side] = Math.max(least?.[side] ?? 0, factors[side] * Math.max(margins[side], normInf(out.inCones[side])));
    cones.moveInside(margins, lower, out.x);
  }
  moveSidesInside(count, margins.slack, margins.multiplier, FAR * margins.slack, slack, multiplier);
  sumMultipliers(sides, out);
}

function takeProximalStep(session: Session, linear: RefinedSystem, from: Point, out: Point): void {
  const { program, gauge } = session;
  const { linear: linearCosts, lower, upper } = program;
  const [targets, penalties, rhs] = [gauge.values.all, program.createVector().all, out.dual];
  gauge.measure(from);
  clamp(targets, lower, upper, targets);
  aimProximalStep(lower, upper, targets, linearCosts, EQUATION_PENALTY, UNBOUNDED_PENALTY, penalties, rhs);
  linear.setPenalties(penalties);
  linear.solveTo(rhs, ACCURACY);
  readProximalStep(lower, upper, targets, penalties, out.x, rhs);
}
