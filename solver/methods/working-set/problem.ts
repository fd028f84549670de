import { uniformCurvature } from "../../atoms/terms";
import { type DenseMatrix, entryCount, type LinearMap, type SparseMatrix } from "../../model/matrix";
import { type Affine, flatSize, sizeOf } from "../../model/problem";
import { toSparse } from "../../model/sparse-matrix";
import type { Groups } from "../../atoms/joint/group-norm";
import { type PickedHinges, tabulateHinges } from "../../atoms/joint/hinge-table";
import { picksOf } from "../../atoms/joint/picks";
import { gatherShrinkage } from "../../atoms/joint/shrinkage";
import type { Composite } from "../../reduce/composite";
import { concatenate } from "../../reduce/stacking/runs";
import type { ShrinkageTables } from "./shrinkage";

/** A Kronecker product with more entries than this is not worth writing out. */
const LARGEST_EXPANDED = 4e6;

/** scale · map, with its top left corner at (row, column) of the design matrix. */
export interface Block {
  row: number;
  column: number;
  scale: number;
  map: DenseMatrix | SparseMatrix;
}

/** minimize ½‖Ax + offset‖² + ½ Σ ridge_j (x_j − centre_j)² + linear'x + constant + shrinkage(x), with A made of blocks. */
export interface LassoProblem {
  blocks: Block[];
  offset: Float64Array;
  ridge: Float64Array;
  centre: Float64Array;
  linear: Float64Array;
  constant: number;
  shrinkage: ShrinkageTables;
}

/** The model as least squares with shrinkage, if it is that and is sure to have a minimum. */
export function asLasso(model: Composite): LassoProblem | undefined {
  const { variables, constraints, objective } = model.problem;
  if (constraints.length > 0 || model.coupled.length > 0 || model.smooth.length === 0) return undefined;
  const curvatures = model.smooth.flatMap(({ terms }) => uniformCurvature(terms[0]) ?? []);
  if (curvatures.length < model.smooth.length) return undefined;
  const shrinkage = flatShrinkage(model);
  if (!shrinkage) return undefined;

  const size = flatSize(variables);
  const [ridge, centre] = [new Float64Array(size), new Float64Array(size)];
  const squares = { blocks: [] as Block[], ridge, centre, linear: objective.linear, constant: objective.constant };
  const offsets: Float64Array[] = [];
  let row = 0;
  for (const [k, { argument }] of model.smooth.entries()) {
    const { parts, constant } = argument;
    if (addRidge(squares, argument, curvatures[k], variables[parts[0].variable].offset)) continue;
    const root = Math.sqrt(curvatures[k]);
    for (const { variable, scale, map } of parts) {
      const blocks = blocksOf({ row, column: variables[variable].offset, scale: root * scale }, map);
      if (!blocks) return undefined;
      for (const block of blocks) squares.blocks.push(block);
    }
    offsets.push(constant.map((entry) => root * entry));
    row += constant.length;
  }
  const problem = { ...squares, offset: concatenate(offsets), shrinkage };
  return hasMinimum(problem) ? problem : undefined;
}

/** The own functions as one function of the flat vector, if they are all shrinkage and bounds, with some shrinkage. */
function flatShrinkage({ problem: { variables }, own }: Composite): ShrinkageTables | undefined {
  if (own.every(({ terms }) => terms.length === 0)) return undefined;
  const size = flatSize(variables);
  const hinges: PickedHinges[] = [];
  const groupsOf: { offset: number; groups: Groups }[] = [];
  for (const [k, variable] of variables.entries()) {
    const { offset } = variable;
    const gathered = gatherShrinkage(variable, own[k].terms);
    if (variable.symmetric || gathered.terms.length < own[k].terms.length) return undefined;
    for (const { picks, left, right } of gathered.hinges) {
      const entry = offset === 0 ? picks.entry : picks.entry.map((local) => local + offset);
      hinges.push({ picks: { ...picks, entry }, left, right });
    }
    if (gathered.groups) groupsOf.push({ offset, groups: gathered.groups });
  }
  const bounds = {
    lower: concatenate(variables.map(({ lower }) => lower)),
    upper: concatenate(variables.map(({ upper }) => upper)),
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

/** Squares of single entries add no rows: two of them on one entry are one, about their weighted mean, and a constant. */
function addRidge(
  squares: Pick<LassoProblem, "ridge" | "centre" | "constant">,
  argument: Affine,
  curvature: number,
  column: number,
): boolean {
  const picks = argument.parts.length === 1 ? picksOf(argument) : undefined;
  if (!picks) return false;
  const { ridge, centre } = squares;
  for (let row = 0; row < sizeOf(argument.shape); row++) {
    const added = curvature * picks.scale[row] ** 2;
    if (added === 0) {
      squares.constant += (curvature * picks.constant[row] ** 2) / 2;
      continue;
    }
    const j = column + picks.entry[row];
    const apart = -picks.constant[row] / picks.scale[row] - centre[j];
    const share = added / (ridge[j] + added);
    squares.constant += (ridge[j] * share * apart ** 2) / 2;
    centre[j] += share * apart;
    ridge[j] += added;
  }
  return true;
}

function blocksOf(place: Omit<Block, "map">, map: LinearMap): Block[] | undefined {
  if (map.kind === "dense") return [{ ...place, map }];
  if (map.kind === "kronecker" && map.right.kind === "identity" && map.left.kind !== "identity") {
    const { left } = map;
    return Array.from({ length: map.right.cols }, (_, k) => ({
      row: place.row + k * left.rows,
      column: place.column + k * left.cols,
      scale: place.scale,
      map: left,
    }));
  }
  if (map.kind === "kronecker" && entryCount(map) > LARGEST_EXPANDED) return undefined;
  return [{ ...place, map: toSparse(map) }];
}

/** This engine has no certificates. So no box may be empty, and each entry's own cost must be bounded below. */
function hasMinimum({ ridge, linear, shrinkage: { hinges, bounds } }: LassoProblem): boolean {
  for (let j = 0; j < linear.length; j++) {
    if (!(bounds.lower[j] <= bounds.upper[j]) || bounds.lower[j] === Infinity || bounds.upper[j] === -Infinity)
      return false;
    if (linear[j] === 0 || ridge[j] > 0) continue;
    const [bound, slopes] = linear[j] > 0 ? [bounds.lower[j], hinges.left] : [bounds.upper[j], hinges.right];
    const farSlope = slopes.subarray(hinges.start[j], hinges.start[j + 1]).reduce((total, slope) => total + slope);
    if (!Number.isFinite(bound) && Math.abs(farSlope) < Math.abs(linear[j])) return false;
  }
  return true;
}
