import { address, type Arena } from "../../linalg/heap";
import { kernels } from "../../linalg/runtime";
import { coneSize, type PlacedCone } from "../../model/cone";

/**
 * A change of units must map each cone onto itself. So a cone's rows share one scale, but a semidefinite matrix may
 * have one for each of its rows and columns: S is semidefinite exactly when DSD is.
 */
export class ConeUnits {
  private readonly matrices: { first: number; roots: Float64Array }[] = [];
  /** The first entry and the end of each other cone. */
  private readonly stretches: Int32Array;

  constructor(cones: PlacedCone[], arena: Arena) {
    const stretches: number[] = [];
    for (const { first, cone } of cones) {
      if (cone.kind === "semidefinite") this.matrices.push({ first, roots: arena.vector(cone.order) });
      else stretches.push(first, first + coneSize(cone));
    }
    this.stretches = arena.adoptIndices(new Int32Array(stretches));
  }

  /** Replaces the magnitudes of the cones' rows by ones that they may be divided by. Zero stands for an empty row. */
  share(magnitudes: Float64Array): void {
    kernels().spreadLargest(this.stretches.length / 2, address(this.stretches), address(magnitudes));
    for (const { first, roots } of this.matrices) {
      // The diagonal bounds the other entries, so it speaks for its column if it can.
      for (let j = 0, top = first; j < roots.length; j++, top += roots.length)
        roots[j] =
          Math.sqrt(magnitudes[top + j] || kernels().normInf(roots.length, address(magnitudes) + 8 * top)) || 1;
      setProducts(first, roots, magnitudes);
    }
  }

  /** Rounds each semidefinite matrix's units through those of its rows and columns. */
  roundMatrices(units: Float64Array, round: (values: Float64Array) => void): void {
    for (const { first, roots } of this.matrices) {
      for (let j = 0; j < roots.length; j++) roots[j] = Math.sqrt(units[first + j * (roots.length + 1)]);
      round(roots);
      setProducts(first, roots, units);
    }
  }
}

function setProducts(first: number, roots: Float64Array, out: Float64Array): void {
  for (let j = 0; j < roots.length; j++)
    kernels().scaleInto(roots.length, roots[j], address(roots), address(out) + 8 * (first + j * roots.length));
}
