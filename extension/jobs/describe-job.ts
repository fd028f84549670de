import { countOf } from "../../solver/formats/wording";
import type { Diagnostic } from "../../solver/model/diagnostic";
import type { RelaxReport } from "../../solver/model/relaxation";
import type { Status } from "../../solver/model/report";
import { formatNumber } from "../../solver/model/naming";
import { trialOf } from "../results/shown";
import type { Job, JobRequest, JobResult } from "../workbench";

export const ACTIVITIES: Record<JobRequest["kind"], string> = {
  solve: "Solving",
  analyze: "Analyzing",
  sweep: "Sweeping",
  relax: "Relaxing",
};

const STATUS_NAMES: Record<Status, string> = {
  solved: "Solved",
  infeasible: "Infeasible",
  unbounded: "Unbounded",
  diverged: "Diverged",
  iteration_limit: "Iteration limit",
  time_limit: "Time limit",
  cancelled: "Cancelled",
  invalid: "Invalid model",
};

export interface Verdict {
  /** A word or two. */
  name: string;
  tone: "good" | "bad" | "neutral" | "informative";
  details?: string;
}

/** With a remark if the job ran with other settings than the model's own. */
export function verdictOfJob(job: Job, result: JobResult): Verdict {
  const verdict = verdictOf(result);
  return Object.keys(trialOf(job)).length > 0 ? { ...verdict, name: `${verdict.name} (trial)` } : verdict;
}

export function verdictOf(result: JobResult): Verdict {
  if (result.kind === "failed") return { name: "Failed", tone: "bad", details: result.message };
  if (result.kind === "stopped") return { name: STATUS_NAMES.cancelled, tone: "neutral" };
  if (result.kind === "relax") return relaxationVerdict(result.report);
  if (result.kind === "sweep") {
    const { runs } = result.report;
    const solved = runs.filter(({ report }) => report.status === "solved").length;
    const tone = solved > 0 && solved === runs.length ? "good" : "bad";
    return { name: `Swept, ${solved} of ${runs.length} solved`, tone };
  }
  if (result.report.status === "analyzed") {
    // Clause (a) is that the model has an optimum.
    const { holds, reason } = result.report.assumptions.a;
    return holds === false
      ? { name: "No optimum", tone: "bad", details: reason }
      : { name: "Analyzed", tone: "informative" };
  }
  const { status } = result.report;
  const tone = status === "solved" ? "good" : status === "cancelled" ? "neutral" : "bad";
  if (result.kind === "analyze" || status === "invalid") return { name: STATUS_NAMES[status], tone };
  const { objective, iterations, seconds } = result.report;
  const effort = `${countOf(iterations, "iteration")} in ${formatNumber(seconds.setup + seconds.solve, 2)} s`;
  const details = objective === null ? effort : `objective ${formatNumber(objective)}, ${effort}`;
  return { name: STATUS_NAMES[status], tone, details };
}

function relaxationVerdict({ status, changes }: RelaxReport): Verdict {
  if (status === "relaxed")
    return { name: "Infeasible", tone: "bad", details: `${countOf(changes.length, "limit")} would have to move` };
  if (status === "feasible") return { name: "Feasible", tone: "informative", details: "there is nothing to relax" };
  if (status === "unsolved") return { name: "No relaxation found", tone: "bad" };
  return { name: STATUS_NAMES[status], tone: status === "cancelled" ? "neutral" : "bad" };
}

export function verdictText(job: Job, result: JobResult): string {
  const { name, details } = verdictOfJob(job, result);
  return details ? `${name}: ${details}` : name;
}

export function progressText({ progress }: Job): string {
  if (!progress) return "Starting";
  const { stage, iteration } = progress;
  return iteration > 0 ? `${stage}, iteration ${iteration.toLocaleString("en-US")}` : stage;
}

export function diagnosticsOf(result: JobResult): Diagnostic[] {
  return "report" in result ? result.report.diagnostics : [];
}
