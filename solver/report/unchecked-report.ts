import type { Outcome } from "../methods/method";
import type { Monitor, Stop } from "../methods/monitor/monitor";
import type { Diagnostic } from "../model/diagnostic";
import { flatSize, type Problem, sizeOf } from "../model/problem";
import type { ConstraintReport, SolveReport } from "../model/report";
import type { Settings } from "../model/settings";
import { variableReports } from "./solution";
import { type FinishedRun, invalidReport } from "./solve-report";

export interface InterruptedRun extends Pick<FinishedRun, "problem" | "diagnostics" | "seconds"> {
  status: Stop;
  settings: Settings;
  monitor: Monitor;
  /** How the method ended, if it got that far. */
  outcome: Outcome | undefined;
}

/** For a run that was stopped in its set-up, or with no time to check its last iterate. It does no work on the model. */
export function uncheckedReport(run: InterruptedRun): SolveReport {
  const { problem, status, settings, monitor, outcome, seconds } = run;
  const x = outcome?.point.x ?? startOf(problem);
  const spent = monitor.seconds();
  return {
    ...invalidReport(
      problem.file,
      settings,
      [...(status === "cancelled" ? [] : [limitError(run)]), ...run.diagnostics],
      seconds,
    ),
    ...(outcome && { splitting: outcome.splitting, rho: outcome.rho, alpha: outcome.alpha }),
    status,
    iterations: monitor.iterations,
    seconds: { read: seconds.read, setup: seconds.setup + spent.setup, solve: spent.solve },
    parameters: problem.parameters,
    phases: monitor.phases(),
    history: monitor.history(),
    variables: variableReports(problem, x, { tolerance: settings.tolerance, isSolved: false }, false),
    constraints: outcome ? dualReports(problem, outcome.point.y) : [],
  };
}

function startOf({ variables }: Problem): Float64Array {
  const x = new Float64Array(flatSize(variables));
  for (const { start, offset } of variables) if (start) x.set(start, offset);
  return x;
}

function dualReports({ constraints, objective }: Problem, y: Float64Array): ConstraintReport[] {
  return constraints.map(({ name, shape, labels, range, members, offset, isMirrored }) => {
    const sign = (objective.sense === "maximize" ? -1 : 1) * (isMirrored ? -1 : 1);
    const duals = y.subarray(offset, offset + sizeOf(shape)).map((dual) => sign * dual + 0);
    const [slack, violation] = [duals.map(() => NaN), duals.map(() => NaN)];
    return { name, shape, labels, range, members, duals, slack, violation };
  });
}

function limitError({ problem, settings, monitor: { iterations } }: InterruptedRun): Diagnostic {
  const when =
    iterations === 0
      ? "before the first iteration was done"
      : `after ${iterations} iteration${iterations === 1 ? "" : "s"}, with no time left to check the last iterate`;
  return timeLimitError(problem, settings, when);
}

export function timeLimitError(problem: Problem, settings: Settings, when: string): Diagnostic {
  const value = 10 * settings.time_limit;
  return {
    severity: "error",
    code: "time-limit",
    message: `The time limit of ${settings.time_limit} s ran out ${when}. Try a higher time_limit.`,
    file: problem.file,
    ...(problem.optionRanges.time_limit ?? problem.objective.range),
    fixes: [{ kind: "setting", title: `Allow more time: time_limit = ${value}`, key: "time_limit", value }],
  };
}
