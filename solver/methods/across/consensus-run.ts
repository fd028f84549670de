import { maxRatio, normInf } from "../../linalg/vector";
import type { Diagnostic } from "../../model/diagnostic";
import type { Composite } from "../../reduce/composite";
import type { RewrittenProblem } from "../../reduce/epigraphs/epigraphs";
import type { Overlap } from "../../verify/overlap";
import type { Certified } from "../../verify/verdict";
import { CheckSchedule } from "../general/check-schedule";
import type { Outcome } from "../method";
import type { Stop } from "../monitor/monitor";
import { divergenceError } from "../paper/diagnostics";
import { lowerToBlocks } from "../paper/lower";
import { candidateOf, coldStart, pointAt } from "../paper/points";
import type { Iterate, RunAcross } from "./conference";
import { ConsensusIteration } from "./consensus-iteration";

/** A step this many times as long as the first ones is divergence. */
const DIVERGED_GROWTH = 1e8;
const OPENING_STEPS = 3;

/** gauss_seidel or jacobi with ρ and α as numbers, step for step as on one process. All ranks get the same error, or none. */
export function solveConsensus(
  model: Composite,
  overlap: Overlap,
  run: RunAcross,
  start?: Iterate,
): Outcome | Diagnostic {
  const { settings, monitor, arena } = run;
  const [rho, alpha] = [Number(settings.rho), Number(settings.alpha)];
  const form = lowerToBlocks(model, arena);
  const iteration = new ConsensusIteration(form, settings.method === "jacobi", rho, overlap, arena);
  const obstacle = overlap.ranks.exchange(obstacleIn(model, iteration, overlap)).find(Boolean);
  const { file, optionRanges, objective } = model.problem;
  if (obstacle) {
    const message = `With --mpi, method = ${settings.method} takes only the consensus form, with a copy for each member as in x{k} == z. Here ${obstacle}. Use method = auto.`;
    return { severity: "error", code: "not-distributable", message, file, ...(optionRanges.method ?? objective.range) };
  }
  iteration.moveTo(start ? pointAt(form, start, arena) : coldStart(form, arena));
  const point = candidateOf(form, iteration);
  const ending = (
    how: { status: "solved" | "diverged" | Stop } | Certified,
    diagnostics: Diagnostic[] = [],
  ): Outcome => {
    const { status } = how;
    if (status !== "diverged") monitor.saver?.save(point, rho, status === "solved");
    const splitting = `${iteration.blockCount} blocks across ranks, in the order of their declarations.`;
    return { point, splitting, rho, alpha, diagnostics, ...how };
  };

  const schedule = new CheckSchedule(settings.tolerance);
  const { change, residual, rowSizes } = iteration.space;
  monitor.beginPhase("ADMM", "The paper's iteration across ranks, with fixed ρ and α.");
  for (let opening = 0; ;) {
    iteration.step(alpha);
    const own = [maxRatio(residual, rowSizes, 1), normInf(change), normInf(residual), normInf(iteration.x)];
    const sizes = Float64Array.from(own, (size) => (Number.isNaN(size) ? Infinity : size));
    overlap.ranks.max(sizes);
    const [primal, moved, missed, size] = sizes;
    if (monitor.iterations < OPENING_STEPS) opening = Math.max(opening, moved + missed);
    if (!(moved + missed < Infinity) || (opening > 0 && moved + missed > DIVERGED_GROWTH * opening))
      return ending({ status: "diverged" }, [
        divergenceError(model.problem, { rho, alpha, cause: "alpha", cure: undefined }),
      ]);
    const dual = moved / (1 + size);
    const stop = monitor.stepOnPart(primal, dual, iteration.objective() + objective.constant);
    if (stop) return ending({ status: stop });
    monitor.saveIfDue(() => point, rho);
    if (!schedule.isDue(monitor.iterations, Math.max(primal, dual))) continue;
    const verdict = run.verify(point);
    if (verdict.solved) return ending({ status: "solved" });
    schedule.noteFailure(monitor.iterations, Math.max(primal, dual), verdict);
    const certified = run.certifier.check(point);
    if (certified) return ending(certified);
  }
}

/** What would make the blocks or their updates differ from those of one process. */
function obstacleIn(
  { problem, coupled }: Composite,
  { unfit }: ConsensusIteration,
  overlap: Overlap,
): string | undefined {
  if (overlap.ties.length > 0) return `${overlap.ties[0].name} sums over members`;
  if ((problem as RewrittenProblem).origin) return "functions are nested or in constraints";
  const apart = coupled.find(({ argument }) => argument.parts.every(({ variable }) => overlap.isShared(variable)));
  if (apart) return `a term on line ${apart.range.line} has no variable of a member`;
  return unfit.length > 0 ? `the update of ${unfit[0]} is not one prox` : undefined;
}
