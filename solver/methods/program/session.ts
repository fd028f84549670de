import type { Arena } from "../../linalg/heap";
import type { Gauge } from "./gauge";
import type { Point } from "../../reduce/program";
import type { ScaledProgram } from "../../reduce/scaling/scaled-program";

/** What a phase works on, and whom it answers to. Points are in the scaled program's units. */
export interface Session {
  readonly program: ScaledProgram;
  readonly gauge: Gauge;
  readonly arena: Arena;
  /** A point is worth offering to `accept` once the gauge is about this low. */
  readonly tolerance: number;
  /** An absolute gap, in the scaled objective's units, that is worth a few more steps to get below. */
  readonly plainGap?: number;
  accept(point: Point): boolean;
  /** Counts an iteration, and says whether to stop. Give the point if the gauge has just measured it. */
  step(measured?: Point): boolean;
}

/** After `accepted`, the answer is the last point that was offered. After `stalled`, the phase can be run again. */
export type PhaseEnd = "accepted" | "stopped" | "stalled";

/** The gauge is rougher than the judge, so a point this many times above the tolerance may still pass. */
export const NEAR = 10;

/** Offers the point that the gauge has just measured, unless it has no chance. */
export function offer(session: Session, point: Point): boolean {
  return session.gauge.worst <= NEAR * session.tolerance && session.accept(point);
}
