import type { ComponentChildren, RefObject } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { NO_VALUE } from "../format";
import type { SortKey } from "../messages";
import { fitColumns, type Demand } from "./fit-columns";

const CELL_PADDING = 17;
const ICON_WIDTH = 21;
const SORT_ARROW_WIDTH = 16;

export interface Column<Row> extends Pick<Demand, "importance"> {
  title: string;
  numeric?: boolean;
  sort?: { key: SortKey; direction: "ascending" | "descending"; meaning: string };
  text: (row: Row) => string;
  /** Draws the text, if it is not to be plain. */
  cell?: (row: Row, text: string) => ComponentChildren;
  hasIcon?: boolean;
}

/** The columns that fit the grid, each as wide as its content, and their CSS template. The first holds the names. */
export function useFittedColumns<Row>(
  grid: RefObject<HTMLElement>,
  columns: Column<Row>[],
  rows: Row[],
  sort: SortKey,
): { shown: Column<Row>[]; template: string } {
  const [room, setRoom] = useState(Infinity);
  useLayoutEffect(() => {
    const measure = (): void => setRoom(grid.current?.clientWidth ?? Infinity);
    const observer = new ResizeObserver(measure);
    if (grid.current) observer.observe(grid.current);
    measure();
    return () => observer.disconnect();
  }, []);

  // A column never narrows, or the table would jump as pages go by.
  const widest = useRef(new Map<string, number>());
  const demands = useMemo(
    () =>
      columns.map(({ title, text, hasIcon, importance, sort: own }, k): Demand => {
        const texts = rows.map(text).filter((one) => one !== NO_VALUE && one !== "");
        const cells = Math.max(widest.current.get(title) ?? 0, widthOf(texts, k === 0 ? "code" : "text"));
        widest.current.set(title, cells);
        const isSorted = own?.key === sort;
        const head = widthOf([title], "title") + (isSorted ? SORT_ARROW_WIDTH : 0);
        const width = Math.ceil(Math.max(head, cells + (hasIcon ? ICON_WIDTH : 0))) + CELL_PADDING;
        return { width, importance, isEmpty: importance !== undefined && cells === 0 };
      }),
    [columns, rows, sort],
  );
  const kept = fitColumns(demands, room);
  const others = kept.slice(1).reduce((total, k) => total + demands[k].width, 0);
  const least = (k: number): number =>
    k > 0 ? demands[k].width : Math.max(60, Math.min(demands[0].width, room - others));
  return { shown: kept.map((k) => columns[k]), template: kept.map((k) => `minmax(${least(k)}px, 1fr)`).join(" ") };
}

let ruler: CanvasRenderingContext2D | null | undefined;

function widthOf(texts: string[], kind: "text" | "title" | "code"): number {
  const context = (ruler ??= document.createElement("canvas").getContext("2d"));
  if (!context) return 0;
  const style = getComputedStyle(document.body);
  const size = Number.parseFloat(style.fontSize);
  context.font =
    kind === "code"
      ? `${0.95 * size}px ${style.getPropertyValue("--vscode-editor-font-family")}`
      : `${kind === "title" ? 600 : 400} ${size}px ${style.fontFamily}`;
  // The page sets all digits as wide as a zero.
  return Math.max(0, ...texts.map((text) => context.measureText(text.replace(/\d/g, "0")).width));
}
