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

/** Runs the finishing phase, and once more from further inside if it stalls. `hasNoSolution` may end it early. */
export function finish(session: Session, systems: NewtonSystems, from: Point, hasNoSolution: () => boolean): PhaseEnd {
  const phase = new FinishingPhase(session, systems, from);
  let end = phase.run(STEPS_UNTIL_SUSPICION);
  if (end !== "stalled") return end;
  if (hasNoSolution()) return "stopped";
  end = phase.run(STEPS_UNTIL_RESTART);
  return end === "stalled"
    ? new FinishingPhase(session, systems, from, CAUTION_ON_RESTART).run(STEPS_UNTIL_RESTART)
    : end;
}

export function beginFinishing(monitor: Monitor): void {
  monitor.beginPhase(
    FINISHING_PHASE,
    "The proximal method of multipliers, with Newton steps on a barrier form of its subproblem",
  );
}
