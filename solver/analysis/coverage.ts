import { isClassical, underweightedBlocks } from "../methods/paper/two-block";
import type { AnalysisReport, Clause } from "../model/analysis-report";
import type { Subject } from "./subject";

const IF_BOUNDED = "The sets are not compact, so this needs the iterates to stay bounded";

/** The strongest result of the paper, or failing that of the classical theory, whose conditions the model meets. */
export function coverageOf(
  { iteration, rho }: Subject,
  clauses: AnalysisReport["assumptions"],
): AnalysisReport["coverage"] {
  const { method } = iteration.scheme;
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
  if (method === "gauss_seidel" && iteration.stages.length <= 2 && clauses.a.holds) {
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
