import { formatNumber } from "../../model/naming";
import type { ModelSymbol } from "../../model/symbol";
import { atomOf } from "../../atoms/atoms";
import { type FunctionName, FUNCTIONS } from "../functions/catalog";
import type { Declaration } from "../names";
import { countOf, describeShape, listOf } from "../wording";

export const KEYWORD_HELP = new Map([
  ["param", "A constant that a run may override, and sweep if it is a scalar: param lambda = 0.1"],
  ["data", 'A constant or a table: data T = table("plants.csv", key = "plant"). With no value, the caller gives it.'],
  ["var", "A block of unknowns, as in var x[n] >= 0. Blocks are updated in the order of their declarations."],
  ["let", "Names an expression, and reports it at the answer: let risk = sqrt(quad_form(w, S))"],
  ["minimize", "The objective: a convex scalar."],
  ["maximize", "The objective: a concave scalar."],
  [
    "subject to",
    "Starts the constraints: name: left == right, with <= and >= too, or lo <= e <= hi. A >> B says that A - B is semidefinite.",
  ],
  ["options", "Starts the solver's settings, one key = value a line."],
  ["inf", "Infinity, for a bound or a right-hand side."],
]);

export const ATTRIBUTE_HELP = new Map([
  ["in", "Both bounds: in [lo, hi]"],
  ["symmetric", "The matrix equals its transpose."],
  ["psd", "The matrix is symmetric and positive semidefinite."],
  ["start", "The first iterate, which is otherwise zero."],
]);

export function describeFunction(name: FunctionName): string[] {
  const { summary, atom } = FUNCTIONS[name];
  if (!atom) return [summary];
  const traits = atomOf({ atom });
  // A power is convex or concave by its exponent, and a quadratic form by its matrix.
  const curvatures = new Set([0.5, 2].map((number) => traits.curvature({ atom, number })));
  const curvature =
    curvatures.size === 1 && !traits.parameters.some(({ constant }) => constant === "matrix")
      ? ` It is ${[...curvatures][0]}.`
      : "";
  return [summary, `${name === traits.sumName ? "It adds up" : "It is"} ${traits.formula}.${curvature}`];
}

export function symbolFor({ name, kind }: Declaration, symbols: readonly ModelSymbol[] = []): ModelSymbol | undefined {
  if (kind === "index") return undefined;
  return symbols.findLast(
    (symbol) => symbol.name === name.text && (symbol.isConstraint ?? false) === (kind === "constraint"),
  );
}

/** As in "a vector of 3", "a scalar, 0.5" or "a family of 5 members, each a 2 x 2 matrix". */
export function describeSymbol({ shape, value, members, table }: ModelSymbol): string {
  const each = shape ? describeShape(shape) : "of several shapes";
  if (members !== undefined) return `a family of ${countOf(members, "member")}, ${shape ? "each " : ""}${each}`;
  if (table && shape) return `a table of ${countOf(shape[0] ?? 1, "row")} and ${countOf(shape[1] ?? 1, "column")}`;
  return value === undefined ? each : `${each}, ${formatNumber(value)}`;
}

/** A sentence for each labelled axis. A table's preview shows its columns itself. */
export function describeLabels({ shape, labels, table, memberLabels, members }: ModelSymbol): string[] {
  const sentence = (subject: string, first: readonly string[] | undefined, count: number | undefined): string[] =>
    first && first.length > 0 ? [`${subject}: ${listOf(first, count)}.`] : [];
  const [rows, cols] = labels ?? [];
  const isPreviewed = table && table.columns.length <= (table.rows.at(0)?.length ?? 0);
  return [
    ...sentence("Members", memberLabels, members),
    ...(table?.columns.at(0)?.isKey ? [] : sentence(shape?.length === 1 ? "Labels" : "Rows", rows?.first, rows?.count)),
    ...(isPreviewed ? [] : sentence("Columns", cols?.first, cols?.count)),
  ];
}
