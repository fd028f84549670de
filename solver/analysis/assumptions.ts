import { nameOfTerm, traitsOf } from "../atoms/terms";
import type { Block } from "../methods/paper/block-form";
import { describeDeficiency } from "../methods/paper/diagnostics";
import type { Clause, ClauseFinding } from "../model/analysis-report";
import type { Term } from "../model/problem";
import type { Subject } from "./subject";

/** Assumption A, clause by clause. `fullRank` says which E_k have full column rank. */
export function checkAssumptions(subject: Subject, fullRank: (boolean | null)[]): Record<Clause, ClauseFinding> {
  const { blocks } = subject.iteration.form;
  const findings = {
    a: attainment(subject),
    b: separability(blocks),
    c: strictConvexity(blocks),
    d: errorBound(blocks),
    e: { holds: true, reason: "Each h_k is finite wherever the augmented Lagrangian is." },
    f: columnRank(subject, fullRank),
    g: compactness(blocks),
  };
  // Where nothing in particular decides a clause, it points at what it is about.
  const { objective } = subject.iteration.form.model.problem;
  for (const [clause, finding] of Object.entries<ClauseFinding>(findings)) {
    finding.range ??= clause === "f" || clause === "g" ? blocks[0].range : objective.range;
  }
  return findings;
}

function attainment({ status, iteration: { form } }: Subject): ClauseFinding {
  const { range } = form.model.problem.objective;
  if (status === "infeasible") return { holds: false, reason: "No point meets all the constraints.", range };
  if (status === "unbounded")
    return { holds: false, reason: "The objective is unbounded, so it has no optimum.", range };
  if (status !== "solved") return { holds: null, reason: "No solution was found within the limits.", range };
  const { variables, objective } = form.model.problem;
  const isHeld = (k: number): boolean =>
    form.blocks[k].set === "compact" ||
    form.blocks[k].terms.some((term) => traitsOf(term).isCoercive) ||
    form.blocks[k].g.some(({ piece, map }) => map.kind === "identity" && piece.function.smooth.strongConvexity() > 0);
  const loose = objective.terms.find(
    (term) => isAsymptotic(term) && !term.argument.parts.some((part) => isHeld(part.variable)),
  );
  if (loose) {
    const reason =
      `No finite box or penalty holds ${variables[loose.argument.parts[0].variable].name}. The ` +
      `${nameOfTerm(loose)} term may only approach its infimum, as when classes can be separated, and a ` +
      "point within the tolerance does not rule that out.";
    return { holds: null, reason, range: loose.range };
  }
  return { holds: true, reason: "A solution and its multipliers were found and checked, to the tolerance.", range };
}

function isAsymptotic(term: Term): boolean {
  const traits = traitsOf(term);
  return traits.isAsymptotic ?? traits.far(term.function).kind === "fading";
}

function separability(blocks: Block[]): ClauseFinding {
  const added = blocks.filter((block) => block.role === "auxiliary");
  if (added.length === 0) return { holds: true, reason: "Each term belongs to one block, as its g_k or its h_k." };
  const others = added.length === 2 ? "one other term" : `${added.length - 1} other terms`;
  const given = added.length > 1 ? `and ${others} have blocks of their own` : "has a block of its own";
  const reason = `The objective separates once the ${added[0].name} ${given}.`;
  return { holds: true, reason, range: added[0].range };
}

function strictConvexity(blocks: Block[]): ClauseFinding {
  const pieces = blocks.flatMap((block) => block.g.map(({ piece }) => ({ piece, block })));
  if (pieces.length === 0) return { holds: true, reason: "No block has a smooth part g_k, which the paper allows." };
  // A singular e'Pe is the strictly convex ‖·‖² of P^½ e, and A_k may have any rank.
  const flat = pieces.find(({ piece }) => !piece.function.smooth.quadratic && !piece.function.traits.strictlyConvex);
  if (!flat) {
    const reason = "Every smooth term is strictly convex in A_k x_k and has a Lipschitz gradient.";
    return { holds: true, reason, range: pieces[0].piece.range };
  }
  const reason = `The ${nameOfTerm(flat.piece.terms[0])} loss is linear along some lines, so it is not strictly convex.`;
  return { holds: false, reason, range: flat.piece.range };
}

function errorBound(blocks: Block[]): ClauseFinding {
  const outside = blocks.find(({ h }) => h?.traits.errorBound === "none");
  if (outside) {
    const term = outside.terms.at(0);
    const what = term ? `The ${nameOfTerm(term)} term` : `The ${isCone(outside) ? outside.set : "semidefinite"} cone`;
    const owner = outside.role === "auxiliary" ? "" : ` of ${sourceOf(outside)}`;
    const reason = `${what}${owner} is neither polyhedral nor a sum of group norms.`;
    return { holds: false, reason, range: term?.range ?? outside.range };
  }
  const range = blocks.find(({ terms }) => terms.length > 0)?.terms[0].range;
  const hasGroups = blocks.some(({ h }) => h?.traits.errorBound === "group-norm");
  const reason = `Every h_k is polyhedral${hasGroups ? ", or that plus Euclidean norms of disjoint groups" : ""}.`;
  return { holds: true, reason, range };
}

function columnRank({ iteration: { blocks } }: Subject, fullRank: (boolean | null)[]): ClauseFinding {
  const deficient = blocks.find((_, k) => fullRank[k] === false);
  if (deficient) {
    const reason = `${describeDeficiency(deficient)}, so its E_k lacks full column rank.`;
    return { holds: false, reason, range: deficient.block.range };
  }
  const unknown = blocks.find((_, k) => fullRank[k] !== true)?.block;
  if (!unknown) return { holds: true, reason: "Every E_k has full column rank." };
  return {
    holds: null,
    reason: `${unknown.name} is too large for its rank to be found in time.`,
    range: unknown.range,
  };
}

/** A slack is known to the user by the constraint or the function that it serves. */
function sourceOf({ role, name, links }: Block): string {
  return role === "slack" ? links[0].rows.name : name;
}

function isCone({ set }: Block): boolean {
  return set !== "compact" && set !== "polyhedral";
}

function compactness(blocks: Block[]): ClauseFinding {
  const cone = blocks.find(isCone);
  if (cone)
    return {
      holds: false,
      reason: `${sourceOf(cone)} ${cone.role === "slack" ? "needs" : "lies in"} the ${cone.set} cone, which is not polyhedral.`,
      range: cone.range,
    };
  const open = blocks.find((block) => block.set !== "compact");
  if (!open) return { holds: true, reason: "Every block lies in a finite box." };
  const name = open.role === "variable" ? open.name : `The added block for the ${open.name}`;
  return {
    holds: false,
    reason: `${name} lacks a finite bound, so its set is polyhedral but not compact.`,
    range: open.range,
  };
}
