import type { Groups } from "../../atoms/joint/group-norm";
import { type PickedHinges, tabulateHinges } from "../../atoms/joint/hinge-table";
import { gatherShrinkage } from "../../atoms/joint/shrinkage";
import { symmetrizeBounds, symmetrizeHinges } from "../../atoms/joint/symmetric";
import { isBounded } from "../../linalg/bounds";
import { flatSize, type Variable } from "../../model/problem";
import { ALONE, type Reductions } from "../../model/ranks";
import type { Composite } from "../../reduce/composite";
import { concatenate } from "../../reduce/stacking/runs";
import { type SmoothRows, smoothRowsOf } from "./rows";
import type { ShrinkageTables } from "./shrinkage";

/** minimize (the smooth rows) + linear'x + shrinkage(x) */
export interface LassoProblem extends SmoothRows {
  linear: Float64Array;
  shrinkage: ShrinkageTables;
  /** Those among which the rows are dealt out. All else is the same on each, and so is every step that they take. */
  ranks: Reductions;
  /** Among the rows of any rank. */
  hasLosses: boolean;
}

/**
 * The model as differentiable terms with shrinkage and bounds, if it is that but for inequalities, which are left out in
 * the hope that they do not bind. Least squares must have some shrinkage, and be sure to have a minimum.
 */
export function asLasso(model: Composite): LassoProblem | undefined {
  const problem = model.smooth.length + model.coupled.length > 0 ? lassoForm(model) : undefined;
  return problem && isSuited(problem, model) ? problem : undefined;
}

/** The model in that form, whether or not working sets suit it. */
export function lassoForm(model: Composite): LassoProblem | undefined {
  const { variables, constraints, objective } = model.problem;
  if (constraints.some(({ lower, upper, cone }) => cone ?? lower.some((low, i) => !(low < upper[i])))) return undefined;
  if (!model.coupled.every((piece) => piece.function.inside)) return undefined;
  if (variables.some((variable, k) => variable.symmetric && !staysSymmetric(model, k))) return undefined;
  const shrinkage = flatShrinkage(model);
  const rows = shrinkage && smoothRowsOf(model);
  if (!shrinkage || !rows || hasEmptyBox(shrinkage)) return undefined;
  const linear = variables.some(({ symmetric }) => symmetric)
    ? symmetrized(objective.linear, variables)
    : objective.linear;
  const constant = rows.constant + objective.constant;
  return { ...rows, linear, constant, shrinkage, ranks: ALONE, hasLosses: rows.losses.length > 0 };
}

export function isSuited(problem: LassoProblem, { own }: Composite): boolean {
  // Quasi-Newton steps know kinks of single entries, and not those of groups.
  if (problem.hasLosses) return !problem.shrinkage.groups;
  return own.some(({ terms }) => terms.length > 0) && hasMinimum(problem);
}

/** Whether its gradient is symmetric at a symmetric point: only functions of a whole symmetric matrix depend on it. */
function staysSymmetric({ problem, smooth, coupled }: Composite, k: number): boolean {
  const users = [...smooth, ...coupled].filter(({ argument }) => argument.parts.some(({ variable }) => variable === k));
  const isSpectral = users.every(
    ({ function: { inside }, argument: { parts } }) =>
      inside?.isSymmetric && parts.length === 1 && parts[0].map.kind === "identity",
  );
  return users.length > 0 && isSpectral && !problem.variables[k].start;
}

function symmetrized(linear: Float64Array, variables: Variable[]): Float64Array {
  const result = linear.slice();
  for (const {
    symmetric,
    offset,
    shape: [order = 1],
  } of variables) {
    for (let j = 0; symmetric && j < order; j++) {
      for (let i = 0; i < j; i++) {
        const [above, below] = [offset + i + j * order, offset + j + i * order];
        result[above] = result[below] = (linear[above] + linear[below]) / 2;
      }
    }
  }
  return result;
}

/** The own functions as one function of the flat vector, if they are all shrinkage and bounds. */
function flatShrinkage({ problem: { variables }, own }: Composite): ShrinkageTables | undefined {
  const size = flatSize(variables);
  const hinges: PickedHinges[] = [];
  const groupsOf: { offset: number; groups: Groups }[] = [];
  for (const [k, variable] of variables.entries()) {
    const {
      offset,
      symmetric,
      shape: [order = 1],
    } = variable;
    const gathered = gatherShrinkage(variable, own[k].terms);
    if (gathered.terms.length < own[k].terms.length) return undefined;
    for (const { picks, left, right } of symmetric
      ? gathered.hinges.flatMap((each) => symmetrizeHinges(each, order))
      : gathered.hinges) {
      const entry = offset === 0 ? picks.entry : picks.entry.map((local) => local + offset);
      hinges.push({ picks: { ...picks, entry }, left, right });
    }
    if (gathered.groups) groupsOf.push({ offset, groups: gathered.groups });
  }
  const boxes = variables.map((each) =>
    each.symmetric && isBounded(each) ? symmetrizeBounds(each, each.shape[0] ?? 1) : each,
  );
  const bounds = {
    lower: concatenate(boxes.map(({ lower }) => lower)),
    upper: concatenate(boxes.map(({ upper }) => upper)),
  };
  return { hinges: tabulateHinges(size, hinges), bounds, groups: flatGroups(size, groupsOf) };
}

function flatGroups(size: number, groupsOf: { offset: number; groups: Groups }[]): Groups | undefined {
  if (groupsOf.length === 0) return undefined;
  const groupOf = new Int32Array(size);
  let first = 1;
  for (const { offset, groups } of groupsOf) {
    groups.groupOf.forEach((group, i) => (groupOf[offset + i] = groups.weights[group] > 0 ? first + group : 0));
    first += groups.weights.length;
  }
  return { groupOf, weights: concatenate([new Float64Array(1), ...groupsOf.map(({ groups }) => groups.weights)]) };
}

function hasEmptyBox({ bounds: { lower, upper } }: ShrinkageTables): boolean {
  for (let j = 0; j < lower.length; j++)
    if (!(lower[j] <= upper[j]) || lower[j] === Infinity || upper[j] === -Infinity) return true;
  return false;
}

/** This method has no certificates, so each entry's own cost must be bounded below. */
function hasMinimum({ ridge, linear, shrinkage: { hinges, bounds } }: LassoProblem): boolean {
  for (let j = 0; j < linear.length; j++) {
    if (linear[j] === 0 || ridge[j] > 0) continue;
    const [bound, slopes] = linear[j] > 0 ? [bounds.lower[j], hinges.left] : [bounds.upper[j], hinges.right];
    const farSlope = slopes.subarray(hinges.start[j], hinges.start[j + 1]).reduce((total, slope) => total + slope);
    if (!Number.isFinite(bound) && Math.abs(farSlope) < Math.abs(linear[j])) return false;
  }
  return true;
}
