import type { JSX } from "preact";
import { useEffect, useId, useRef, useState } from "preact/hooks";
import { formatCount } from "../format";
import { MOST_TABLE_ROWS, PAGE_ROWS, type Page, type SortKey } from "../messages";
import { useFittedColumns, type Column } from "./columns";
import { Icon } from "./icon";

const ROW_HEIGHT = 24;
/** Pages start at multiples of this and a step early, so the rows in view have arrived before they are needed. */
const PAGE_STEP = PAGE_ROWS / 4;

interface TableProps<Row> {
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
export function VirtualTable<Row>(table: TableProps<Row>): JSX.Element {
  const { label, page, visibleRows, sort, onNeedPage, onOpen } = table;
  const grid = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState(0);
  const cursorId = useId();
  const { shown: columns, template } = useFittedColumns(grid, table.columns, page.rows, sort);
  const total = Math.min(page.total, MOST_TABLE_ROWS);
  const cursorRow = cursor >= page.start ? page.rows.at(cursor - page.start) : undefined;

  function moveTo(wanted: number): void {
    const row = Math.max(0, Math.min(total - 1, wanted));
    setCursor(row);
    if (grid.current) scrollToRow(grid.current, row);
  }
  useEffect(() => moveTo(0), [sort, page.total]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target !== grid.current) return;
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -visibleRows, PageDown: visibleRows, Home: -total, End: total };
    const step = steps[event.key as keyof typeof steps] as number | undefined;
    if (step !== undefined) moveTo(cursor + step);
    else if (cursorRow && (event.key === "Enter" || event.key === " ")) onOpen(cursorRow);
    else return;
    event.preventDefault();
  }

  const style = {
    maxHeight: `${(visibleRows + 1) * ROW_HEIGHT}px`,
    "--row-height": `${ROW_HEIGHT}px`,
    "--columns": template,
  };
  return (
    <>
      <div
        ref={grid}
        class="grid"
        role="grid"
        tabIndex={0}
        aria-label={label}
        aria-rowcount={total + 1}
        aria-activedescendant={cursorRow && cursorId}
        style={style}
        onKeyDown={onKeyDown}
        onScroll={({ currentTarget }) => onNeedPage(pageStartAt(currentTarget.scrollTop))}
      >
        <Head {...table} columns={columns} />
        <Body {...table} columns={columns} total={total} cursor={cursor} cursorId={cursorId} onCursor={setCursor} />
      </div>
      {page.total === 0 && <p class="caption">No name matches the filter.</p>}
      {page.total > total && (
        <p class="caption">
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

/** Scrolls no further than it must. The header covers one row's height. */
function scrollToRow(grid: HTMLElement, row: number): void {
  grid.scrollTop = Math.min(row * ROW_HEIGHT, Math.max(grid.scrollTop, (row + 2) * ROW_HEIGHT - grid.clientHeight));
}

function Head<Row>({ columns, sort: sortedBy, onSort }: TableProps<Row>): JSX.Element {
  return (
    <div class="grid-row grid-head" role="row" aria-rowindex={1}>
      {columns.map(({ title, numeric, sort }) => {
        const direction = sort?.key === sortedBy ? sort.direction : undefined;
        const arrow = direction && <Icon name={direction === "ascending" ? "arrow-small-up" : "arrow-small-down"} />;
        return (
          <div role="columnheader" class={numeric ? "numeric" : ""} aria-sort={direction}>
            {sort ? (
              <button title={`Sort: ${sort.meaning}`} onClick={() => onSort(sort.key)}>
                {title}
                {arrow}
              </button>
            ) : (
              title
            )}
          </div>
        );
      })}
    </div>
  );
}

interface BodyProps<Row> extends TableProps<Row> {
  total: number;
  cursor: number;
  cursorId: string;
  onCursor: (row: number) => void;
}

function Body<Row>({
  columns,
  page,
  total,
  cursor,
  cursorId,
  onCursor,
  onOpen,
  isSelected,
}: BodyProps<Row>): JSX.Element {
  const start = Math.min(page.start, total);
  const style = { height: `${total * ROW_HEIGHT}px`, paddingTop: `${start * ROW_HEIGHT}px` };
  return (
    <div class="grid-body" role="rowgroup" style={style}>
      {page.rows.slice(0, total - start).map((row, k) => (
        <div
          key={start + k}
          id={start + k === cursor ? cursorId : undefined}
          class={start + k === cursor ? "grid-row cursor" : "grid-row"}
          role="row"
          aria-rowindex={start + k + 2}
          aria-selected={isSelected?.(row)}
          onClick={() => {
            onCursor(start + k);
            onOpen(row);
          }}
        >
          {columns.map(({ numeric, text, cell }) => (
            <div role="gridcell" class={numeric ? "numeric" : ""}>
              {cell ? cell(row, text(row)) : text(row)}
            </div>
          ))}
        </div>
      ))}
    </div>
  );
}
