import { effortOf } from "../verify/certificates/auxiliary";
import { explainUnbounded } from "../verify/certificates/explain-unbounded";
import type { Composite } from "../reduce/composite";
import type { Outcome, Run } from "../methods/method";
import type { Verdict } from "../verify/verdict";
import type { Verifier } from "../verify/verifier";
import { hasErrors, type Diagnostic } from "../model/diagnostic";
import { hasPoint } from "../model/entries";
import type { FittedRate } from "../model/history";
import type { Problem } from "../model/problem";
import type { SolveReport } from "../model/report";
import type { Settings } from "../model/settings";
import { epigraphs } from "../reduce/epigraphs/epigraphs";
import type { Frame } from "../reduce/recentring/recentre";
import { describeConflict } from "./conflict/describe-conflict";
import { traceInFrame } from "./conflict/trace-in-frame";
import { limitDiagnostic } from "./limit-advice";
import { PRECISION_LIMIT } from "./precision";
import { addReducedCosts, constraintReports, outputReports, variableReports } from "./solution";
import { violationDiagnostics } from "./violations";

/** Advice is worth a short solve, and goes unconfirmed if that settles nothing. */
const ADVICE_ITERATIONS = 3000;

export interface FinishedRun {
  problem: Problem;
  namedModel(): Composite;
  run: Run;
  outcome: Outcome;
  /** Of the outcome's point, which is also the last one that the verifier saw. */
  verdict: Verdict;
  verifier: Verifier;
  /** The zero and units in which a conflict was found, if they are not the user's. */
  frame?: Frame;
  /** For testing advice on a conflict. Without it, no advice is confirmed. */
  solveAside?: (problem: Problem, settings: Settings) => SolveReport;
  /** Of a certificate that the outcome does not carry. */
  explanation?: Explanation;
  /** What reading the model gave. */
  diagnostics: Diagnostic[];
  seconds: { read: number; setup: number };
}

export function invalidReport(
  file: string,
  settings: Settings,
  diagnostics: Diagnostic[],
  seconds: FinishedRun["seconds"],
): SolveReport {
  return {
    file,
    // Without an error, only cancelling the reading leaves a run with no problem.
    status: hasErrors(diagnostics) ? "invalid" : "cancelled",
    objective: null,
    iterations: 0,
    seconds: { ...seconds, solve: 0 },
    settings,
    parameters: [],
    splitting: "",
    phases: [],
    rho: null,
    alpha: null,
    residuals: null,
    variables: [],
    constraints: [],
    diagnostics,
    history: { curves: [], marks: [], rate: null },
  };
}

export function finishedReport(finished: FinishedRun): SolveReport {
  const { problem, run, outcome, verdict, verifier } = finished;
  const { settings, monitor } = run;
  const { splitting, rho, alpha } = outcome;
  if (outcome.status === "solved" && !verdict.solved) throw new Error("A method's answer failed the final check.");
  // A run that meets the tolerance on its last allowed iteration is solved all the same.
  const status = verdict.solved && outcome.status.endsWith("_limit") ? "solved" : outcome.status;
  const { rows, point, faults } = verifier.written ?? { rows: verifier.rows, point: outcome.point, faults: [] };
  if (status === "solved") point.y.forEach((dual, i) => (point.y[i] = rows.admissibleDual(i, dual)));

  const { iterations } = monitor;
  const [history, phases] = [monitor.history(), monitor.phases()];
  const accuracy = { tolerance: settings.tolerance, isSolved: status === "solved" };
  const variables = variableReports(problem, point.x, accuracy, monitor.detailed);
  if (accuracy.isSolved) addReducedCosts(problem, variables, outcome.point.x, verifier);
  const constraints = constraintReports(problem, rows, point.y, accuracy);
  const wasStopped = status !== "solved" && hasPoint(status);
  const violations = wasStopped ? violationDiagnostics(problem, rows, point.x, faults, settings.tolerance) : [];
  const { conflict, diagnostics: explanation }: Explanation =
    status === "solved" ? { diagnostics: [] } : (finished.explanation ?? explain(finished, history.rate));
  const hasObjective = Number.isFinite(verdict.objective) && hasPoint(status);
  const { primal, dual, gap } = verdict;
  const spent = monitor.seconds();
  const report: SolveReport = {
    file: problem.file,
    status,
    objective: hasObjective ? (problem.objective.sense === "maximize" ? -1 : 1) * verdict.objective + 0 : null,
    iterations,
    seconds: { read: finished.seconds.read, setup: finished.seconds.setup + spent.setup, solve: spent.solve },
    settings,
    parameters: problem.parameters,
    splitting,
    phases,
    rho,
    alpha,
    residuals: Number.isFinite(primal + dual + gap) ? { primal, dual, gap } : null,
    variables,
    constraints,
    outputs: hasPoint(status) ? outputReports(problem, point.x, accuracy) : [],
    diagnostics: [...explanation, ...outcome.diagnostics, ...violations, ...finished.diagnostics],
    history,
  };
  if (conflict) report.conflict = conflict;
  return report;
}

type Explanation = Pick<SolveReport, "conflict" | "diagnostics">;

function explain(finished: FinishedRun, rate: FittedRate | null): Explanation {
  const { problem, run, outcome, verdict, verifier } = finished;
  const { status } = outcome;
  if (status === "infeasible") return explainInfeasible(finished, outcome.farkas);
  if (status === "unbounded") return { diagnostics: explainUnbounded(finished.namedModel(), outcome.ray) };
  if (status !== "iteration_limit" && status !== "time_limit") return { diagnostics: [] };
  if (outcome.diagnostics.some(({ code }) => code === PRECISION_LIMIT)) return { diagnostics: [] };
  const { settings, monitor } = run;
  return {
    diagnostics: [
      limitDiagnostic({ status, problem, settings, iterations: monitor.iterations, verdict, verifier, rate }),
    ],
  };
}

function explainInfeasible({ problem, run, solveAside, frame }: FinishedRun, farkas: Float64Array): Explanation {
  if (problem.isAside) return { diagnostics: [] };
  const { monitor, settings } = run;
  monitor.announce("Finding the conflict");
  const conflict = traceInFrame(epigraphs(problem), frame, farkas, effortOf(monitor));
  monitor.announce("Testing ways out of the conflict");
  const limits = (): Settings => ({
    ...settings,
    time_limit: monitor.secondsLeft() / 2,
    max_iterations: ADVICE_ITERATIONS,
  });
  const solve = solveAside && ((derived: Problem) => solveAside(derived, limits()));
  return {
    conflict: conflict.members.map(({ name }) => name),
    diagnostics: describeConflict(problem, conflict, problem.isExcerpt ? undefined : solve),
  };
}
