import { atomOf } from "../../atoms/atoms";
import { forEachEntry } from "../../model/matrix";
import { FILE_START } from "../../model/diagnostic";
import { formatNumber } from "../../model/naming";
import { flatSize, type Objective, sizeOf, type Variable } from "../../model/problem";
import type { Evaluator } from "../evaluate/evaluator";
import { Fault } from "../finding";
import type { Expression, ObjectiveStatement } from "../syntax/tree";
import * as V from "../values/value";
import { describeShape } from "../wording";
import { gatherTerms, type WeightedTerm } from "./objective-terms";

/** The objective as read, in the sense of a minimum. Variables may still be declared after it. */
export interface DraftObjective {
  statement: ObjectiveStatement;
  constant: number;
  /** Scalars that are linear in the variables. */
  linear: V.Part[];
  terms: WeightedTerm[];
}

function forEachCoefficient(
  { scale, map, columns }: V.Part,
  visit: (entry: number, coefficient: number) => void,
): void {
  forEachEntry(map, (_, j, value) => visit(columns ? columns[j] : j, scale * value));
}

function wrongSign({ source, weights }: WeightedTerm, sense: Objective["sense"]): Fault {
  const isConcave = atomOf(source.function).curvature(source.function) === "concave";
  const mustBeAdded = isConcave === (sense === "maximize");
  const entry = weights.findIndex((weight) => weight < 0);
  const written = formatNumber(mustBeAdded ? weights[entry] : -weights[entry]);
  const subject =
    weights.length > 1 ? `Entry ${entry + 1} of ${source.name}` : source.name === "^2" ? "The square" : source.name;
  const rule = `Under ${sense}, a ${isConcave ? "concave" : "convex"} term needs a weight of at ${mustBeAdded ? "least" : "most"} zero.`;
  return new Fault(
    "not-convex",
    `${subject} has the ${mustBeAdded ? "negative" : "positive"} weight ${written}, so the problem is not convex. ${rule}`,
    { span: source.span },
  );
}

/** Reports each term of the text once, however many steps of a sum it stands for. */
function checkWeights(terms: Iterable<WeightedTerm>, sense: Objective["sense"], evaluator: Evaluator): void {
  const reported = new Set<object>();
  for (const term of terms) {
    if (!V.isFiniteArray(term.weights)) throw V.overflow();
    const { span } = term.source;
    if (reported.has(span) || term.weights.every((weight) => weight >= 0)) continue;
    reported.add(span);
    evaluator.findings.push(wrongSign(term, sense).at(span));
  }
}

function addSummand(node: Expression, sign: number, draft: DraftObjective, evaluator: Evaluator): void {
  const value = evaluator.evaluate(node);
  if (!V.isScalar(value)) {
    const message = `The objective must be a scalar, but this is ${describeShape(value.shape)}. Add its entries with sum(…).`;
    const text = `sum(${evaluator.document.text.slice(node.start, node.end)})`;
    throw new Fault("shape-mismatch", message, { fix: { title: "Wrap in sum(…)", span: node, text } });
  }
  const { parts, constant } = V.asLinear(value, evaluator.budget);
  draft.constant += sign * (constant?.[0] ?? 0);
  const terms = new Map<V.TermSource, WeightedTerm>();
  for (const part of parts) {
    const { source } = part;
    if (source.kind === "variable") {
      draft.linear.push(V.rescaled(part, sign));
      continue;
    }
    const term = terms.get(source) ?? { source, weights: evaluator.budget.vector(sizeOf(source.shape)) };
    terms.set(source, term);
    forEachCoefficient(part, (entry, coefficient) => (term.weights[entry] += sign * coefficient));
  }
  checkWeights(terms.values(), draft.statement.sense, evaluator);
  for (const term of terms.values()) draft.terms.push(term);
}

/** Each summand is read by itself, so that a mistake in one does not hide a mistake in another. */
export function readObjective(statement: ObjectiveStatement, evaluator: Evaluator): DraftObjective {
  const draft: DraftObjective = { statement, constant: 0, linear: [], terms: [] };
  const { value } = statement;
  const { operands, operators } = value.kind === "sum" ? value : { operands: [value], operators: [] };
  operands.forEach((operand, at) => {
    const sign = (operators[at - 1] === "-") === (statement.sense === "maximize") ? 1 : -1;
    evaluator.attempt(operand, () => addSummand(operand, sign, draft, evaluator));
  });
  return draft;
}

export function finishObjective(
  draft: DraftObjective | undefined,
  variables: Variable[],
  evaluator: Evaluator,
): Objective {
  const linear = evaluator.budget.vector(flatSize(variables));
  if (!draft) return { sense: "minimize", linear, constant: 0, terms: [], range: FILE_START };
  for (const part of draft.linear) {
    const offset = part.source.kind === "variable" ? variables[part.source.index].offset : 0;
    forEachCoefficient(part, (entry, coefficient) => (linear[offset + entry] += coefficient));
  }
  const gathered = gatherTerms(draft.terms, evaluator);
  const constant = draft.constant + gathered.constant;
  if (!V.isFiniteArray(linear) || !Number.isFinite(constant)) throw V.overflow();
  const range = evaluator.document.lines.rangeOf(draft.statement);
  return { sense: draft.statement.sense, linear, constant, terms: gathered.terms, range };
}
