import type { Iterate, RunAcross } from "../methods/across/conference";
import { solveConsensus } from "../methods/across/consensus-run";
import { solveSpread } from "../methods/across/spread-auto";
import type { Method, Outcome } from "../methods/method";
import type { Diagnostic } from "../model/diagnostic";
import type { Problem } from "../model/problem";
import { PRECISION_LIMIT } from "../report/precision";
import type { Judge } from "../run/judge";
import { type Refined, Rounds, type Venue } from "../run/refinement/rounds";
import type { CertifierAcross } from "./certifier-across";
import { FramesAcross } from "./frames-across";
import type { Part } from "./part";

/** The named method does not take this model. All ranks throw it together. */
class Refusal extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

interface Means {
  judge: Judge;
  certifier: CertifierAcross;
  resumed?: { point: Iterate; rho?: number };
}

/** The rounds of one process, on all ranks together. All get the same error, or none does. */
export function solveInRounds(
  { model, overlap }: Part,
  run: RunAcross,
  { judge, certifier, resumed }: Means,
): Refined | Diagnostic {
  const { settings, monitor } = run;
  const isNamed = settings.method !== "auto";
  const first: Method = {
    solve(): Outcome {
      const outcome = isNamed
        ? solveConsensus(model, overlap, run, resumed?.point)
        : solveSpread(
            model,
            overlap,
            { ...run, settings: { ...settings, rho: resumed?.rho ?? settings.rho } },
            resumed?.point,
          );
      if ("severity" in outcome) throw new Refusal(outcome);
      return outcome;
    },
  };
  const { saver } = monitor;
  const frames = new FramesAcross(model, run, overlap);
  const venue: Venue = {
    ranks: overlap.ranks,
    frames,
    solveIn({ view, overlap: inView = overlap }, { verify, warmStart }) {
      monitor.saver = saver && {
        isDue: () => saver.isDue(),
        save: (point, _rho, isSolved) => saver.save(view.invert(point), undefined, isSolved),
      };
      const framed = { ...run, verify, certifier: certifier.watching(verify) };
      const named = isNamed ? solveConsensus(view.reduced, inView, framed, warmStart) : undefined;
      // New units may take the model out of the form that a named method needs.
      return named && "status" in named ? named : solveSpread(view.reduced, inView, framed, warmStart);
    },
  };
  try {
    const refined = new Rounds(model.problem, model, run, judge, {}, venue).solve(first);
    return refined.verdict.solved && frames.lackedRoom ? withdrawn(refined, model.problem) : refined;
  } catch (error) {
    if (error instanceof Refusal) return error.diagnostic;
    throw error;
  }
}

function withdrawn({ outcome, verdict }: Refined, { file, objective }: Problem): Refined {
  const message =
    "The data lies far from zero or is in unlike units, so the answer must be checked on a rescaled copy, and a rank has no " +
    "room for one. Use more ranks, or centre and scale the columns in the files.";
  const error: Diagnostic = { severity: "error", code: PRECISION_LIMIT, message, file, ...objective.range };
  return {
    outcome: { ...outcome, status: "iteration_limit", diagnostics: [error] },
    verdict: { ...verdict, solved: false },
  };
}
