import { atomOf } from "../../atoms/atoms";
import { resultCount } from "../../atoms/results";
import { nameOfTerm } from "../../atoms/terms";
import { flatSize, type Problem, sizeOf } from "../../model/problem";
import { epigraphs, type RewrittenProblem } from "./epigraphs";

/** The same model with a linear objective: its terms too, the quadratic ones included, become cones. */
export function allCones(problem: Problem): RewrittenProblem {
  const variables = [...problem.variables];
  const costs = problem.objective.terms.map((term) => {
    const { function: call, argument, weight, weights, range } = term;
    const count = resultCount(call, sizeOf(argument.shape));
    variables.push({
      name: nameOfTerm(term),
      shape: [count],
      offset: flatSize(variables),
      lower: new Float64Array(count).fill(-Infinity),
      upper: new Float64Array(count).fill(Infinity),
      symmetric: false,
      definition: { function: call, arguments: [argument] },
      range,
    });
    const sign = atomOf(call).curvature(call) === "convex" ? 1 : -1;
    return new Float64Array(count).map((_, i) => sign * weight * (weights?.[i] ?? 1));
  });
  const linear = new Float64Array(flatSize(variables));
  linear.set(problem.objective.linear);
  costs.forEach((each, k) => linear.set(each, variables[problem.variables.length + k].offset));
  return epigraphs(
    { ...problem, variables, objective: { ...problem.objective, linear, terms: [] } },
    { isAllCones: true },
  );
}
