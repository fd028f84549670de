import type { Problem, Term } from "../../model/problem";
import type { ProgramBuilder } from "../program";
import { addLink, type ArgumentRows, lengthOfRow, linkTo, rowsOf } from "./arguments";

/** Where both of these parts are zero, x[variable] is at a kink, and so is exactly `value`. */
export interface Kink {
  above: number;
  below: number;
  variable: number;
  value: number;
}

/** Lifts norm1, pos, huber or norm_inf. Returns the first of its links: one for each entry of the argument, in turn. */
export function addPiecewise(builder: ProgramBuilder, term: Term, problem: Problem, kinks: Kink[]): number {
  const { function: kind, weight } = term;
  const rows = rowsOf(term.argument, problem);
  const firstLink = builder.rowCount;
  const size = rows.constant.length;
  for (let i = 0; i < size; i++) addLink(builder, rows, i);
  if (kind.kind === "norm_inf") {
    addLargestMagnitude(builder, firstLink, size, weight);
    return firstLink;
  }

  // The entry is above − below, plus for Huber's loss a part that is paid for by its square.
  const slope = kind.kind === "huber" ? 2 * kind.threshold * weight : weight;
  for (let i = 0; i < size; i++) {
    const above = linkTo(builder, firstLink + i, 1, slope, 0);
    const below = linkTo(builder, firstLink + i, -1, kind.kind === "pos" ? 0 : slope, 0);
    if (kind.kind === "huber") {
      const inner = linkTo(builder, firstLink + i, 1, 0);
      builder.hessian.add(inner, inner, 2 * weight);
    } else if (lengthOfRow(rows, i) === 1) {
      kinks.push({ above, below, ...rootOf(rows, i) });
    }
  }
  return firstLink;
}

function rootOf({ transposed, constant }: ArgumentRows, i: number): Pick<Kink, "variable" | "value"> {
  const at = transposed.columnStart[i];
  return { variable: transposed.rowIndex[at], value: 0 - constant[i] / transposed.values[at] };
}

function addLargestMagnitude(builder: ProgramBuilder, firstLink: number, size: number, weight: number): void {
  const largest = builder.addVariable(weight);
  for (let i = 0; i < size; i++) {
    const entry = linkTo(builder, firstLink + i, 1, 0);
    for (const sign of [1, -1]) {
      const row = builder.addRow(0, Infinity);
      builder.matrix.add(row, largest, 1);
      builder.matrix.add(row, entry, sign);
    }
  }
}
