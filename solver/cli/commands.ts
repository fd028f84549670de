import { exportHistory, exportSolution, exportSweep } from "../report/export/exports";
import { analyzeResult, asMap, checkResult, solveResult, sweepResult, sweepStatus } from "../report/public-result";
import { runAnalyze } from "../run/analyze";
import { runCheck } from "../run/check";
import type { RunHooks } from "../run/request";
import { runSolve } from "../run/solve";
import { runSweep } from "../run/sweep";
import { axisToAverage, requestFor, valuesToSweep, type Flags } from "./arguments";
import { checkDestination, withExports } from "./destination";
import { checkImages, withImages } from "./images";
import type { Outcome } from "./outcome";
import { analysisSummary } from "./summary/analysis-summary";
import { checkSummary } from "./summary/check-summary";
import { solveSummary } from "./summary/solve-summary";
import { sweepDiagnostics, sweepSummary } from "./summary/sweep-summary";

export function solveCommand(file: string, flags: Flags, hooks: RunHooks, solve = runSolve): Outcome {
  const request = requestFor(file, flags);
  const destination = checkDestination(flags.out);
  const images = checkImages(flags.image);
  // The panel's history is the detailed one, and a folder gets the same files as the panel writes.
  const report = solve({ ...request, detailed: destination?.kind === "folder" }, hooks);
  const outcome: Outcome = {
    status: report.status,
    diagnostics: report.diagnostics,
    json: () => solveResult(report, asMap),
    summary: () => solveSummary(report, flags.verbose),
  };
  const exported = withExports(outcome, destination, [
    { name: "solution", text: (format) => exportSolution(report, format) },
    { name: "history", text: (format) => exportHistory(report, format) },
  ]);
  return withImages(exported, images, report);
}

export function sweepCommand(file: string, name: string, flags: Flags, hooks: RunHooks): Outcome {
  const request = requestFor(file, flags);
  const plan = { name, values: valuesToSweep(flags), average: axisToAverage(flags), least: flags.least };
  const destination = checkDestination(flags.out);
  const sweep = runSweep(request, plan, hooks);
  const outcome: Outcome = {
    status: sweepStatus(sweep),
    diagnostics: sweepDiagnostics(sweep),
    json: () => sweepResult(sweep, asMap),
    summary: () => sweepSummary(sweep, flags.verbose),
  };
  return withExports(outcome, destination, [{ name: "sweep", text: (format) => exportSweep(sweep, format) }]);
}

export function analyzeCommand(file: string, flags: Flags, hooks: RunHooks): Outcome {
  const result = analyzeResult(runAnalyze(requestFor(file, flags), hooks));
  return { ...result, json: () => result, summary: () => analysisSummary(result) };
}

export function checkCommand(file: string, flags: Flags): Outcome {
  const result = checkResult(runCheck(requestFor(file, flags)));
  return { ...result, json: () => result, summary: () => checkSummary(result) };
}
