import type { Atom, Sign } from "../../atoms/atom";
import { forEachEntry } from "../../model/matrix";
import { formatNumber } from "../../model/naming";
import type { AtomCall } from "../../model/problem";
import type { Evaluator } from "../evaluate/evaluator";
import type { Finding } from "../finding";
import { contains, type Span } from "../syntax/tree";
import type { Value } from "../values/value";
import { type Culprit, culpritsIn, curvatureOf, type Need, reversed } from "./curvature";

/** A place that needs a curvature. */
export interface Demand {
  value: Value;
  span: Span;
  need: Need;
  /** As in "the objective". */
  place: string;
}

/** Marks the function, or if that stands in a `let`, the place that uses it. */
export function complaintAbout(
  { source, scale, map }: Culprit,
  { need, place, span }: Demand,
  evaluator: Evaluator,
): Finding {
  let least = 0;
  if (source.curvature === need) forEachEntry(map, (_i, _j, weight) => (least = Math.min(least, scale * weight)));
  const weighted =
    least < 0 ? ` and has the negative weight ${formatNumber(least)}, which makes it ${reversed(need)}` : "";
  const message = `${evaluator.textOf(source.span)} is ${source.curvature}${weighted}, but ${place} must be ${need}.`;
  const code = "not-convex";
  if (contains(span, source.span)) return { code, message, span: source.span };
  return { code, message, span, related: { message: `The ${source.curvature} part.`, span: source.span } };
}

/** What the rule of composition asks of an argument, given the signs of all of them. */
function needOf(atom: Atom, call: AtomCall, signs: Sign[], index: number): Need {
  const slope = atom.monotonicity(call, signs, index);
  const curvature = atom.curvature(call);
  return slope === "neither" ? "affine" : slope === "rising" ? curvature : reversed(curvature);
}

/** The first argument that breaks the rule of composition, if any does. */
export function compositionComplaint(
  atom: Atom,
  call: AtomCall,
  signs: Sign[],
  operands: readonly Omit<Demand, "need">[],
  evaluator: Evaluator,
): Finding | undefined {
  for (const [index, operand] of operands.entries()) {
    const need = needOf(atom, call, signs, index);
    const culprit = culpritsIn(operand.value, need).at(0);
    if (!culprit) continue;
    const found = curvatureOf(operand.value);
    const helps = (["nonnegative", "nonpositive"] as const).find(
      (sign) => needOf(atom, call, signs.with(index, sign), index) === found,
    );
    if (!helps) return complaintAbout(culprit, { ...operand, need }, evaluator);
    const sign = signs[index] === "unknown" ? "has no fixed sign" : signs[index];
    const message = `${evaluator.textOf(operand.span)} is ${found} and ${sign}, but ${operand.place} must be affine, or else ${found} and ${helps}.`;
    return { code: "not-convex", message, span: operand.span };
  }
  return undefined;
}
