import { withArena } from "../../linalg/heap";
import { Interruption, watched } from "../../methods/interruption";
import type { Monitor } from "../../methods/monitor/monitor";
import { finish } from "../../methods/interior/finish";
import { planFinish } from "../../methods/interior/plan";
import { Gauge } from "../../methods/program/gauge";
import type { Point, Program } from "../../reduce/program";
import { ScaledProgram } from "../../reduce/scaling/scaled-program";

const TOLERANCE = 1e-7;
/** After this many optimal points have told the judge nothing, more of them will not either. */
const MOST_REFUSALS = 20;

/** What a side computation may take. Its iterations are not the run's, so they are not counted. */
export interface Effort {
  flops: number;
  readonly interrupted: () => boolean;
}

export function effortOf(monitor: Monitor, flops = Infinity): Effort {
  return { flops, interrupted: () => monitor.poll() !== undefined };
}

/** Nothing if the effort ran out in the middle of a factorisation. */
export function withEffort<Result>(
  { interrupted }: Pick<Effort, "interrupted">,
  work: () => Result,
): Result | undefined {
  const result = watched({ poll: () => (interrupted() ? "cancelled" : undefined) }, work);
  return result instanceof Interruption ? undefined : result;
}

/** Each sees a point in the program's own units, and returns the answer once it has one. */
export interface Judges<Answer> {
  /** Of every iterate. */
  early?(point: Point): Answer | undefined;
  /** Of nearly optimal points. */
  optimal(point: Point): Answer | undefined;
  /** Of the last iterate, when progress has ended. */
  last?(point: Point): Answer | undefined;
}

/** Solves a program that is known to have an optimum, for as long as it takes a judge to learn what it wants from it. */
export function solveAuxiliary<Answer>(
  original: Program,
  effort: Effort,
  judges: Judges<Answer>,
): Answer | "too costly" | undefined {
  return withArena((arena) => {
    const program = new ScaledProgram(original, arena);
    const plan = planFinish(program);
    if (!plan || !(plan.cost(effort.flops) < effort.flops)) return "too costly";
    const [latest, offered] = [program.createPoint(), program.createPoint()];
    let answer: Answer | undefined;
    let refusals = 0;
    const session = {
      program,
      gauge: new Gauge(program),
      arena,
      tolerance: TOLERANCE,
      accept(point: Point) {
        program.unscale(point, offered);
        const found = judges.optimal(offered);
        if (found === undefined) refusals++;
        answer = found ?? answer;
        return found !== undefined;
      },
      step(point?: Point) {
        if (point) program.unscale(point, latest);
        const found = judges.early?.(latest);
        answer = found ?? answer;
        return found !== undefined || refusals >= MOST_REFUSALS || effort.interrupted();
      },
    };
    const conclude = (): boolean => (answer ??= judges.last?.(latest)) !== undefined;
    const end = withEffort(effort, () => finish(session, plan.create(arena), program.createPoint(), conclude));
    if (end !== "accepted" && !effort.interrupted()) conclude();
    return answer;
  });
}
