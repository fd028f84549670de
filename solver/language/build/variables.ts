import { isMirrored } from "../../linalg/generated/passes";
import { LIMITS } from "../../model/limits";
import { flatSize, type Shape, sizeOf, type Variable } from "../../model/problem";
import { limitFault } from "../budget";
import { signsWithin } from "../convexity/signs";
import type { Evaluator } from "../evaluate/evaluator";
import { forEachMember } from "../evaluate/for-each-step";
import { constantAt, extentAt } from "../evaluate/numbers";
import { Fault } from "../finding";
import { withAxes, withLabels } from "../labels/attach";
import type { Axes } from "../labels/axis";
import { arrange } from "../labels/match";
import type { Attribute, Expression, VariableStatement } from "../syntax/tree";
import { broadcastEntries } from "../values/entrywise";
import * as V from "../values/value";
import { describeShape, formatCount } from "../wording";
import { boundsFrom, checkReachable } from "./bounds";

const ATTRIBUTE_NAMES = { lower: "lower bound", upper: "upper bound", start: "start" };

/** A variable as the rest of the model sees it. */
interface Form {
  shape: Shape;
  axes: Axes;
}

function readForm({ sizes, attributes }: VariableStatement, evaluator: Evaluator): Form {
  if (sizes.length > 2) {
    const message = "A variable has at most two sizes. For more, declare a family of matrices: var X{k in 1:K}[m, n].";
    throw new Fault("shape-mismatch", message, { span: sizes[2] });
  }
  const extents = evaluator.each(sizes, (size) => extentAt(size, 1, evaluator));
  const [rows, cols] = [extents.at(0), extents.at(1)];
  if (!rows) return { shape: [], axes: [undefined, undefined] };
  // Mirrored entries of a symmetric matrix must have mirrored labels.
  const isMirrored = attributes.some(({ kind }) => kind === "symmetric" || kind === "psd");
  const columns = isMirrored && rows.axis && cols?.axis?.hasLabelsOf(rows.axis) ? rows.axis : cols?.axis;
  return { shape: cols ? [rows.size, cols.size] : [rows.size], axes: [rows.axis, columns] };
}

function readShaped(node: Expression, role: string, variable: Variable, axes: Axes, evaluator: Evaluator): V.Constant {
  const { budget } = evaluator;
  const given = constantAt(node, `A ${role}`, evaluator);
  const value = evaluator.located(node, () => arrange(arrange(given, 0, axes[0], budget), 1, axes[1], budget));
  if (V.isScalar(value) || V.sameShape(value, variable) || V.spreadsOver(value, variable)) return value;
  const message = `The ${role} is ${describeShape(value.shape)}, but ${variable.name} is ${describeShape(variable.shape)}. Give a scalar or the same shape.`;
  throw new Fault("shape-mismatch", message, { span: node });
}

function applyAttribute(attribute: Attribute, variable: Variable, axes: Axes, evaluator: Evaluator): void {
  const { budget } = evaluator;
  const size = sizeOf(variable.shape);
  if (attribute.kind === "symmetric" || attribute.kind === "psd") {
    if (V.rowsOf(variable) !== V.colsOf(variable)) {
      const message = `Only a square matrix can be ${attribute.kind}, and ${variable.name} is ${describeShape(variable.shape)}.`;
      throw new Fault("shape-mismatch", message);
    }
    variable.symmetric = true;
    if (attribute.kind === "psd") variable.cone = { kind: "semidefinite", order: V.rowsOf(variable) };
    return;
  }
  const value = readShaped(attribute.value, ATTRIBUTE_NAMES[attribute.kind], variable, axes, evaluator);
  if (attribute.kind === "start") {
    V.requireFinite(value, attribute.value);
    variable.start = broadcastEntries(value, variable.shape, budget);
  } else {
    variable[attribute.kind] = boundsFrom(
      V.isScalar(value) ? V.entriesOf(value, budget) : broadcastEntries(value, variable.shape, budget),
      size,
      budget,
    );
    checkReachable(variable[attribute.kind], attribute.kind, attribute.value);
  }
}

/** Mirrored entries are one unknown, so both get the tighter bound of the pair, and the mean of their starts. */
function mirror(variable: Variable, evaluator: Evaluator): void {
  const n = V.rowsOf(variable);
  const merged = (entries: Float64Array, merge: (a: number, b: number) => number): Float64Array => {
    const mirrored = (k: number): number => entries[Math.floor(k / n) + (k % n) * n];
    if (isMirrored(n, entries)) return entries;
    return evaluator.budget.vector(entries.length).map((_, k) => merge(entries[k], mirrored(k)));
  };
  variable.lower = merged(variable.lower, Math.max);
  variable.upper = merged(variable.upper, Math.min);
  variable.start &&= merged(variable.start, (a, b) => a / 2 + b / 2);
}

/** The attributes that are left once a repeated one has been reported. */
function distinctAttributes({ attributes }: VariableStatement, evaluator: Evaluator): Set<Attribute> {
  const byKind = new Map<Attribute["kind"], Attribute>();
  for (const attribute of attributes) {
    if (byKind.has(attribute.kind) && "value" in attribute) {
      const message = `The variable already has a ${ATTRIBUTE_NAMES[attribute.kind]}. Keep one of them.`;
      evaluator.findings.push({ code: "duplicate-attribute", message, span: attribute });
    } else byKind.set(attribute.kind, attribute);
  }
  return new Set(byKind.values());
}

/** The statement's blocks, which come after those `before`. A faulty attribute is reported, and leaves the blocks usable. */
export function declareVariables(
  statement: VariableStatement,
  before: readonly Variable[],
  evaluator: Evaluator,
): { variables: Variable[]; members: Map<string, V.Value> } {
  const { budget, document } = evaluator;
  const range = document.lines.rangeOf(statement);
  const attributes = distinctAttributes(statement, evaluator);
  const variables: Variable[] = [];
  const members = forEachMember(statement, statement.name.text, evaluator, (name) => {
    const { shape, axes } = readForm(statement, evaluator);
    const [offset, size] = [flatSize(variables.length > 0 ? variables : before), sizeOf(shape)];
    if (offset + size > LIMITS.dimension) {
      throw limitFault(`The variables would have ${formatCount(offset + size)} entries in all`, LIMITS.dimension);
    }
    budget.reserveRecord();
    const [lower, upper] = [budget.filled(size, -Infinity), budget.filled(size, Infinity)];
    const variable: Variable = { name, shape, offset, lower, upper, symmetric: false, range };
    for (const attribute of attributes) {
      const isApplied = evaluator.attempt(
        attribute,
        () => (applyAttribute(attribute, variable, axes, evaluator), true),
      );
      if (!isApplied) attributes.delete(attribute);
    }
    if (variable.symmetric) mirror(variable, evaluator);
    const index = before.length + variables.push(withLabels(variable, { shape, axes })) - 1;
    const signs = signsWithin(variable.lower, variable.upper);
    return withAxes(V.linearOf({ kind: "variable", index, shape, variable, signs }), ...axes);
  });
  return { variables, members };
}
