import type { Problem } from "../model/problem";
import type { SolveReport } from "../model/report";
import { resolveSettings, type Settings } from "../model/settings";
import type { RunHooks } from "./request";
import { solveOnce } from "./solve";

/** Solves a problem that was made from the user's, for its status and its numbers alone. */
export function solveAside(problem: Problem, given: Settings, hooks: RunHooks): SolveReport {
  const { tolerance, threads, time_limit, max_iterations } = given;
  const settings = resolveSettings({ tolerance, threads, time_limit, max_iterations });
  const prepared = {
    problem: { ...problem, isAside: true },
    settings,
    diagnostics: [],
    seconds: { read: 0, setup: 0 },
  };
  return solveOnce(prepared, { file: problem.file }, hooks);
}
