import type { Groups } from "../../atoms/joint/group-norm";
import type { HingeTable } from "../../atoms/joint/hinge-table";
import type { ShrinkageTables } from "../../atoms/joint/shrinkage";
import { areCostsHeld, haveCrossed, leaveRoom, shiftIndices } from "../../linalg/generated/passes";
import { address, withArena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { flatSize, type Variable } from "../../model/problem";
import { ALONE, type Reductions } from "../../model/ranks";
import type { Composite } from "../../reduce/composite";
import { concatenate } from "../../reduce/stacking/runs";
import { type SmoothRows, smoothRowsOf } from "./rows";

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
  if (constraints.some(({ lower, upper, cone }) => cone ?? !leaveRoom(lower, upper))) return undefined;
  if (!model.coupled.every((piece) => piece.function.inside)) return undefined;
  if (variables.some((variable, k) => variable.symmetric && !staysSymmetric(model, k))) return undefined;
  const shrinkage = flatShrinkage(model);
  const rows = shrinkage && smoothRowsOf(model);
  if (!shrinkage || !rows || haveCrossed(shrinkage.bounds.lower, shrinkage.bounds.upper, 0)) return undefined;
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
  withArena((arena) => {
    for (const { offset, shape, lower } of variables.filter(({ symmetric }) => symmetric)) {
      const [given, mean] = [arena.copy(linear.subarray(offset, offset + lower.length)), arena.vector(lower.length)];
      kernels().symmetricPart(shape[0] ?? 1, address(given), address(mean));
      result.set(mean, offset);
    }
  });
  return result;
}

/** The own functions as one function of the flat vector, if they are all shrinkage and bounds. */
function flatShrinkage({ problem: { variables }, own }: Composite): ShrinkageTables | undefined {
  if (own.some(({ tables }) => !tables)) return undefined;
  const all = own.flatMap(({ tables }) => tables?.() ?? []);
  const groupsOf = all.flatMap(({ groups }, k) => (groups ? { offset: variables[k].offset, groups } : []));
  const groups = flatGroups(flatSize(variables), groupsOf);
  if (all.length === 1) return { ...all[0], groups };
  const [lower, upper] = (["lower", "upper"] as const).map((side) =>
    concatenate(all.map(({ bounds }) => bounds[side])),
  );
  return {
    hinges: joinHinges(
      all.map(({ hinges }) => hinges),
      lower.length,
    ),
    bounds: { lower, upper },
    groups,
  };
}

function joinHinges(tables: HingeTable[], size: number): HingeTable {
  const start = new Int32Array(size + 1);
  let [offset, constant] = [0, 0];
  for (const table of tables) {
    shiftIndices(start[offset], table.start, start.subarray(offset, offset + table.start.length));
    offset += table.start.length - 1;
    constant += table.constant;
  }
  const [kink, left, right] = (["kink", "left", "right"] as const).map((name) =>
    concatenate(tables.map((table) => table[name])),
  );
  return { start, kink, left, right, constant };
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

/** This method has no certificates, so each entry's own cost must be bounded below. */
function hasMinimum({ ridge, linear, shrinkage: { hinges, bounds } }: LassoProblem): boolean {
  return areCostsHeld(linear, ridge, hinges.start, hinges.left, hinges.right, bounds.lower, bounds.upper);
}
