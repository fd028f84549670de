import { formatNumber } from "../../model/naming";
import type { Shape } from "../../model/problem";
import type { ModelSymbol, SymbolLabels, TablePreview } from "../../model/symbol";
import type { Family } from "../evaluate/evaluator";
import type { Axes, Axis } from "../labels/axis";
import type { Column, Item, Table } from "../tables/table";
import { isScalar, numberOf, rowsOf } from "../values/value";

/** Symbols go from a worker to the editor at every keystroke, so long lists are cut. */
const MOST_LABELS = 2000;
const MOST_TEXTS = 100;
const PREVIEW = { rows: 5, columns: 8 };

export interface Described {
  shape: Shape;
  axes?: Axes;
}

function labelsOf(axis: Axis | undefined): SymbolLabels | null {
  return axis ? { first: axis.first(MOST_LABELS), count: axis.length } : null;
}

function cellAt({ cells }: Column, row: number): string {
  if (cells.kind === "text") return cells.texts[cells.codes[row]] ?? "";
  return Number.isNaN(cells.values[row]) ? "" : formatNumber(cells.values[row]);
}

function previewOf(table: Table): TablePreview {
  const all = [...table.keys, ...table.columns];
  const shown = all.slice(0, PREVIEW.columns);
  return {
    columns: all.slice(0, MOST_LABELS).map(({ name, cells }, at) => ({
      name,
      isKey: at < table.keys.length,
      ...(cells.kind === "text" && { texts: cells.texts.slice(0, MOST_TEXTS) }),
    })),
    rows: Array.from({ length: Math.min(PREVIEW.rows, rowsOf(table)) }, (_, row) =>
      shown.map((column) => cellAt(column, row)),
    ),
  };
}

/** `members` is by label, and a name that is no family has one, with the empty label. */
export function describeMembers(name: string, members: ReadonlyMap<string, Described>, isFamily: boolean): ModelSymbol {
  const all = [...members.values()];
  const first = all.at(0);
  const isUniform = all.every(({ shape }) => shape[0] === first?.shape[0] && shape[1] === first?.shape[1]);
  const axes =
    all.every((each) => each.axes?.[0] === first?.axes?.[0] && each.axes?.[1] === first?.axes?.[1]) && first?.axes;
  const labels = [...members.keys()];
  const isByLabel = isFamily && labels.some((label) => !/^[-\d,]*$/.test(label));
  return {
    name,
    ...(first && isUniform && { shape: first.shape }),
    ...(axes && (axes[0] ?? axes[1]) && { labels: [labelsOf(axes[0]), labelsOf(axes[1])] }),
    ...(isFamily && { members: all.length }),
    ...(isByLabel && { memberLabels: labels.slice(0, MOST_LABELS) }),
  };
}

export function symbolOf(name: string, item: Item | Family): ModelSymbol {
  if (item.kind === "family") return describeMembers(name, item.members, true);
  return {
    ...describeMembers(name, new Map([["", item]]), false),
    ...(item.kind === "constant" && isScalar(item) && { value: numberOf(item) }),
    ...(item.kind === "table" && { table: previewOf(item) }),
  };
}
