import type { Composite } from "../reduce/composite";
import type { Run } from "../methods/method";
import { Monitor, type MonitorOptions } from "../methods/monitor/monitor";
import { toComposite } from "../reduce/to-composite";
import type { Arena } from "../linalg/heap";
import type { Problem } from "../model/problem";
import type { Settings } from "../model/settings";
import { Judge } from "./judge";

/** Starts the clock and builds what an engine needs. `rearrange` must keep the flat order of variables and rows. */
export function startRun(
  problem: Problem,
  settings: Settings,
  options: MonitorOptions,
  arena: Arena,
  rearrange = (same: Problem): Problem => same,
): { model: Composite; run: Run; judge: Judge } {
  const monitor = new Monitor(settings, { ...options, maximize: problem.objective.sense === "maximize" });
  monitor.announce("Setting up");
  const model = toComposite(rearrange(problem), arena);
  const judge = new Judge(model, settings.tolerance, arena);
  return { model, judge, run: { settings, arena, monitor, verify: judge.verify } };
}
