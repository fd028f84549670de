import type { Settings } from "../../model/settings";
import type { Composite } from "../../reduce/composite";
import type { Run } from "../method";
import { Monitor } from "../monitor/monitor";
import { createCertifier } from "../../verify/certificates/certifier";
import { createVerifier } from "../../verify/verifier";

/** A run made on behalf of another. It has its own count, history and limits, and ends when the other must. */
export function sideRun(model: Composite, parent: Run, changes: Partial<Settings>): Run {
  const settings = { ...parent.settings, gaps: false, ...changes };
  const monitor = new Monitor(settings, { isCancelled: () => parent.monitor.poll() !== undefined });
  const run = {
    settings,
    arena: parent.arena,
    monitor,
    verify: createVerifier(model, settings.tolerance, parent.arena),
  };
  return { ...run, certifier: createCertifier(model, run) };
}
