import { blankSparse } from "../../model/algebra/sparse-patterns";
import { dense, type Matrix } from "../../model/matrix";
import { type Grouping, sizeOf } from "../../model/problem";
import type { Budget } from "../budget";
import { extentAt } from "../evaluate/numbers";
import { Fault, type Replacement } from "../finding";
import { bare } from "../labels/attach";
import type { Axis } from "../labels/axis";
import { arrange, flip } from "../labels/match";
import { broadcastEntries } from "../values/entrywise";
import { multiply } from "../values/multiply";
import { reshapeValue } from "../values/select";
import { colsOf, constantOf, isScalar, isVector, rowsOf, scalar, type Value } from "../values/value";
import { countOf, describeShape } from "../wording";
import { differences } from "./affine";
import { applyAtom } from "./apply-atom";
import { numberArgument, reduce, sumOfResults, useOf } from "./atom-calls";
import { groupsOf } from "./groups";
import type { Invocation } from "./invocation";
import { mapColumns, sumOfEntries } from "./sums";

/** The norms that other tools name by a word. */
const WORDS = new Map([
  ["fro", "norm2"],
  ["nuc", "nuclear_norm"],
  ["inf", "norm_inf"],
]);

function rewrite({ call, evaluator }: Invocation, title: string, template: string): Replacement {
  const { start, end } = call.arguments[0].value;
  const text = template.replace("M", () => evaluator.document.text.slice(start, end));
  return { title: `Change to ${text.replace(/\s+/g, " ")}${title}`, span: call, text };
}

/** In CVXPY and MATLAB this is an operator norm, while every other norm here takes all entries. */
function ambiguousNorm(invocation: Invocation, p: number): Fault {
  const templates = new Map([
    [1, ["norm1(M)", "max(norm1(M, dims = 1))"]],
    [2, ["norm2(M)", "sigma_max(M)"]],
    [Infinity, ["norm_inf(M)", "max(norm1(M, dims = 2))"]],
  ]).get(p) ?? [`norm(vec(M), ${p})`];
  const meanings = [", over all entries", ", the operator norm"];
  const choices = templates.map((template, at) => template + meanings[at]).join(", or ");
  const message = `The norm of a matrix can mean several things. Write ${choices}, or give dims for the norm of each column or row.`;
  return new Fault("bad-argument", message, {
    fix: templates.map((template, at) => rewrite(invocation, meanings[at], template)),
  });
}

export function norm(invocation: Invocation): Value {
  const written = invocation.node("p");
  const meant = written.kind === "string" ? WORDS.get(written.value) : undefined;
  if (meant) {
    throw new Fault("bad-argument", `p is a number or inf. This norm is written ${meant}(e).`, {
      span: written,
      fix: rewrite(invocation, "", `${meant}(M)`),
    });
  }
  const p = invocation.has("p") ? numberArgument(invocation, "p", "at least 1, or inf", (value) => value >= 1) : 2;
  const value = invocation.value("e");
  if (!isVector(value) && !invocation.has("dims")) throw ambiguousNorm(invocation, p);
  if (p === 1) return sumOfResults(invocation, "abs", value);
  const call = p === 2 ? { atom: "norm2" } : p === Infinity ? { atom: "norm_inf" } : { atom: "norm", number: p };
  return reduce(invocation, useOf(invocation, call, "e"), [value]);
}

function consecutiveGroups(invocation: Invocation, entries: number): Grouping {
  const { size } = extentAt(invocation.node("size"), 1, invocation.evaluator);
  if (entries % size !== 0) {
    const message = `${countOf(entries, "entry", "entries")} cannot be cut into groups of ${size}. For uneven groups, label each entry with groups = g.`;
    throw invocation.fault("shape-mismatch", "size", message);
  }
  return { groupOf: invocation.budget.indices(entries).map((_, k) => Math.floor(k / size)), count: entries / size };
}

function labelledGroups(invocation: Invocation, argument: Value): Grouping & { axis: Axis } {
  const { budget } = invocation;
  const given = invocation.item("groups");
  const rows = isVector(argument) ? argument.axes?.[colsOf(argument) === 1 ? 0 : 1] : undefined;
  const fits = isVector(given)
    ? sizeOf(given.shape) === sizeOf(argument.shape)
    : String(given.shape) === String(argument.shape);
  if (!fits && !(rows && given.axes)) {
    const message = `groups needs one label for each entry of ${describeShape(argument.shape)}, but it is ${describeShape(given.shape)}.`;
    throw invocation.fault("shape-mismatch", "groups", message);
  }
  const flatten = (matrix: Value): Value =>
    reshapeValue(
      arrange(arrange(matrix, 0, argument.axes?.[0], budget), 1, argument.axes?.[1], budget),
      [sizeOf(matrix.shape)],
      budget,
    );
  const column = isVector(given) ? given : flatten(invocation.constant("groups"));
  const { groupOf, axis } = groupsOf(column, invocation.node("groups"), rows, invocation.evaluator, { sorted: true });
  return { groupOf, count: axis.length, axis };
}

function groupWeights(invocation: Invocation, count: number, axis: Axis | undefined): Float64Array {
  const { budget } = invocation;
  if (!invocation.has("weights")) return budget.filled(count, 1);
  const given = arrange(invocation.constant("weights"), 0, axis, budget);
  if (!isScalar(given) && !(isVector(given) && sizeOf(given.shape) === count)) {
    const message = `weights needs one entry for each of the ${countOf(count, "group")}, but it is ${describeShape(given.shape)}.`;
    throw invocation.fault("shape-mismatch", "weights", message);
  }
  const weights = broadcastEntries(given, [count], budget);
  if (weights.every((weight) => weight >= 0)) return weights;
  throw invocation.fault("not-convex", "weights", "A group has a negative weight, so this term is not convex.");
}

export function groupNorm(invocation: Invocation): Value {
  if (invocation.has("size") === invocation.has("groups")) {
    throw new Fault("bad-argument", "group_norm takes exactly one of size = s and groups = g.");
  }
  const argument = invocation.value("e");
  const { groupOf, count, axis } = invocation.has("size")
    ? { ...consecutiveGroups(invocation, sizeOf(argument.shape)), axis: undefined }
    : labelledGroups(invocation, argument);
  const norms = applyAtom(
    useOf(invocation, { atom: "norm2", groups: { groupOf, count } }, "e"),
    [argument],
    invocation.evaluator,
  );
  return multiply(constantOf(dense(1, count, groupWeights(invocation, count, axis))), norms, invocation.budget);
}

/** Two rows for each pixel that has a neighbour below and one to the right: the step down, and the step across. */
function gradientMatrix(rows: number, cols: number, budget: Budget): Matrix {
  const cells = (rows - 1) * (cols - 1);
  const matrix = blankSparse(2 * cells, rows * cols, 4 * cells, budget);
  let at = 0;
  const put = (i: number, j: number, direction: 0 | 1, value: number): void => {
    if (i < 0 || j < 0 || i === rows - 1 || j === cols - 1) return;
    matrix.rowIndex[at] = 2 * (i + j * (rows - 1)) + direction;
    matrix.values[at++] = value;
  };
  for (let j = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++) {
      put(i, j - 1, 1, 1);
      put(i - 1, j, 0, 1);
      put(i, j, 0, -1);
      put(i, j, 1, -1);
      matrix.columnStart[1 + i + j * rows] = at;
    }
  }
  return matrix;
}

export function tv(invocation: Invocation): Value {
  const { budget, evaluator } = invocation;
  const value = bare(invocation.value("e"));
  if (isVector(value)) {
    const steps = differences(colsOf(value) === 1 ? value : flip(value, budget), budget);
    return sumOfEntries(applyAtom(useOf(invocation, { atom: "abs" }, "e"), [steps], evaluator), budget);
  }
  if (sizeOf(value.shape) === 0) return scalar(0);
  const gradient = gradientMatrix(rowsOf(value), colsOf(value), budget);
  const groupOf = budget.indices(gradient.rows);
  for (let k = 0; k < groupOf.length; k++) groupOf[k] = k >> 1;
  const steps = mapColumns(gradient, reshapeValue(value, [gradient.cols], budget), budget);
  const use = useOf(invocation, { atom: "norm2", groups: { groupOf, count: gradient.rows / 2 } }, "e");
  return sumOfEntries(applyAtom(use, [steps], evaluator), budget);
}
