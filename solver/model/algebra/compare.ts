import { entryCount, type LinearMap } from "../matrix";

export function equalEntries(a: ArrayLike<number>, b: ArrayLike<number>, length = a.length): boolean {
  if (a === b) return true;
  for (let k = 0; k < length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** Whether two maps are stored alike. Equal maps that are stored in different ways count as different. */
export function equalMaps(a: LinearMap, b: LinearMap): boolean {
  if (a.rows !== b.rows || a.cols !== b.cols) return false;
  if (a.kind === "kronecker" && b.kind === "kronecker") return equalMaps(a.left, b.left) && equalMaps(a.right, b.right);
  if (a.kind === "dense" && b.kind === "dense" && a.scaling && b.scaling)
    return equalEntries(a.scaling.factors, b.scaling.factors) && equalMaps(a.scaling.map, b.scaling.map);
  if (a.kind === "dense" && b.kind === "dense") return equalEntries(a.values, b.values);
  if (a.kind !== "sparse" || b.kind !== "sparse") return a.kind === b.kind;
  const count = entryCount(a);
  return (
    equalEntries(a.columnStart, b.columnStart) &&
    equalEntries(a.rowIndex, b.rowIndex, count) &&
    equalEntries(a.values, b.values, count)
  );
}
