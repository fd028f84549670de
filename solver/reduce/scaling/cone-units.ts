// A change of units must map each cone onto itself. So a cone's rows share one scale, but a semidefinite matrix may
// have one for each of its rows and columns: S is semidefinite exactly when DSD is.
import { coneSize } from "../../model/cone";
import type { PlacedCone } from "../program";

/** Replaces the magnitudes of the cones' rows by ones that they may be divided by. Zero stands for an empty row. */
export function shareWithinCones(cones: PlacedCone[], magnitudes: Float64Array): void {
  for (const { first, cone } of cones) {
    if (cone.kind === "semidefinite") {
      shareWithinMatrix(first, cone.order, magnitudes);
      continue;
    }
    const end = first + coneSize(cone);
    let largest = 0;
    for (let k = first; k < end; k++) largest = Math.max(largest, magnitudes[k]);
    for (let k = first; k < end; k++) magnitudes[k] = largest;
  }
}

/** The diagonal bounds the other entries, so it speaks for its row if it can. */
function shareWithinMatrix(first: number, order: number, magnitudes: Float64Array): void {
  const roots = new Float64Array(order);
  for (let j = 0, top = first; j < order; j++, top += order) {
    let largest = magnitudes[top + j];
    if (largest === 0) for (let i = 0; i < order; i++) largest = Math.max(largest, magnitudes[top + i]);
    roots[j] = Math.sqrt(largest) || 1;
  }
  setProducts(first, roots, magnitudes);
}

/** Rounds each semidefinite matrix's units through those of its rows and columns. */
export function roundWithinMatrices(cones: PlacedCone[], units: Float64Array, round: (unit: number) => number): void {
  for (const { first, cone } of cones) {
    if (cone.kind !== "semidefinite") continue;
    const roots = new Float64Array(cone.order).map((_, j) => round(Math.sqrt(units[first + j * (cone.order + 1)])));
    setProducts(first, roots, units);
  }
}

function setProducts(first: number, roots: Float64Array, out: Float64Array): void {
  for (let j = 0, at = first; j < roots.length; j++)
    for (let i = 0; i < roots.length; i++) out[at++] = roots[i] * roots[j];
}
