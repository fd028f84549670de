import { runningSums as atom } from "../../atoms/functions/running-sums";
import { dense } from "../../model/matrix";
import type { Budget } from "../budget";
import { isAffine } from "../convexity/curvature";
import { signsOf } from "../convexity/signs";
import type { Evaluator } from "../evaluate/evaluator";
import type { Span } from "../syntax/tree";
import { Total } from "../values/add";
import { bandMatrix } from "../values/band";
import { applyMap, selectEntries } from "../values/linear";
import { scale } from "../values/multiply";
import * as V from "../values/value";
import type { Linear, Value } from "../values/value";
import { mapColumns } from "./sums";

/** The sums of a longer column become unknowns of their own, which the model does not see. */
const LONGEST_WRITTEN_OUT = 200;
const CALL = { atom: atom.name };

function byMatrix(columns: Linear, budget: Budget): Value {
  const rows = V.rowsOf(columns);
  return mapColumns(bandMatrix(budget.filled(rows, 1), rows, rows, budget), columns, budget);
}

/** Down each column. */
export function runningSums(columns: Value, span: Span, { budget, share }: Evaluator): Value {
  const [rows, cols] = [V.rowsOf(columns), V.colsOf(columns)];
  const sumsOf = (entries: Float64Array): V.Constant => {
    budget.reserveBytes(entries.byteLength);
    return V.checkedConstant(dense(rows, cols, atom.value(CALL, dense(rows, cols, entries))));
  };
  if (columns.kind === "constant") return sumsOf(V.entriesOf(columns, budget));
  // The ranks of a job can be tied together only by declared variables.
  if (rows <= LONGEST_WRITTEN_OUT || share || !isAffine(columns)) return byMatrix(columns, budget);
  const { shape, parts, constant } = columns;
  const argument = V.linear(shape, parts);
  budget.reserveRecord();
  budget.reserveParts(parts.length);
  const sums = V.linearOf({
    ...{ kind: "term", function: CALL, shape, arguments: [argument], span, curvature: "affine" },
    ...{ signs: signsOf(argument), isSpectral: false, isFlawed: false, finding: undefined },
  });
  return V.linear(shape, sums.parts, constant && V.entriesOf(sumsOf(constant), budget));
}

/** The same affine value, with no running sum between it and its variables. */
export function writtenOut(value: Linear, budget: Budget): Linear {
  const total = new Total(budget);
  const own = value.parts.filter(({ source }) => source.kind === "variable");
  if (own.length === value.parts.length) return value;
  total.add(V.linear(value.shape, own, value.constant));
  for (const { source, scale: factor, map, columns } of value.parts) {
    if (source.kind !== "term") continue;
    const sums = V.asLinear(byMatrix(writtenOut(source.arguments[0], budget), budget), budget);
    const used = columns ? selectEntries(sums, columns, [columns.length], budget) : sums;
    total.add(scale(applyMap(map, used, value.shape, budget), factor, budget));
  }
  return V.asLinear(total.result(), budget);
}
