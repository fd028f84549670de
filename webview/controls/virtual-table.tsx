import type { ComponentChildren, JSX } from "preact";
import { useEffect, useId, useRef, useState } from "preact/hooks";
import { formatCount } from "../format";
import { MOST_TABLE_ROWS, PAGE_ROWS, type Page, type SortKey } from "../messages";
import { Icon } from "./icon";

const ROW_HEIGHT = 24;
/** Pages start at multiples of this and a step early, so the rows in view have arrived before they are needed. */
const PAGE_STEP = PAGE_ROWS / 4;

export interface Column<Row> {
  title: string;
  /** Its share of the width. */
  weight: number;
  numeric?: boolean;
  sort?: { key: SortKey; direction: "ascending" | "descending"; meaning: string };
  cell: (row: Row) => ComponentChildren;
}

interface VirtualTableProps<Row> {
  label: string;
  columns: Column<Row>[];
  page: Page<Row>;
  visibleRows: number;
  sort: SortKey;
  onSort: (sort: SortKey) => void;
  onNeedPage: (start: number) => void;
  /** A click, Enter or Space. */
  onOpen: (row: Row) => void;
  isSelected?: (row: Row) => boolean;
}

/** A grid that holds one page of rows at a time, however many there are. The arrow and paging keys move through it. */
export function VirtualTable<Row>(props: VirtualTableProps<Row>): JSX.Element {
  const { label, columns, page, visibleRows, sort, onSort, onNeedPage, onOpen, isSelected } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState(0);
  const id = useId();
  const total = Math.min(page.total, MOST_TABLE_ROWS);
  const cursorRow = cursor >= page.start ? page.rows.at(cursor - page.start) : undefined;
  const gridTemplateColumns = columns.map(({ weight }) => `minmax(${weight * 22}px, ${weight}fr)`).join(" ");

  function moveTo(row: number): void {
    const next = Math.max(0, Math.min(total - 1, row));
    setCursor(next);
    const grid = scroller.current;
    if (grid)
      grid.scrollTop = Math.min(
        next * ROW_HEIGHT,
        Math.max(grid.scrollTop, (next + 2) * ROW_HEIGHT - grid.clientHeight),
      );
  }
  useEffect(() => moveTo(0), [sort, page.total]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== scroller.current) return;
    const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -visibleRows, PageDown: visibleRows, Home: -total, End: total }[
      event.key
    ];
    if (step !== undefined) moveTo(cursor + step);
    else if (cursorRow && (event.key === "Enter" || event.key === " ")) onOpen(cursorRow);
    else return;
    event.preventDefault();
  }

  return (
    <>
      <div
        ref={scroller}
        class="grid"
        role="grid"
        tabIndex={0}
        aria-label={label}
        aria-rowcount={total + 1}
        aria-activedescendant={cursorRow && `${id}-${cursor}`}
        style={{
          maxHeight: (visibleRows + 1) * ROW_HEIGHT,
          "--columns": gridTemplateColumns,
          "--row-height": `${ROW_HEIGHT}px`,
        }}
        onKeyDown={onKeyDown}
        onScroll={({ currentTarget }) => onNeedPage(pageStartAt(currentTarget.scrollTop))}
      >
        <div class="grid-row grid-head" role="row" aria-rowindex={1}>
          {columns.map((column) => (
            <ColumnHeader column={column} sort={sort} onSort={onSort} />
          ))}
        </div>
        <div
          class="grid-body"
          role="rowgroup"
          style={{ height: total * ROW_HEIGHT, paddingTop: Math.min(page.start, total) * ROW_HEIGHT }}
        >
          {page.rows.slice(0, Math.max(0, total - page.start)).map((row, k) => (
            <div
              key={page.start + k}
              id={`${id}-${page.start + k}`}
              class={page.start + k === cursor ? "grid-row cursor" : "grid-row"}
              role="row"
              aria-rowindex={page.start + k + 2}
              aria-selected={isSelected?.(row)}
              onClick={() => (setCursor(page.start + k), onOpen(row))}
            >
              <Cells columns={columns} row={row} />
            </div>
          ))}
        </div>
      </div>
      {page.total === 0 && <p class="muted small">No name matches the filter.</p>}
      {page.total > total && (
        <p class="muted small">
          These are the first {formatCount(total)} of {formatCount(page.total)} rows. Filter or export to reach the
          rest.
        </p>
      )}
    </>
  );
}

function pageStartAt(scrollTop: number): number {
  return Math.max(0, Math.floor(scrollTop / ROW_HEIGHT / PAGE_STEP) - 1) * PAGE_STEP;
}

function Cells<Row>({ columns, row }: { columns: Column<Row>[]; row: Row }): JSX.Element {
  return (
    <>
      {columns.map(({ numeric, cell }) => (
        <div role="gridcell" class={numeric ? "numeric" : ""}>
          {cell(row)}
        </div>
      ))}
    </>
  );
}

function ColumnHeader<Row>(
  props: { column: Column<Row> } & Pick<VirtualTableProps<Row>, "sort" | "onSort">,
): JSX.Element {
  const { title, numeric, sort } = props.column;
  const direction = sort?.key === props.sort ? sort.direction : undefined;
  return (
    <div role="columnheader" class={numeric ? "numeric" : ""} aria-sort={direction}>
      {sort ? (
        <button title={`Sort: ${sort.meaning}`} onClick={() => props.onSort(sort.key)}>
          {title}
          {direction && <Icon name={direction === "ascending" ? "arrow-small-up" : "arrow-small-down"} />}
        </button>
      ) : (
        title
      )}
    </div>
  );
}
