import type { Monitor } from "../monitor/monitor";
import type { Point } from "../../reduce/program";
import type { PhaseEnd, Session } from "../program/session";
import { FinishingPhase } from "./phase";
import type { NewtonSystems } from "./plan";

export const FINISHING_PHASE = "Finishing";

/** Steps without progress before asking whether there is a solution at all, and before giving up on a start. */
const STEPS_UNTIL_SUSPICION = 12;
const STEPS_UNTIL_RESTART = 50;
const CAUTION_ON_RESTART = 1000;
const MOST_FARTHER_STARTS = 2;

/**
 * Runs the finishing phase. It starts again from further out if the optimum lies there, and once from further inside if it
 * stalls. `hasNoSolution` may end it early.
 */
export function finish(session: Session, systems: NewtonSystems, from: Point, hasNoSolution: () => boolean): PhaseEnd {
  let phase = new FinishingPhase(session, systems, from);
  let end = phase.run(STEPS_UNTIL_SUSPICION, true);
  for (let k = 1; end === "stalled" && phase.fartherStart; k++) {
    phase = new FinishingPhase(session, systems, from, phase.fartherStart);
    end = phase.run(STEPS_UNTIL_SUSPICION, k < MOST_FARTHER_STARTS);
  }
  if (end !== "stalled") return end;
  if (hasNoSolution()) return "stopped";
  end = phase.run(STEPS_UNTIL_RESTART);
  return end === "stalled"
    ? new FinishingPhase(session, systems, from, { caution: CAUTION_ON_RESTART }).run(STEPS_UNTIL_RESTART)
    : end;
}

export function beginFinishing(monitor: Monitor): void {
  monitor.beginPhase(
    FINISHING_PHASE,
    "The proximal method of multipliers, with Newton steps on a barrier form of its subproblem",
  );
}
