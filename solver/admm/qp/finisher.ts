import type { Elimination } from "../../linalg/sparse-ldl/elimination";
import { factorFits } from "../../linalg/sparse-ldl/sparse-ldl";
import { createCertifier, type Certified } from "../certificates/certifier";
import type { Candidate, Composite } from "../composite";
import type { Outcome, Run } from "../engine";
import { beginFinishing, finish } from "./finish/finish";
import { finishingCost } from "./finish/phase";
import { FactoredKkt, planKkt } from "./kkt";
import { isPiecewiseQuadratic, Lifting } from "./lift/lift";
import { ModelSession } from "./model-session";
import { RefinedKkt } from "./refined-kkt";

export interface Finisher {
  /** An estimate of `finish`'s work, in flops at a sparse product's speed. Infinite if the factor would not fit. */
  flops(): number;
  /** Gives nothing if it stalled. */
  finish(run: Run, start: Candidate): Outcome | undefined;
}

/** The finishing phase for a model whose terms are all piecewise linear or quadratic. Nothing is built until it is used. */
export function finishAsQp(model: Composite): Finisher | undefined {
  if (!isPiecewiseQuadratic(model.problem)) return undefined;
  let built: { lifting: Lifting; plan: Elimination } | undefined;
  const build = (): { lifting: Lifting; plan: Elimination } => {
    const lifting = new Lifting(model.problem);
    return { lifting, plan: planKkt(lifting.program) };
  };
  return {
    flops() {
      const { plan } = (built ??= build());
      return factorFits(plan) ? finishingCost(plan) : Infinity;
    },
    finish(run, start) {
      const { lifting, plan } = (built ??= build());
      beginFinishing(run.monitor);
      const session = new ModelSession(model, lifting, run);
      const { program, candidate } = session;
      const kkt = new RefinedKkt(program, new FactoredKkt(plan, program, run.arena));
      const from = session.pointOf(start);
      session.show(from);
      let certified: Certified | undefined;
      const end = finish(
        session,
        kkt,
        from,
        () => (certified = createCertifier(model, run).settle(candidate)) !== undefined,
      );
      const ending = { point: candidate, splitting: SPLITTING, rho: null, alpha: null, diagnostics: [] };
      if (end === "accepted") return { ...ending, status: "solved" };
      if (certified) return { ...ending, ...certified };
      return session.stop && { ...ending, status: session.stop };
    },
  };
}

const SPLITTING = "The model was finished as a quadratic program, in one block.";
