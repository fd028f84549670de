import { constantHessian, traitsOf } from "../../atoms/terms";
import { product } from "../../model/algebra/product";
import { toSparse } from "../../model/sparse-matrix";
import { type AffinePart, type Constraint, flatSize, type Problem, type Term } from "../../model/problem";
import { PLAIN_WORKSPACE } from "../../reduce/plain-workspace";

/**
 * The problem as seen from far away. Its points are the directions in which x can move for ever at a finite slope:
 * every finite bound and constant is 0, and each term that curves upwards has become the demand that it stay flat.
 */
export function recessionProblem(problem: Problem): Problem {
  const constraints = problem.constraints.map(throughOrigin);
  const terms: Term[] = [];
  for (const term of problem.objective.terms) {
    const { argument, range } = term;
    const zeros = new Float64Array(argument.constant.length);
    const far = traitsOf(term).far(term.function);
    const side = far.kind === "fading" ? far.side : 0;
    if (far.kind === "sloped" || far.kind === "sinking")
      terms.push({ ...term, argument: { ...argument, constant: zeros } });
    else
      constraints.push({
        name: "",
        shape: argument.shape,
        offset: flatSize(constraints),
        parts: flatnessOf(term),
        lower: side < 0 ? zeros.map(() => -Infinity) : zeros,
        upper: side > 0 ? zeros.map(() => Infinity) : zeros,
        range,
      });
  }
  const variables = problem.variables.map(throughOrigin);
  return { ...problem, variables, constraints, objective: { ...problem.objective, constant: 0, terms } };
}

function throughOrigin<Bounded extends Pick<Constraint, "lower" | "upper">>(item: Bounded): Bounded {
  const recede = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
  return { ...item, lower: item.lower.map(recede), upper: item.upper.map(recede) };
}

/** The rows that are zero along the directions in which a term does not curve. */
function flatnessOf(term: Term): AffinePart[] {
  const [hessian, { parts }] = [constantHessian(term), term.argument];
  if (!hessian || hessian.matrix.kind === "identity") return parts;
  return parts.map((part) => ({ ...part, map: product(hessian.matrix, toSparse(part.map), PLAIN_WORKSPACE) }));
}

/** A term whose value is this term's slope far out. Nothing if it has none. */
export function slopeTerm(term: Term): Term | undefined {
  const far = traitsOf(term).far(term.function);
  if (far.kind !== "sloped") return undefined;
  const { groups } = term.function;
  const byGroup = groups && !far.like.groups ? term.weights : undefined;
  const weights = byGroup && groups ? Float64Array.from(groups.groupOf, (group) => byGroup[group]) : term.weights;
  return { ...term, function: far.like, weight: far.factor * term.weight, weights };
}
