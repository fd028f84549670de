import type { Candidate, Composite } from "../../reduce/composite";
import { conicForm } from "../../reduce/conic-form/conic-form";
import type { SystemPlan } from "../../systems/linear-system";
import { beginFinishing, finish } from "../interior/finish";
import { finishingCost } from "../interior/phase";
import { Interruption, watched } from "../interruption";
import type { Outcome, Run } from "../method";
import { ModelSession, type ProgramForm, toProgram } from "./model-session";
import { planProgram, ProgramSystem } from "./program-system";
import { RefinedSystem } from "./refined-system";

const SPLITTING = "The model was finished as a quadratic program, in one block.";

export interface Finisher {
  /** An estimate of `finish`'s work, in the unit of systems/costs.ts. Infinite if the factor would not fit. */
  flops(): number;
  /** Gives nothing if it stalled. */
  finish(start: Candidate): Outcome | undefined;
}

/** The finishing phase for a model that can be written as a program. Nothing is built until it is used. */
export function createFinisher(model: Composite, run: Run): Finisher | undefined {
  if (!conicForm.accepts(model)) return undefined;
  let built: { form: ProgramForm; plan: SystemPlan | undefined } | undefined;
  const build = (): NonNullable<typeof built> => {
    const form = toProgram(model, run.arena);
    return { form, plan: planProgram(form.reduced) };
  };
  return {
    flops() {
      const { plan } = (built ??= build());
      return plan ? finishingCost(plan) : Infinity;
    },
    finish(start) {
      const { form, plan } = (built ??= build());
      if (!plan) return undefined;
      beginFinishing(run.monitor);
      const session = new ModelSession(model, form, run);
      const system = new RefinedSystem(session.program, new ProgramSystem(plan, run.arena));
      const from = session.pointOf(start);
      session.show(from);
      const end = watched(run.monitor, () => finish(session, system, from, session.hasNoSolution));
      const ending =
        end === "accepted"
          ? ({ status: "solved" } as const)
          : end instanceof Interruption
            ? { status: end.stop }
            : session.ending;
      return (
        ending && { point: session.candidate, splitting: SPLITTING, rho: null, alpha: null, diagnostics: [], ...ending }
      );
    },
  };
}
