import type { Arena } from "../../linalg/heap";
import type { Elimination } from "../../linalg/sparse-ldl/elimination";
import { factorFits } from "../../linalg/sparse-ldl/sparse-ldl";
import { createCertifier } from "../../verify/certificates/certifier";
import type { Candidate, Composite } from "../../reduce/composite";
import type { Outcome, Run } from "../method";
import { beginFinishing, finish } from "../interior/finish";
import { finishingCost } from "../interior/phase";
import { FactoredKkt, planKkt } from "./kkt";
import { conicForm } from "../../reduce/conic-form/conic-form";
import { ModelSession } from "./model-session";
import { RefinedKkt } from "./refined-kkt";

const SPLITTING = "The model was finished as a quadratic program, in one block.";
const SOLVED = { status: "solved" } as const;

export interface Finisher {
  /** An estimate of `finish`'s work, in flops at a sparse product's speed. Infinite if the factor would not fit. */
  flops(): number;
  /** Gives nothing if it stalled. */
  finish(run: Run, start: Candidate): Outcome | undefined;
}

/** The finishing phase for a model whose terms are all piecewise linear or quadratic. Nothing is built until it is used. */
export function finishAsQp(model: Composite, arena: Arena): Finisher | undefined {
  if (!conicForm.accepts(model)) return undefined;
  let built: { lifting: ReturnType<typeof conicForm.apply>; plan: Elimination } | undefined;
  const build = (): { lifting: ReturnType<typeof conicForm.apply>; plan: Elimination } => {
    const lifting = conicForm.apply(model, arena);
    return { lifting, plan: planKkt(lifting.reduced) };
  };
  return {
    flops() {
      const { plan } = (built ??= build());
      return factorFits(plan) ? finishingCost(plan) : Infinity;
    },
    finish(run, start) {
      const { lifting, plan } = (built ??= build());
      beginFinishing(run.monitor);
      const session = new ModelSession(model, lifting, run, createCertifier(model, run));
      const { program, candidate } = session;
      const kkt = new RefinedKkt(program, new FactoredKkt(plan, program, run.arena));
      const from = session.pointOf(start);
      session.show(from);
      const ending = finish(session, kkt, from, session.hasNoSolution) === "accepted" ? SOLVED : session.ending;
      return ending && { point: candidate, splitting: SPLITTING, rho: null, alpha: null, diagnostics: [], ...ending };
    },
  };
}
