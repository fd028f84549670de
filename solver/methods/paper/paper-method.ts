import type { Diagnostic } from "../../model/diagnostic";
import { copyCandidate } from "../../reduce/candidate";
import type { Composite } from "../../reduce/composite";
import { DetailCurves } from "../monitor/detail-curves";
import type { Method, Outcome, Run } from "../method";
import type { BlockForm } from "./block-form";
import { hasFullColumnRank } from "./column-rank";
import { isCircling } from "./control/alpha-rule";
import { SteeredRun, type RunEnding } from "./steered-run";
import { betaWarnings, circlingWarning, divergenceError, inexactWarnings, rankWarnings } from "./diagnostics";
import { GapRecorder } from "./gaps";
import { Interruption, pollOf, watched } from "../interruption";
import { BlockIteration, schemeOf } from "./block-iteration";
import type { Iterate } from "./lagrangian";
import { lowerToBlocks } from "./lower";
import { candidateOf, coldStart, pointAt } from "./points";
import { underweightedBlocks } from "./two-block";
import { findWorkingAlpha } from "./working-alpha";

const NAMES_LISTED = 6;
const DESCRIPTIONS = {
  gauss_seidel: "Each block minimises the augmented Lagrangian in turn.",
  proximal: "Each block takes one proximal-gradient step in turn.",
  jacobi: "Every block minimises the augmented Lagrangian from the same iterate, and moves 1/K of the way.",
  back_substitution: "Each block minimises the augmented Lagrangian in turn, and a pass backwards corrects the steps.",
  random_order: "Each block minimises the augmented Lagrangian in turn, in a new random order at each sweep.",
};

/** The named methods: those of Hong and Luo's paper, and two later answers to the same divergence. */
export const paperMethod: Method = { solve: (model, run) => new PaperRun(model, run).solve() };

class PaperRun {
  private readonly form: BlockForm;
  private readonly start: Iterate;
  private readonly diagnostics: Diagnostic[] = [];
  private steered: SteeredRun | undefined;

  constructor(
    private readonly model: Composite,
    private readonly run: Run,
  ) {
    this.form = lowerToBlocks(model, run.arena);
    this.start = run.warmStart ? pointAt(this.form, run.warmStart, run.arena) : coldStart(this.form, run.arena);
  }

  solve(): Outcome {
    const outcome = watched(this.run.monitor, () => this.iterate());
    return outcome instanceof Interruption ? this.ended(outcome.stop) : outcome;
  }

  private iterate(): Outcome {
    const { model, run, form, start } = this;
    const { settings, monitor, arena } = run;
    const poll = pollOf(monitor);
    const iteration = new BlockIteration(form, schemeOf(settings), arena, poll);
    this.diagnostics.push(...rankWarnings(iteration, (live) => hasFullColumnRank(live, poll) === false));
    const gaps = settings.gaps ? new GapRecorder(iteration, start, run, this.diagnostics) : undefined;
    iteration.inexact.clear();
    iteration.startAt(start);
    const steered = (this.steered = new SteeredRun(iteration, run));
    const details = monitor.detailed ? new DetailCurves(model.problem, monitor, arena) : undefined;
    const { certifier } = run;

    monitor.beginPhase("ADMM", DESCRIPTIONS[iteration.scheme.method]);
    for (let wasInexact = false; ;) {
      const ending = steered.step();
      details?.record(steered.candidate.x);
      gaps?.record(steered);
      if (ending && ending !== "diverged") return this.ended(ending);
      // A block update with no minimiser is the usual cause of an inner solve that does not end, and a costly one.
      const isSuspect = !wasInexact && (wasInexact = iteration.inexact.size > 0);
      const certificate =
        ending || isSuspect ? certifier.settle(steered.candidate) : certifier.check(steered.candidate);
      if (certificate) return { ...this.ended("diverged"), ...certificate };
      if (ending) return this.diverged(steered);
    }
  }

  private ended(status: RunEnding): Outcome {
    const { steered, form, run, model } = this;
    const diagnostics = [...this.diagnostics];
    if (steered) {
      const { iteration, steering } = steered;
      diagnostics.push(...betaWarnings(iteration, steering.rho), ...inexactWarnings(iteration));
      const isAtLimit = status === "iteration_limit" || status === "time_limit";
      if (isAtLimit && run.settings.alpha !== "auto" && steering.latest && isCircling(steering.latest)) {
        diagnostics.push(circlingWarning(model.problem, steering.alpha));
      }
    }
    return {
      status,
      point: steered?.candidate ?? candidateOf(form, this.start),
      splitting: describeBlocks(form),
      rho: steered?.steering.rho ?? null,
      alpha: steered?.steering.alpha ?? null,
      diagnostics,
    };
  }

  private diverged({ iteration, steering, candidate }: SteeredRun): Outcome {
    const { run, model } = this;
    // The trials move the iteration, so the last iterate is copied out first.
    const outcome = { ...this.ended("diverged"), point: copyCandidate(candidate, run.arena) };
    const { rho, alpha } = steering;
    const isAlphaFixed = run.settings.alpha !== "auto";
    const cause = underweightedBlocks(iteration, rho).length > 0 ? "beta" : isAlphaFixed ? "alpha" : undefined;
    if (isAlphaFixed) run.monitor.announce("Looking for a stepsize that works");
    const cure = isAlphaFixed ? findWorkingAlpha(iteration, this.start, run) : undefined;
    outcome.diagnostics.unshift(divergenceError(model.problem, { rho, alpha, cause, cure }));
    return outcome;
  }
}

function describeBlocks({ blocks }: BlockForm): string {
  if (blocks.length === 1) return `One block: ${blocks[0].name}.`;
  const names = blocks.map(({ name }) => name);
  if (names.length > NAMES_LISTED) names.splice(NAMES_LISTED - 2, names.length - NAMES_LISTED + 1, "…");
  return `${blocks.length} blocks, in this order: ${names.join(", ")}.`;
}
