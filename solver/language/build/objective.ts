import { isOfEntries } from "../../atoms/atom";
import { atomOf } from "../../atoms/atoms";
import { addEntries } from "../../linalg/generated/passes";
import { FILE_START } from "../../model/diagnostic";
import { forEachEntry } from "../../model/matrix";
import { flatSize, type Objective, sizeOf, type Variable } from "../../model/problem";
import type { Demand } from "../convexity/complaints";
import { holdsOnlyVariables } from "../convexity/curvature";
import { enforce } from "../convexity/enforce";
import { BENDS_DOWN, hasWitness } from "../convexity/witness";
import type { Evaluator } from "../evaluate/evaluator";
import { Fault } from "../finding";
import type { Expression, ObjectiveStatement } from "../syntax/tree";
import { scaleLinear } from "../values/linear";
import * as V from "../values/value";
import { describeShape } from "../wording";
import type { Definitions } from "./definitions";
import { gatherTerms, type WeightedTerm } from "./objective-terms";

/** The objective as read, in the sense of a minimum. Variables may still be declared after it. */
export interface DraftObjective {
  statement: ObjectiveStatement;
  /** All but the terms: variables, the results of functions that cannot stay whole, and the constant. */
  rest: V.Linear;
  terms: WeightedTerm[];
}

/** out += sign · the part's one row */
function addCoefficients({ scale, map, columns }: V.Part, sign: number, out: Float64Array, offset = 0): void {
  if (map.kind === "dense" && !columns) addEntries(sign * scale, map.values, out.subarray(offset, offset + map.cols));
  else forEachEntry(map, (_, j, value) => (out[offset + (columns ? columns[j] : j)] += sign * scale * value));
}

function readSummand(node: Expression, evaluator: Evaluator): V.Linear {
  const value = evaluator.evaluate(node);
  if (V.isScalar(value)) return V.asLinear(value, evaluator.budget);
  const message = `The objective must be a scalar, but this is ${describeShape(value.shape)}. Add its entries with sum(…).`;
  const text = `sum(${evaluator.document.text.slice(node.start, node.end)})`;
  throw new Fault("shape-mismatch", message, { fix: { title: "Wrap in sum(…)", span: node, text } });
}

/**
 * A function with a cheap prox, of one affine argument, stays whole. One with a domain is left to the solver, which
 * keeps the domain of an entry with no weight and may need other units. The `log_det` of a plain variable needs neither.
 */
function isTerm(source: V.Source): source is V.TermSource {
  if (source.kind !== "term" || source.arguments.length > 1) return false;
  const { term, domain } = atomOf(source.function);
  const [argument] = source.arguments;
  const restriction = domain?.(source.function, 0);
  const isPlainMatrix = !isOfEntries(restriction) && argument.parts.every(({ map }) => map.kind === "identity");
  return term !== undefined && holdsOnlyVariables(argument) && (!restriction || isPlainMatrix);
}

function takeTerms(parts: V.Part[], evaluator: Evaluator): { terms: WeightedTerm[]; others: V.Part[] } {
  const terms = new Map<V.TermSource, WeightedTerm>();
  const others = parts.filter((part) => {
    const { source } = part;
    if (!isTerm(source)) return true;
    const term = terms.get(source) ?? { source, weights: evaluator.budget.vector(sizeOf(source.shape)) };
    terms.set(source, term);
    const sign = source.curvature === "convex" ? 1 : -1;
    addCoefficients(part, sign, term.weights);
    return false;
  });
  for (const { weights } of terms.values()) if (!V.isFiniteArray(weights)) throw V.overflow();
  return { terms: [...terms.values()], others };
}

/** Each summand is read by itself, so that a mistake in one does not hide a mistake in another. */
export function readObjective(statement: ObjectiveStatement, evaluator: Evaluator): DraftObjective {
  const { value, sense } = statement;
  const { operands, operators } = value.kind === "sum" ? value : { operands: [value], operators: [] };
  const need = sense === "minimize" ? "convex" : "concave";
  const demands = operands.flatMap((span, at): (Demand & { value: V.Linear })[] => {
    const summand = evaluator.attempt(span, () =>
      scaleLinear(readSummand(span, evaluator), operators[at - 1] === "-" ? -1 : 1, evaluator.budget),
    );
    return summand ? [{ value: summand, span, need, place: `what is ${sense}d` }] : [];
  });
  const sign = sense === "minimize" ? 1 : -1;
  const parts = demands.flatMap((demand) =>
    demand.value.parts.map((part) => (sign > 0 ? part : V.rescaled(part, sign))),
  );
  const constant = Float64Array.of(
    sign * demands.reduce((total, demand) => total + (demand.value.constant?.[0] ?? 0), 0) + 0,
  );
  if (demands.length === operands.length && demands.length > 1) {
    const written = demands.flatMap((demand) => demand.value.parts);
    evaluator.note(value, V.linear([], written, Float64Array.of(sign * constant[0])));
  }
  const isDisproved = (): boolean =>
    demands.length === operands.length && hasWitness(V.linear([], parts, constant), BENDS_DOWN);
  enforce(demands, { name: "the objective", property: need, isDisproved }, evaluator);
  const { terms, others } = takeTerms(parts, evaluator);
  return { statement, rest: V.linear([], others, constant), terms };
}

export function finishObjective(
  draft: DraftObjective | undefined,
  variables: Variable[],
  definitions: Definitions,
  evaluator: Evaluator,
): Objective {
  const linear = evaluator.budget.vector(flatSize(variables));
  if (!draft) return { sense: "minimize", linear, constant: 0, terms: [], range: FILE_START };
  for (const part of definitions.substitute(draft.rest).parts) {
    const offset = part.source.kind === "variable" ? part.source.variable.offset : 0;
    addCoefficients(part, 1, linear, offset);
  }
  const gathered = gatherTerms(draft.terms, evaluator);
  const constant = (draft.rest.constant?.[0] ?? 0) + gathered.constant;
  if (!V.isFiniteArray(linear) || !Number.isFinite(constant)) throw V.overflow();
  const range = evaluator.document.lines.rangeOf(draft.statement);
  return { sense: draft.statement.sense, linear, constant, terms: gathered.terms, range };
}
