import type { Arena } from "../../linalg/heap";
import { isBounded } from "../../linalg/bounds";
import type { Bounds } from "../../model/cone";
import { sizeOf, type Term, type Variable } from "../../model/problem";
import type { ConvexFunction } from "../convex-function";
import { Indicator } from "../indicator";
import { traitsOf } from "../terms";
import { CurvedInBox, type CurvedPicks, curvedPicksOf } from "./curved-in-box";
import { GroupNorm, type Groups } from "./group-norm";
import { Hinge } from "./hinge";
import { GroupCollector } from "./group-collector";
import { GroupsWithHinges } from "./groups-with-hinges";
import { type HingeTable, type PickedHinges, tabulateHinges } from "./hinge-table";
import { picksOf, uniformScale } from "./picks";
import { PiecewiseLinear } from "./piecewise-linear";
import { OnSymmetric, symmetrizeBounds } from "./symmetric";

/** The terms of one variable that shrink its entries or groups of them. They share a prox with its bounds and symmetry. */
export interface Shrinkage {
  terms: Term[];
  hinges: PickedHinges[];
  groups?: Groups;
  /** Instead of hinges and groups. */
  curved?: CurvedPicks;
}

/** Takes what it can of these terms, each of which has the variable alone in its argument. */
export function gatherShrinkage(variable: Variable, terms: Term[]): Shrinkage {
  const shrinkage: Shrinkage = { terms: [], hinges: [] };
  let collector: GroupCollector | undefined;
  let hasGroups = false;
  for (const term of terms) {
    const { hinge } = traitsOf(term);
    if (hinge) {
      const picks = picksOf(term.argument, term.weights);
      if (!picks) continue;
      shrinkage.hinges.push({ picks, left: term.weight * hinge.left, right: term.weight * hinge.right });
    } else {
      if (!isGroupTerm(term, variable)) continue;
      collector ??= new GroupCollector(sizeOf(variable.shape));
      if (!collector.add(term)) continue;
      hasGroups = true;
    }
    shrinkage.terms.push(term);
  }
  if (hasGroups) shrinkage.groups = collector?.groups();
  if (shrinkage.terms.length > 0 || variable.symmetric) return shrinkage;
  const curved = terms.reduce<CurvedPicks | undefined>((found, term) => found ?? curvedPicksOf(term), undefined);
  return curved ? { terms: [curved.term], hinges: [], curved } : shrinkage;
}

/** Of a symmetric matrix, only the norm of the whole is sure to be unchanged by transposing. */
function isGroupTerm(term: Term, { symmetric }: Variable): boolean {
  if (!traitsOf(term).isEuclideanNorm) return false;
  return !symmetric || (!term.function.groups && uniformScale(term.argument) !== undefined);
}

/** Hinges, bounds and perhaps group norms of a flat vector. */
export interface ShrinkageTables {
  hinges: HingeTable;
  bounds: Bounds;
  groups?: Groups;
}

/** The shrinkage terms with the variable's bounds and symmetry, but not its cone; and their tables, unless they are curved. */
export function shrinkageFunction(
  variable: Variable,
  shrinkage: Shrinkage,
  arena: Arena,
): { function: ConvexFunction; tables?: () => ShrinkageTables } {
  const order = variable.symmetric ? (variable.shape[0] ?? 1) : 0;
  const own = { lower: variable.lower, upper: variable.upper };
  const bounds = order > 0 ? symmetrizeBounds(own, order, arena) : own;
  if (shrinkage.curved) return { function: new CurvedInBox(shrinkage.curved, bounds, arena) };
  let made: ShrinkageTables | undefined;
  const tables = (): ShrinkageTables =>
    (made ??= {
      hinges: tabulateHinges(bounds.lower.length, shrinkage.hinges, arena, order),
      bounds,
      groups: shrinkage.groups,
    });
  const inner = inBox(bounds, shrinkage, tables, arena);
  return { function: order > 0 ? new OnSymmetric(order, inner, arena) : inner, tables };
}

/** One hinge of a multiple of the whole variable: the usual case, which needs no table. */
function isPlainHinge({ terms, groups }: Shrinkage): boolean {
  return terms.length === 1 && !groups && !terms[0].weights && uniformScale(terms[0].argument) !== undefined;
}

function inBox(bounds: Bounds, shrinkage: Shrinkage, tables: () => ShrinkageTables, arena: Arena): ConvexFunction {
  const { hinges, groups } = shrinkage;
  const size = bounds.lower.length;
  if (shrinkage.terms.length === 0) return new Indicator(bounds, arena);
  if (!isBounded(bounds)) {
    if (groups && hinges.length === 0) return new GroupNorm(groups, arena);
    if (isPlainHinge(shrinkage)) {
      const [{ picks, left, right }] = hinges;
      const slopes = [picks.scale[0] * left, picks.scale[0] * right];
      return new Hinge(size, Math.min(...slopes), Math.max(...slopes));
    }
  }
  const entrywise = new PiecewiseLinear(tables().hinges, bounds, arena);
  return groups ? new GroupsWithHinges(groups, entrywise, arena) : entrywise;
}
