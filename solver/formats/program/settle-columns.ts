import type { Fix } from "../../model/diagnostic";
import { countOf, quote } from "../wording";
import type { Findings } from "./findings";
import type { Column } from "./program";

const RELAX: Fix = { kind: "setting", title: "Solve the continuous relaxation", key: "relax_integers", value: true };

/** Applies the rules that need the whole file: bounds that cannot hold, and integer or semi-continuous columns. */
export function settleColumns(columns: Column[], relaxIntegers: boolean, findings: Findings): void {
  for (const column of columns) settleBounds(column, findings);
  for (const kind of ["integer", "binary", "semi-continuous"]) {
    const members = columns.filter((column) => column.discrete?.kind === kind);
    const [first] = members;
    if (!first?.discrete) continue;
    reportDiscrete({ name: first.name, count: members.length, ...first.discrete }, relaxIntegers, findings);
  }
}

/** Refuses the variables of one kind by the name of the first, or warns that they are relaxed. */
export function reportDiscrete(
  { name, count, kind, range }: { name: string; count: number } & NonNullable<Column["discrete"]>,
  relaxIntegers: boolean,
  findings: Findings,
): void {
  const others = count > 1 ? ` and ${countOf(count - 1, "other variable")} are` : " is";
  const fact = `${quote(name)}${others} ${kind === "binary" ? "binary (integer)" : kind}`;
  if (relaxIntegers) {
    const message = `${fact}. This is the continuous relaxation, whose solution may not meet that.`;
    findings.warn("integers-relaxed", message, range);
  } else {
    const message = `${fact}, and only continuous models can be solved. Set relax_integers = true to solve the continuous relaxation.`;
    findings.error("integer-variable", message, range, [RELAX]);
  }
}

function settleBounds(column: Column, findings: Findings): void {
  const { name, lowerRange, upperRange, discrete } = column;
  if (discrete?.kind === "binary") {
    column.lower = Math.max(column.lower, 0);
    column.upper = Math.min(column.upper, 1);
  } else if (discrete?.kind === "semi-continuous") {
    column.lower = Math.min(column.lower, 0);
    column.upper = Math.max(column.upper, 0);
  }
  if (column.lower === Infinity) {
    findings.error("impossible-bound", `${quote(name)} has a lower bound of +inf.`, lowerRange ?? column.range);
  } else if (column.upper === -Infinity) {
    findings.error("impossible-bound", `${quote(name)} has an upper bound of -inf.`, upperRange ?? column.range);
  } else if (column.lower > column.upper) {
    const origin = lowerRange ? "" : ", which is the default";
    const message = `${quote(name)} has an upper bound of ${column.upper}, below its lower bound of ${column.lower}${origin}. No point is feasible.`;
    findings.warn("crossed-bounds", message, upperRange ?? column.range);
  }
}
