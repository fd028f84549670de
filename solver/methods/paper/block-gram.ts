import { columnSquares } from "../../linalg/squares";
import { addGram, denseIn } from "../../linalg/dense";
import type { Arena } from "../../linalg/heap";
import { createOperator, type Operator } from "../../linalg/operator";
import { addProducts, axpy, fill, multiplyEntries, normInf } from "../../linalg/vector";
import { type DenseMatrix, entryCount, forEachEntry, type LinearMap } from "../../model/matrix";
import { residentDense } from "../../systems/gram";
import type { Block } from "./block-form";
import { largestEigenvalue } from "./products";

/** weight · M'M, or weight · M itself when M is the matrix of a quadratic form. */
export interface GramTerm {
  map: LinearMap;
  weight: number;
  isForm?: boolean;
}

/** A sum of positive semidefinite terms on one block, such as E_k'E_k, with its diagonal terms gathered apart. */
export class BlockGram {
  /** The sum of the terms that are diagonal matrices. */
  readonly plain: Float64Array;
  /** The other terms. */
  readonly general: (GramTerm & { operator: Operator; image: Float64Array })[] = [];
  /** The diagonal of the whole sum. */
  readonly diagonal: Float64Array;
  private generalSum: { matrix: DenseMatrix; operator: Operator } | undefined;
  private largest: number | undefined;
  private scaledLargest: number | undefined;

  constructor(
    readonly size: number,
    terms: GramTerm[],
    private readonly arena: Arena,
  ) {
    this.plain = arena.vector(size);
    for (const term of terms) {
      if (term.weight === 0) continue;
      if (hasOrthogonalColumns(term.map)) addDiagonal(term, this.plain, arena);
      else
        this.general.push({ ...term, operator: createOperator(term.map, arena), image: arena.vector(term.map.rows) });
    }
    this.diagonal = this.general.length === 0 ? this.plain : arena.copy(this.plain);
    for (const term of this.general) addDiagonal(term, this.diagonal, arena);
  }

  /** out += scale · G · v */
  addTo(scale: number, v: Float64Array, out: Float64Array): void {
    addProducts(scale, this.plain, v, out);
    if (this.generalSum) return this.generalSum.operator.addTo(scale, v, out);
    for (const { operator, image, weight, isForm } of this.general) {
      if (isForm) {
        operator.addTo(scale * weight, v, out);
      } else {
        fill(0, image);
        operator.addTo(1, v, image);
        operator.addTransposeTo(scale * weight, image, out);
      }
    }
  }

  /** The sum of the general terms as one matrix, which `addTo` uses from then on. */
  generalMatrix(): DenseMatrix {
    if (!this.generalSum) {
      const matrix = denseIn(this.arena, this.size, this.size);
      this.generalSum = { matrix, operator: createOperator(matrix, this.arena) };
      for (const { map, weight, isForm } of this.general) {
        const factor = residentDense(map, this.arena);
        if (isForm) axpy(weight, factor.values, matrix.values);
        else addGram(weight, factor, matrix);
      }
    }
    return this.generalSum.matrix;
  }

  norm(): number {
    if (this.general.length === 0) return normInf(this.plain);
    return (this.largest ??= largestEigenvalue(this.size, (v, out) => this.addTo(1, v, out)));
  }

  /** The least κ with G ⪯ κ · diag(G). */
  spread(): number {
    if (this.general.length === 0) return 1;
    if (this.scaledLargest !== undefined) return this.scaledLargest;
    const scales = this.arena.copy(this.diagonal.map((entry) => (entry > 0 ? 1 / Math.sqrt(entry) : 0)));
    const scaled = this.arena.vector(this.size);
    const product = (v: Float64Array, out: Float64Array): void => {
      multiplyEntries(scales, v, scaled);
      this.addTo(1, scaled, out);
      multiplyEntries(scales, out, out);
    };
    return (this.scaledLargest = largestEigenvalue(this.size, product));
  }
}

/** A block's Hessian is ρ · penalty + objective. */
export interface BlockHessian {
  penalty: BlockGram;
  objective: BlockGram;
}

/** The terms of E_k'E_k. */
export function penaltyTerms({ links }: Block): GramTerm[] {
  return links.map(({ map, scale }) => ({ map, weight: scale ** 2 }));
}

/** Recognises the structural case, in which no two columns share a row. */
function hasOrthogonalColumns(map: LinearMap): boolean {
  if (map.kind === "identity" || map.cols === 1) return true;
  if (map.kind === "dense") return hasOneEntryARow(map);
  if (entryCount(map) > map.rows) return false;
  const taken = new Uint8Array(map.rows);
  let shared = false;
  forEachEntry(map, (row) => (shared ||= taken[row]++ > 0));
  return !shared;
}

function hasOneEntryARow({ rows, cols, values }: DenseMatrix): boolean {
  for (let i = 0; i < rows; i++) {
    let count = 0;
    for (let j = 0; j < cols; j++) if (values[i + j * rows] !== 0 && ++count > 1) return false;
  }
  return true;
}

function addDiagonal({ map, weight, isForm }: GramTerm, out: Float64Array, arena: Arena): void {
  if (isForm) {
    forEachEntry(map, (i, j, value) => (out[j] += i === j ? weight * value : 0));
  } else {
    const squares = columnSquares(map, arena.vector(map.rows).fill(1));
    for (let j = 0; j < out.length; j++) out[j] += weight * squares[j];
  }
}
