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
function flatnessOf({ function: kind, argument: { parts } }: Term): AffinePart[] | undefined {
  if (kind.kind === "sum_squares") return parts;
  if (kind.kind !== "quad_form") return undefined;
  return parts.map((part) => ({ ...part, map: product(kind.matrix, toSparse(part.map), UNLIMITED) }));
}

/** A piecewise linear term whose value is this term's slope far out, or for the Euclidean norms an upper bound on it. */
export function slopeTerm(term: Term): { term: Term; isExact: boolean } {
  const { function: kind, weight } = term;
  const like = (name: "norm1" | "pos", scale: number): Term => ({
    ...term,
    function: { kind: name },
    weight: scale * weight,
  });
  switch (kind.kind) {
    case "huber":
      return { term: like("norm1", 2 * kind.threshold), isExact: true };
    case "logistic":
      return { term: like("pos", 1), isExact: true };
    case "group_norm":
      return {
        term: like(
          "norm1",
          kind.weights.reduce((most, value) => Math.max(most, value), 0),
        ),
        isExact: false,
      };
    case "norm2":
    case "nuclear_norm":
      return { term: like("norm1", 1), isExact: false };
    default:
      return { term, isExact: true };
  }
}
