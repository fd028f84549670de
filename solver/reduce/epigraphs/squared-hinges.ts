import { atomOf } from "../../atoms/atoms";
import { squaredHinge } from "../../atoms/squared-hinge";
import { isAll } from "../../linalg/subsets";
import type { Definition, Problem } from "../../model/problem";
import { AffineSum } from "./affine-sum";
import { SEVERAL, type Uses } from "./uses";

/**
 * By defined variable: a square of a one-sided hinge as one call, and null for the hinge, which nothing else reads. With
 * constraints there are none, since the model may then be a QP, whose own method serves it better.
 */
export function squaredHinges(
  { variables, constraints }: Problem,
  uses: Map<number, Uses>,
): Map<number, Definition | null> {
  const folded = new Map<number, Definition | null>();
  variables.forEach(({ definition: outer }, index) => {
    if (!outer || constraints.length > 0 || !uses.get(index)?.isOnlyInObjective) return;
    const atom = atomOf(outer.function);
    const [{ parts, constant, shape }] = outer.arguments;
    if (atom.takes !== "entries" || !atom.term?.quadratic || parts.length !== 1 || !isAll(constant, 0)) return;
    const [{ variable, scale, map }] = parts;
    const inner = variables[variable].definition;
    const hinge = inner && atomOf(inner.function).term?.hinge;
    if (!hinge || hinge.left * hinge.right !== 0 || map.kind !== "identity") return;
    const [argument] = inner.arguments;
    if (
      uses.get(variable)?.readers.includes(SEVERAL) ||
      argument.parts.some((part) => variables[part.variable].definition)
    )
      return;
    const scaled = new AffineSum(shape).addImage(Math.abs(scale) * (hinge.left + hinge.right), map, argument).total();
    folded.set(index, { function: { atom: squaredHinge.name }, arguments: [scaled] }).set(variable, null);
  });
  return folded;
}
