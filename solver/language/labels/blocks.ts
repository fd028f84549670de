import type { Budget } from "../budget";
import { type Cell, concatenate } from "../values/concatenate";
import type { Value } from "../values/value";
import { withAxes } from "./attach";
import { across, Axis, type Dimension } from "./axis";
import { arrange, leadingAxis } from "./match";

/** Joins the cells along one dimension. They are matched by label across it, and keep theirs along it if all differ. */
function join(cells: Cell[], along: Dimension, budget: Budget): Cell {
  if (cells.length === 1) return cells[0];
  const shared = leadingAxis(cells.map(({ value }) => [value, across(along)]));
  const aligned = cells.map(({ value, span }) => ({ value: arrange(value, across(along), shared, budget), span }));
  const pieces = cells.flatMap(({ value }) => value.axes?.[along] ?? []);
  const joined =
    pieces.length === cells.length
      ? Axis.ifDistinct(
          pieces.flatMap(({ labels }) => labels),
          `${pieces[0].origin} and what is joined to it`,
        )
      : undefined;
  const value =
    along === 0
      ? withAxes(
          concatenate(
            aligned.map((cell) => [cell]),
            budget,
          ),
          joined,
          shared,
        )
      : withAxes(concatenate([aligned], budget), shared, joined);
  return { value, span: { start: cells[0].span.start, end: cells[cells.length - 1].span.end } };
}

/** A block matrix. Labelled blocks that stand side by side share their rows, and stacked ones their columns. */
export function blocksByLabel(grid: Cell[][], budget: Budget): Value {
  if (!grid.some((row) => row.some(({ value }) => value.axes))) return concatenate(grid, budget);
  return join(
    grid.map((row) => join(row, 1, budget)),
    0,
    budget,
  ).value;
}
