import { totalEntryCount } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import type { Candidate, Composite } from "../../reduce/composite";
import { conicForm } from "../../reduce/conic-form/conic-form";
import { beginFinishing, finish } from "../interior/finish";
import { type FinishPlan, planFinish } from "../interior/plan";
import { Interruption, watched } from "../interruption";
import type { Outcome, Run } from "../method";
import { ModelSession, type ProgramForm, toProgram } from "./model-session";

const ENDING = {
  splitting: "The model was finished as a conic program, in one block.",
  rho: null,
  alpha: null,
  diagnostics: [],
};
/** The least that a finish costs for each entry of the data, and for each entry of an argument or a row. */
const LEAST_COST = { entry: 1500, row: 3000 };

export interface Finisher {
  cost: FinishPlan["cost"];
  /** Gives nothing if it stalled, and then shows its best point to `onStall`. */
  finish(start: Candidate, onStall?: (best: Candidate) => void): Outcome | undefined;
}

/** The finishing phase for a model that can be written as a program. Nothing is built until it is used. */
export function createFinisher(model: Composite, run: Run): Finisher | undefined {
  if (!conicForm.accepts(model)) return undefined;
  let built: { form: ProgramForm; plan: FinishPlan | undefined } | undefined;
  const build = (): NonNullable<typeof built> => {
    const form = toProgram(model, run.arena);
    return { form, plan: planFinish(form.reduced) };
  };
  const { constraints, objective } = model.problem;
  const least = [...constraints, ...objective.terms.map(({ argument }) => argument)].reduce(
    (total, { parts, shape }) => total + LEAST_COST.entry * totalEntryCount(parts) + LEAST_COST.row * sizeOf(shape),
    0,
  );
  return {
    cost: (limit) => (least > limit ? least : ((built ??= build()).plan?.cost(limit) ?? Infinity)),
    finish(start, onStall) {
      const { form, plan } = (built ??= build());
      if (!plan) return undefined;
      const certified = run.certifier.check(start);
      if (certified) return { point: start, ...ENDING, ...certified };
      beginFinishing(run.monitor);
      const session = new ModelSession(model, form, run);
      const from = session.pointOf(start);
      session.show(from);
      const giveUp = (): boolean => Boolean((session.ending ??= { status: "iteration_limit" }));
      const onSuspicion = run.isConfirming ? giveUp : session.hasNoSolution;
      const end = watched(run.monitor, () => finish(session, plan.create(run.arena), from, onSuspicion));
      const ending =
        end === "accepted"
          ? ({ status: "solved" } as const)
          : end instanceof Interruption
            ? { status: end.stop }
            : session.ending;
      if (!ending && session.show(from)) onStall?.(session.candidate);
      return ending && { point: session.candidate, ...ENDING, ...ending };
    },
  };
}
