// The products of variables that textbooks write for a square or a quadratic form.
import { equalEntries, equalMaps } from "../../model/algebra/compare";
import { asDense } from "../../model/algebra/rearrange";
import { dense, entryCount, forEachEntry, identity, type Matrix, totalEntryCount } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import { SparseBuilder } from "../../model/sparse-matrix";
import type { Budget } from "../budget";
import { quadraticForm } from "../functions/quadratic-forms";
import type { Span } from "../syntax/tree";
import { Total } from "../values/add";
import { concatenate } from "../values/concatenate";
import { multiply } from "../values/multiply";
import { reshapeValue } from "../values/select";
import { constantOf, type Linear, linear, matrixOf, shapeOf, type Source, type Value } from "../values/value";
import type { Evaluator } from "./evaluator";

/** Whether both have the same entries in the same order, as two evaluations of one text do. */
export function isSameExpression(a: Linear, b: Linear, budget: Budget): boolean {
  const size = sizeOf(a.shape);
  if (size !== sizeOf(b.shape)) return false;
  if (a.parts === b.parts && a.constant === b.constant) return true;
  if (!equalEntries(a.constant ?? budget.filled(size, 0), b.constant ?? budget.filled(size, 0))) return false;
  const isSamePart = ({ source, scale, map, columns }: Linear["parts"][number], at: number): boolean => {
    const other = b.parts[at];
    const sameColumns = columns && other.columns ? equalEntries(columns, other.columns) : columns === other.columns;
    return source === other.source && scale === other.scale && equalMaps(map, other.map) && sameColumns;
  };
  return a.parts.length === b.parts.length && a.parts.every(isSamePart);
}

/** The entries of variables that two expressions use, as one vector z, and the matrices that give each from z. */
function overUsedEntries(sides: Linear[], span: Span, budget: Budget): { used: Value; matrices: Matrix[] } {
  const entriesOf = new Map<Source, Set<number>>();
  for (const { source, map, columns } of sides.flatMap(({ parts }) => parts)) {
    const entries = entriesOf.get(source) ?? new Set();
    budget.spend(entryCount(map));
    forEachEntry(map, (_, j) => entries.add(columns ? columns[j] : j));
    entriesOf.set(source, entries);
  }
  let count = 0;
  const placesOf = new Map<Source, Map<number, number>>();
  const pieces = Array.from(entriesOf, ([source, entries]) => {
    const columns = Int32Array.from(entries).sort();
    placesOf.set(source, new Map(Array.from(columns, (entry) => [entry, count++])));
    const part = {
      source,
      scale: 1,
      map: identity(columns.length),
      columns: columns.length < sizeOf(source.shape) ? columns : undefined,
    };
    return [{ value: linear(shapeOf(columns.length, 1), [part]), span }];
  });
  const matrices = sides.map(({ parts, shape }) => {
    budget.reserveSparse(totalEntryCount(parts), count);
    const builder = new SparseBuilder(totalEntryCount(parts));
    for (const { source, scale, map, columns } of parts) {
      forEachEntry(map, (i, j, value) =>
        builder.add(i, placesOf.get(source)?.get(columns ? columns[j] : j) ?? 0, scale * value),
      );
    }
    const matrix = builder.build(sizeOf(shape), count);
    return 2 * entryCount(matrix) > matrix.rows * matrix.cols && count > 1 ? asDense(matrix, budget) : matrix;
  });
  return { used: pieces.length === 1 ? pieces[0][0].value : concatenate(pieces, budget), matrices };
}

/** (Az + p)'(Bz + q) = z'A'Bz + p'(Bz + q) + q'Az, for two affine vectors. The form decides its curvature. */
export function innerProduct(a: Linear, b: Linear, span: Span, evaluator: Evaluator): Value {
  const { budget } = evaluator;
  const size = sizeOf(a.shape);
  const total = new Total(budget);
  const weigh = (weights: Float64Array | undefined, value: Linear): void => {
    if (weights) total.add(multiply(constantOf(dense(1, size, weights)), reshapeValue(value, [size], budget), budget));
  };
  weigh(a.constant, b);
  weigh(b.constant, linear(a.shape, a.parts));
  if (a.parts.length === 0 || b.parts.length === 0) return total.result();
  const { used, matrices } = overUsedEntries([a, b], span, budget);
  const form = multiply(constantOf(matrices[0], true), constantOf(matrices[1]), budget);
  if (form.kind === "constant") total.add(quadraticForm(used, matrixOf(form, budget), span, span, evaluator));
  return total.result();
}
