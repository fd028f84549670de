import { DataCache } from "../formats/data-cache";
import { readModelText } from "../formats/model-file";
import { withArena } from "../linalg/heap";
import { hasErrors, type Diagnostic } from "../model/diagnostic";
import type { Limit } from "../model/limit";
import type { Problem } from "../model/problem";
import type { LimitChange, RelaxingEdit, RelaxReport } from "../model/relaxation";
import { applyEdits } from "../report/relax/apply-edits";
import { describeChange, editFor, ownerOf } from "../report/relax/describe-change";
import {
  type Change,
  leastChanges,
  type Relaxation,
  showsFeasible,
  type SolveAside,
} from "../report/relax/least-changes";
import { EntryLimits, isSign } from "../report/relax/limits";
import { catchingOutOfMemory, fileError, prepare } from "./prepare";
import { solveAside } from "./prepared-model";
import type { RunHooks, RunRequest } from "./request";

/** A total this close to the least is as good, and differs only by the rounding of the new values. */
const SAME_TOTAL = 1.001;

/** Finds the least total change of limits that makes a model feasible, and the edits of its text that would. */
export function runRelax(request: RunRequest, hooks: RunHooks = {}): RelaxReport {
  const { file } = request;
  const nothing = { file, total: null, changes: [], edits: [] };
  const relax = (): RelaxReport =>
    withArena((arena) => {
      const memory = { arena, cache: new DataCache() };
      const { problem, settings, diagnostics } = prepare(request, hooks, memory);
      if (!problem) return { ...nothing, status: hasErrors(diagnostics) ? "invalid" : "cancelled", diagnostics };
      const deadline = performance.now() + 1000 * settings.time_limit;
      // No one solve may use up the time of those that follow it.
      const solve: SolveAside = (derived) =>
        solveAside(derived, { ...settings, time_limit: (deadline - performance.now()) / 2000 }, hooks);
      if (showsFeasible(solve(problem))) return { ...nothing, status: "feasible", total: 0, diagnostics };

      const least = signsLast(problem, new EntryLimits(problem).all(), solve);
      const editable = problem.written?.().filter(({ literal }) => literal) ?? [];
      const written = least === "impossible" ? least : signsLast(problem, editable, solve, least);
      const edits = confirmedEdits(problem, written, (changed) => {
        const edited = prepare({ ...request, text: relaxedText(request, changed) }, {}, memory, true).problem;
        return edited !== undefined && showsFeasible(solve(edited));
      });
      if (hooks.isCancelled?.()) return { ...nothing, status: "cancelled", diagnostics };
      if (typeof least === "string")
        return { ...nothing, status: "unsolved", diagnostics: [failure(file, least), ...diagnostics] };
      const { changes, total } =
        typeof written !== "string" && written.total <= SAME_TOTAL * least.total ? written : least;
      return {
        file,
        status: "relaxed",
        total,
        changes: changes.map((change) => limitChange(problem, change)),
        edits,
        diagnostics,
      };
    });
  return catchingOutOfMemory(file, relax, (error) => ({ ...nothing, status: "invalid", diagnostics: [error] }));
}

/** The model's text with the edits made. */
export function relaxedText({ file, text }: RunRequest, edits: RelaxingEdit[]): string {
  return applyEdits(text?.replace(/^\ufeff/, "") ?? readModelText(file), edits);
}

/** Bounds of zero move only if nothing else helps. `least` is what all limits came to, when these are only some. */
function signsLast(problem: Problem, limits: Limit[], solve: SolveAside, least?: Relaxation): Relaxation {
  if (least === "unknown") return least;
  const others = limits.filter((limit) => !isSign(limit));
  const found = leastChanges(problem, others, solve);
  const needsSigns = typeof least === "object" ? least.changes.some(({ limit }) => isSign(limit)) : true;
  return found === "impossible" && needsSigns && others.length < limits.length
    ? leastChanges(problem, limits, solve)
    : found;
}

function confirmedEdits(
  problem: Problem,
  found: Relaxation,
  confirm: (edits: RelaxingEdit[]) => boolean,
): RelaxingEdit[] {
  if (typeof found === "string") return [];
  const edits = found.changes.flatMap((change) => editFor(problem, change) ?? []);
  return edits.length === found.changes.length && confirm(edits) ? edits : [];
}

function limitChange(problem: Problem, change: Change): LimitChange {
  const { limit, to } = change;
  const { name, range } = ownerOf(problem, limit);
  const description = describeChange(problem, change);
  return { name: limit.name ?? name, from: limit.value ?? 0, to, description, range: limit.literal?.range ?? range };
}

function failure(file: string, reason: "impossible" | "unknown"): Diagnostic {
  const message =
    reason === "impossible"
      ? "No change of limits makes the model feasible. Solve it to see the conflict, which lies in its cones or its functions' domains."
      : "No change of limits was confirmed to make the model feasible. Solve it to see the conflict, or allow a larger time_limit.";
  return fileError(file, "not-relaxed", message);
}
