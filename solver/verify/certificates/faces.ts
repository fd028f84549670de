import { type Cone, coneSize, type PlacedCone } from "../../model/cone";
import type { SparseMatrix } from "../../model/matrix";
import { transposeSparse } from "../../model/sparse-matrix";
import type { Program } from "../../reduce/program";

/** What a cone's entries are left with: each is at least zero, at most zero, or zero. */
type Signs = (1 | -1 | 0)[];

/**
 * A cone with a constant entry, such as the 1 in (x, 1, z), is met by directions only on a flat face, which no interior
 * point comes near enough to. This states such faces as bounds, in a program whose finite ends are all zero.
 */
export function reduceToFaces(program: Program): Program {
  const [lower, upper] = [program.lower.slice(), program.upper.slice()];
  const rows = transposeSparse(program.matrix);
  const isCurved = ({ first, cone }: PlacedCone): boolean => {
    const signs = faceOf(cone, rows, first - rows.rows);
    signs?.forEach((sign, i) => {
      lower[first + i] = sign < 0 ? -Infinity : 0;
      upper[first + i] = sign > 0 ? Infinity : 0;
    });
    return !signs;
  };
  return { ...program, lower, upper, cones: program.cones.filter(isCurved) };
}

function faceOf(cone: Cone, { columnStart, rowIndex, values }: SparseMatrix, top: number): Signs | undefined {
  const lengthOf = (i: number): number => columnStart[top + i + 1] - columnStart[top + i];
  if (cone.kind === "exponential") return lengthOf(1) === 0 || lengthOf(2) === 0 ? [-1, 0, 1] : undefined;
  if (cone.kind === "power") return lengthOf(0) === 0 || lengthOf(1) === 0 ? [1, 1, 0] : undefined;
  if (cone.kind === "semidefinite") return undefined;

  // (t, u) where t is constant, or where u holds ±t as in the rotated cone (a + 1, a − 1, …), leaves the rest of u zero.
  const equalsHeight = (i: number, sign: number): boolean => {
    if (lengthOf(i) !== lengthOf(0)) return false;
    for (let a = columnStart[top], b = columnStart[top + i]; a < columnStart[top + 1]; a++, b++)
      if (rowIndex[a] !== rowIndex[b] || values[a] !== sign * values[b]) return false;
    return true;
  };
  const signs: Signs = Array.from({ length: coneSize(cone) }, (_, i) => (i === 0 ? 1 : 0));
  if (lengthOf(0) === 0) return signs;
  const twin = signs.findIndex((_, i) => i > 0 && (equalsHeight(i, 1) || equalsHeight(i, -1)));
  if (twin < 0) return undefined;
  signs[twin] = equalsHeight(twin, 1) ? 1 : -1;
  return signs;
}
