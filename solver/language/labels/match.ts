import { isConsecutive } from "../../model/algebra/rearrange";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import { closestWord } from "../spelling";
import { type Item, selectCells } from "../tables/table";
import { selectBlock, type Selection, transposeValue } from "../values/select";
import { isVector, type Value } from "../values/value";
import { formatCount, quote } from "../wording";
import { bare, extentOf, withAxes } from "./attach";
import { across, type Axes, type Axis, type Dimension, DIMENSIONS } from "./axis";

/** Some rows and columns of a value or a table, under new labels. A part of a condition is still one. */
export function pick<Kind extends Item>(item: Kind, selections: readonly Selection[], axes: Axes, budget: Budget): Kind;
export function pick(item: Item, [rows, cols]: readonly Selection[], axes: Axes, budget: Budget): Item {
  if (item.kind === "table") return selectCells(item, rows, cols, axes, budget);
  const picked = withAxes((rows ?? cols) ? selectBlock(item, rows, cols, budget) : item, ...axes);
  return item.kind === "constant" && item.isCondition && picked.kind === "constant"
    ? { ...picked, isCondition: true }
    : picked;
}

/** The transpose, with its labels. */
export function flip(value: Value, budget: Budget): Value {
  const { axes, open } = value;
  const flipped = withAxes(transposeValue(value, budget), axes?.[1], axes?.[0]);
  if (open) {
    return { ...flipped, open: { dimension: across(open.dimension), on: (axis) => flip(open.on(axis), budget) } };
  }
  return value.kind === "constant" && value.isCondition && flipped.kind === "constant"
    ? { ...flipped, isCondition: true }
    : flipped;
}

export function isOpen(item: Item, dimension: Dimension): boolean {
  return item.kind !== "table" && item.open?.dimension === dimension;
}

/** Names the first label of `has` that `lacks` does not have, if there is one. */
function unmatched(has: Axis, lacks: Axis, advice: string): Fault | undefined {
  const order = lacks.positionsOf(has);
  const first = order.indexOf(-1);
  if (first < 0) return undefined;
  const others = order.reduce((count, position) => count + (position < 0 ? 1 : 0), -1);
  const back = has.positionsOf(lacks);
  const spare = lacks.labels.filter((_, k) => back[k] < 0);
  const near = closestWord(has.labels[first], spare.length > 0 ? spare : lacks.labels);
  const sentences = [
    `The label ${quote(has.labels[first])} is in ${has.origin}, but not in ${lacks.origin}.`,
    others > 0 ? `The same goes for ${formatCount(others)} more.` : "",
    advice || (near === undefined ? "Entries are matched by label." : `Is it a slip for ${quote(near)}?`),
  ];
  return new Fault("label-mismatch", sentences.filter(Boolean).join(" "));
}

/** The item with one axis in the order of `axis`. An unlabelled one goes by position, and is left as it is. */
export function arrange<Kind extends Item>(
  item: Kind,
  dimension: Dimension,
  axis: Axis | undefined,
  budget: Budget,
  advice?: string,
): Kind;
export function arrange(item: Item, dimension: Dimension, axis: Axis | undefined, budget: Budget, advice = ""): Item {
  const own = item.axes?.[dimension];
  if (!own || !axis || own === axis) return item;
  const order = own.positionsOf(axis);
  const isSame = own.length === axis.length && !order.includes(-1);
  const open = item.kind === "table" || item.open?.dimension !== dimension ? undefined : item.open;
  const fault = isSame
    ? undefined
    : (unmatched(own, axis, advice) ?? (open ? undefined : unmatched(axis, own, advice)));
  if (fault) throw fault;
  const positions = isSame && isConsecutive(order) ? undefined : order;
  // Adding up again in the new order is cheaper than moving the rows of a long sparse map.
  if (open && positions) return open.on(axis);
  return dimension === 0
    ? pick(item, [positions, undefined], [axis, item.axes?.[1]], budget)
    : pick(item, [undefined, positions], [item.axes?.[0], axis], budget);
}

/**
 * The axis that several are put in the order of. An expression of variables leads, so that it is the data that moves
 * and the solver sees the same maps as without labels. Sums by a column yield to any other, and among themselves unite.
 */
export function leadingAxis(sides: readonly (readonly [Item, Dimension])[]): Axis | undefined {
  const axisOf = ([item, dimension]: readonly [Item, Dimension]): Axis[] => {
    const axis = item.axes?.[dimension];
    return axis ? [axis] : [];
  };
  const closed = sides.filter((side) => axisOf(side).length > 0 && !isOpen(...side));
  const leader = closed.find(([item]) => item.kind === "linear") ?? closed.at(0);
  if (leader) return axisOf(leader)[0];
  return sides.flatMap(axisOf).reduce<Axis | undefined>((all, axis) => all?.union(axis) ?? axis, undefined);
}

/** A vector whose labels are those of a matrix's other axis was meant to lie the other way. */
function transposeAdvice(items: readonly Item[], dimension: Dimension): string {
  const fitsAcross = (vector: Item): boolean => {
    const own = vector.axes?.[dimension];
    return (
      own !== undefined && isVector(vector) && items.some((item) => item.axes?.[across(dimension)]?.hasLabelsOf(own))
    );
  };
  return items.some(fitsAcross) ? "Transpose the vector with ' to match it with the other axis." : "";
}

/** Operands of an entrywise operation, with equal labels at equal positions, and the labels of its result. */
export function align<Kind extends Item>(
  items: readonly Kind[],
  budget: Budget,
): { aligned: readonly Kind[]; axes: Axes } {
  let aligned = items;
  if (!items.some((item) => item.axes)) return { aligned, axes: [undefined, undefined] };
  const [rows, cols] = DIMENSIONS.map((dimension) => {
    const axis = leadingAxis(items.map((item) => [item, dimension]));
    const fits = items.every((item) => !axis || (item.axes?.[dimension] ?? axis).hasLabelsOf(axis));
    const advice = fits ? "" : transposeAdvice(items, dimension);
    aligned = aligned.map((item) => arrange(item, dimension, axis, budget, advice));
    return axis;
  });
  return { aligned, axes: [rows, cols] };
}

/**
 * Does an entrywise operation by label. If all that it takes along an axis are sums by a column, the result can still
 * take on the labels that they lack: it is then worked out again from the longer sums.
 */
export function entrywise(
  values: readonly Value[],
  budget: Budget,
  compute: (aligned: readonly Value[]) => Value,
): Value {
  if (!values.some((value) => value.axes)) return bare(compute(values));
  const { aligned, axes } = align(values, budget);
  const result = withAxes(compute(aligned.map((value) => bare(value))), ...axes);
  const dimension = values.find((value) => value.open)?.open?.dimension;
  if (dimension === undefined) return result;
  const follows = (value: Value): boolean =>
    isOpen(value, dimension) || (extentOf(value, dimension) === 1 && !value.axes?.[dimension]);
  if (!values.every(follows)) return result;
  const on = (axis: Axis): Value => {
    const longer = values.map((value) => (value.open?.dimension === dimension ? value.open.on(axis) : value));
    return entrywise(longer, budget, compute);
  };
  return { ...result, open: { dimension, on } };
}

/** A square matrix whose two axes have the same labels, with its columns in the order of its rows. */
export function squared<Kind extends Value>(value: Kind, budget: Budget): Kind {
  const [rows, cols] = value.axes ?? [];
  return rows && cols?.hasLabelsOf(rows) ? arrange(value, 1, rows, budget) : value;
}
