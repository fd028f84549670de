import { constantHessian, traitsOf } from "../../atoms/terms";
import { copyRows } from "../../linalg/bulk";
import { product } from "../../model/algebra/product";
import type { Workspace } from "../../model/algebra/workspace";
import { dense, toDense } from "../../model/matrix";
import { toSparse } from "../../model/sparse-matrix";
import { type AffinePart, type Constraint, flatSize, type Problem, type Term } from "../../model/problem";

/** The limits on sizes were enforced when the model was read. */
const UNLIMITED: Workspace = {
  dense,
  reserveSparse: () => undefined,
  spend: () => undefined,
  multiplyDense: (a, b) => toDense(product(a, toSparse(b), UNLIMITED)),
  copyRows,
  transposes: new WeakMap(),
};

/**
 * The problem as seen from far away. Its points are the directions in which x can move for ever at a finite slope:
 * every finite bound and constant is 0, and each quadratic term has become the demand that it stay flat.
 */
export function recessionProblem(problem: Problem): Problem {
  const constraints = problem.constraints.map(throughOrigin);
  const terms: Term[] = [];
  for (const term of problem.objective.terms) {
    const { argument, range } = term;
    const zeros = new Float64Array(argument.constant.length);
    const parts = flatnessOf(term);
    if (!parts) terms.push({ ...term, argument: { ...argument, constant: zeros } });
    else
      constraints.push({
        name: "",
        shape: argument.shape,
        offset: flatSize(constraints),
        parts,
        lower: zeros,
        upper: zeros,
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

/** The rows that are zero along the directions in which a quadratic term does not curve. */
function flatnessOf(term: Term): AffinePart[] | undefined {
  const [hessian, { parts }] = [constantHessian(term), term.argument];
  if (!hessian || hessian.matrix.kind === "identity") return hessian && parts;
  return parts.map((part) => ({ ...part, map: product(hessian.matrix, toSparse(part.map), UNLIMITED) }));
}

/** A piecewise linear term whose value is this term's slope far out, or an upper bound on it. Nothing if it has none. */
export function slopeTerm(term: Term): { term: Term; isExact: boolean } | undefined {
  const far = traitsOf(term).far(term.function);
  if (far.kind !== "sloped") return undefined;
  const { groups } = term.function;
  const byGroup = groups && !far.like.groups ? term.weights : undefined;
  const weights = byGroup && groups ? Float64Array.from(groups.groupOf, (group) => byGroup[group]) : term.weights;
  return { term: { ...term, function: far.like, weight: far.factor * term.weight, weights }, isExact: far.isExact };
}
