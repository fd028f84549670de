import { isClassical, underweightedBlocks } from "../methods/paper/two-block";
import type { AnalysisReport, Clause } from "../model/analysis-report";
import type { Subject } from "./subject";

const IF_BOUNDED = "The sets are not compact, so this needs the iterates to stay bounded";

/** The strongest result of the paper, or failing that of the classical theory, whose conditions the model meets. */
export function coverageOf(subject: Subject, clauses: AnalysisReport["assumptions"]): AnalysisReport["coverage"] {
  const { iteration, rho } = subject;
  const { method } = iteration.scheme;
  if (method === "back_substitution") return backSubstitutionCoverage(rho, clauses);
  if (method === "random_order") return randomOrderCoverage(subject, clauses);
  const needed: Clause[] = method === "proximal" ? ["a", "b", "c", "d", "e"] : ["a", "b", "c", "d", "e", "f"];
  const unmet = needed.filter((clause) => clauses[clause].holds !== true);
  const promise = "converges linearly for every small enough α";
  if (underweightedBlocks(iteration, rho).length > 0) {
    return { result: "none", reason: "Section 4.1 needs beta above every ν_k, and it is not." };
  }
  if (unmet.length === 0) {
    const isCompact = clauses.g.holds === true;
    if (method === "proximal") {
      const reason = `By section 4.1, which needs no full rank, the proximal method ${promise}.`;
      return { result: "section-4.1", reason: isCompact ? reason : `${reason} ${IF_BOUNDED}.` };
    }
    const name = method === "jacobi" ? "the Jacobi method (by section 4.2)" : "the method";
    if (isCompact) return { result: "theorem-3.1", reason: `All of Assumption A holds, so ${name} ${promise}.` };
    const known = isClassical(iteration, rho) ? ", which the two-block theory ensures" : "";
    return { result: "corollary-3.1", reason: `A(a) to A(f) hold, so ${name} ${promise}. ${IF_BOUNDED}${known}.` };
  }

  const failures = unmet
    .map((clause) => `A(${clause}) ${clauses[clause].holds === null ? "is unknown" : "fails"}`)
    .join(" and ");
  if (method === "gauss_seidel" && iteration.groups.length <= 2 && clauses.a.holds) {
    const unique = unmet.includes("f")
      ? " Without full rank that holds for Ex, y and the objective, but not always for x."
      : "";
    const few =
      iteration.blocks.length <= 2
        ? "With at most two blocks"
        : "Blocks that share no row act as one, which leaves two, so";
    const reason = `${failures}, so the paper does not apply. ${few} the classical theory gives convergence, without a rate.${unique}`;
    return { result: "two-block", reason };
  }
  const hint = String(unmet) === "f" ? "method = proximal would be covered." : "A run may converge all the same.";
  return {
    result: "none",
    reason: `${failures}, so no result covers this model. ${clauses.a.holds === false ? "" : hint}`.trim(),
  };
}

function backSubstitutionCoverage(rho: number, { a, f }: AnalysisReport["assumptions"]): AnalysisReport["coverage"] {
  const promise = "back substitution converges for any number of blocks, from any start, at every α up to ρ";
  if (a.holds && f.holds) {
    const reason = `A solution exists and every E_k has full column rank, so by He, Tao and Yuan's argument ${promise}. It promises no linear rate.`;
    return { result: "back-substitution", reason, provedUpTo: rho };
  }
  const [clause, { holds }] = a.holds ? ["f", f] : ["a", a];
  return {
    result: "none",
    reason: `Given a solution and full column ranks, ${promise}. Here A(${clause}) ${holds === null ? "is unknown" : "fails"}.`,
  };
}

function randomOrderCoverage(
  { isAffine, iteration }: Subject,
  { a, f }: AnalysisReport["assumptions"],
): AnalysisReport["coverage"] {
  const { blocks, linear, q } = iteration.form;
  const isSquareSystem = isAffine && linear.length === q.length && blocks.every(({ g }) => g.length === 0);
  const theorem =
    "Sun, Luo and Ye prove that on a square, nonsingular linear system the iterate, averaged over all orders, converges at α = ρ.";
  const scope =
    isSquareSystem && a.holds && f.holds
      ? "This model is a square linear system. Nothing is promised of a single run."
      : "This model is not such a system, so only trial runs speak for it.";
  return { result: "none", reason: `${theorem} ${scope}` };
}
