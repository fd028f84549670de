import type { Arena } from "../linalg/heap";
import type { Run } from "../methods/method";
import { Monitor, type MonitorOptions } from "../methods/monitor/monitor";
import type { Problem } from "../model/problem";
import type { Settings } from "../model/settings";
import type { Composite, PrimalDual } from "../reduce/composite";
import type { Rewrite } from "../reduce/reduction";
import { stacking } from "../reduce/stacking/stacking";
import { createCertifier } from "../verify/certificates/certifier";
import { Judge } from "./judge";
import { type KeptVerifier, withVerifier } from "./kept-verifier";

/** What is done to a problem before a method sees it. The paper's methods take the user's variables as their blocks. */
export function rewritesFor({ method }: Pick<Settings, "method">): Rewrite<Problem, PrimalDual>[] {
  return method === "auto" ? [stacking] : [];
}

/** Starts the clock. */
export function startMonitor({ objective }: Problem, settings: Settings, options: MonitorOptions = {}): Monitor {
  const { onProgress, isCancelled, detailed } = options;
  const monitor = new Monitor(settings, {
    onProgress,
    isCancelled,
    detailed,
    maximize: objective.sense === "maximize",
  });
  monitor.announce("Setting up");
  return monitor;
}

/** Builds what a method needs. */
export function startRun(
  problem: Problem,
  settings: Settings,
  monitor: Monitor,
  arena: Arena,
  kept?: KeptVerifier,
): { model: Composite; run: Run; judge: Judge } {
  const { tolerance } = settings;
  const { model, verifier } = kept?.serve(problem, tolerance, arena) ?? withVerifier(problem, tolerance, arena);
  const judge = new Judge(verifier);
  const { verify } = judge;
  const certifier = createCertifier(model, { settings, arena, monitor, verify });
  return { model, judge, run: { settings, arena, monitor, verify, certifier } };
}
