import type { Verdict } from "../verify/verdict";
import type { Verifier } from "../verify/verifier";
import type { Diagnostic, Fix, RelatedPlace } from "../model/diagnostic";
import { greatest } from "../model/entries";
import type { FittedRate } from "../model/history";
import { declaredVariables, flatSize, type Problem } from "../model/problem";
import type { Settings } from "../model/settings";
import { formatNumber, locateEntry } from "../model/naming";

const CULPRITS_NAMED = 3;
/** A residual that would need more iterations than this at its fitted rate counts as stuck. */
const HOPELESS_ITERATIONS = 1e8;
/** A shorter run is still in its transient, and its rate says nothing. */
const FEWEST_ITERATIONS_FOR_A_RATE = 30;
const LIMIT_GROWTH = 10;
const FEWEST_SUGGESTED_ITERATIONS = 1000;

export interface StoppedRun {
  status: "iteration_limit" | "time_limit";
  problem: Problem;
  settings: Settings;
  iterations: number;
  verdict: Verdict;
  /** As its check of the last iterate left it. */
  verifier: Verifier;
  rate: FittedRate | null;
}

/** Says which residual is not met, where, and what to try. */
export function limitDiagnostic(run: StoppedRun): Diagnostic {
  const { status, problem, settings, iterations } = run;
  const key = status === "time_limit" ? "time_limit" : "max_iterations";
  const count = `${iterations} iteration${iterations === 1 ? "" : "s"}`;
  const opening =
    status === "time_limit"
      ? `The time limit of ${settings.time_limit} s ran out after ${count}.`
      : `The run stopped at its limit of ${count}.`;
  const { sentences, related } = unmetResiduals(run);
  const remaining = iterationsLeft(run);
  return {
    severity: "error",
    code: status === "time_limit" ? "time-limit" : "iteration-limit",
    message: [opening, ...sentences, advice(run, key, remaining)].join(" "),
    file: problem.file,
    ...(problem.optionRanges[key] ?? problem.objective.range),
    related,
    fixes: suggestedFixes(run, key, remaining),
  };
}

function unmetResiduals({ problem, settings, verdict, verifier }: StoppedRun): {
  sentences: string[];
  related: RelatedPlace[];
} {
  const { tolerance } = settings;
  const sentences: string[] = [];
  const related: RelatedPlace[] = [];
  const describe = (residual: string, value: number, culprits: ReturnType<typeof locateEntry>[]): void => {
    const where =
      culprits.length > 0 ? `, worst relative to size on ${culprits.map(({ name }) => name).join(", ")}` : "";
    sentences.push(
      `The ${residual} is ${formatNumber(value, 2)} against a tolerance of ${formatNumber(tolerance)}${where}.`,
    );
    for (const { name, range } of culprits) {
      related.push({ file: problem.file, ...range, message: `The ${residual} is large on ${name}.` });
    }
  };
  const { rows } = verifier.written ?? verifier;
  const dualResiduals = verifier.dualResiduals.subarray(0, flatSize(declaredVariables(problem)));
  if (verdict.primal > tolerance && Number.isFinite(verdict.primal)) {
    const worst = greatest(CULPRITS_NAMED, rows.count, (i) => rows.violation(i), tolerance);
    describe(
      "primal residual",
      verdict.primal,
      worst.map((i) => locateEntry(problem.constraints, i)),
    );
  }
  if (Number.isNaN(verdict.objective)) {
    sentences.push("The objective is not finite at the last iterate.");
    return { sentences, related };
  }
  if (verdict.dual > tolerance) {
    const worst = greatest(CULPRITS_NAMED, dualResiduals.length, (j) => dualResiduals[j], tolerance);
    describe(
      "dual residual",
      verdict.dual,
      worst.map((j) => locateEntry(problem.variables, j)),
    );
  }
  if (verdict.gap > tolerance) describe("duality gap", verdict.gap, []);
  return { sentences, related };
}

/** By the fitted rate: undefined if the run was too short to have one, infinite if the residuals are not falling. */
function iterationsLeft({ rate, verdict, settings, iterations }: StoppedRun): number | undefined {
  const worst = Math.max(verdict.primal, verdict.dual, verdict.gap);
  if (!rate || iterations < FEWEST_ITERATIONS_FOR_A_RATE || !Number.isFinite(worst)) return undefined;
  const left = Math.ceil(Math.log(settings.tolerance / worst) / Math.log(rate.factor));
  return left > 0 && left < HOPELESS_ITERATIONS ? left : Infinity;
}

function advice({ settings }: StoppedRun, key: string, remaining: number | undefined): string {
  const alternatives = [];
  if (settings.method !== "auto") alternatives.push("method = auto");
  else if (!settings.finish) alternatives.push("finish = true");
  if (settings.method !== "auto" && settings.rho !== "auto") alternatives.push("rho = auto");
  if (settings.alpha !== "auto") alternatives.push("alpha = auto");
  if (remaining === Infinity) {
    alternatives.push("rescaling the entries named", "a larger tolerance");
    return `The residuals have stopped falling, so a higher ${key} may not help. Try ${alternatives.join(", or ")}.`;
  }
  const estimate = remaining
    ? `At the fitted rate, an estimated ${formatNumber(remaining, 2)} more iterations are needed. `
    : "";
  return `${estimate}Try ${[`a higher ${key}`, ...alternatives].join(", or ")}.`;
}

function suggestedFixes(run: StoppedRun, key: "time_limit" | "max_iterations", remaining: number | undefined): Fix[] {
  const { settings, iterations } = run;
  let value = LIMIT_GROWTH * settings[key];
  if (key === "max_iterations") {
    const estimated = remaining === undefined || remaining === Infinity ? 0 : 2 * (iterations + remaining);
    value = 10 ** Math.ceil(Math.log10(Math.max(value, estimated, FEWEST_SUGGESTED_ITERATIONS)));
  }
  const title = `Allow more ${key === "time_limit" ? "time" : "iterations"}: ${key} = ${value}`;
  const fixes: Fix[] = [{ kind: "setting", title, key, value }];
  if (settings.method !== "auto")
    fixes.push({ kind: "setting", title: "Use method = auto", key: "method", value: "auto" });
  return fixes;
}
