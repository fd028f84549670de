import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Column } from "../controls/columns";
import { Section } from "../controls/layout";
import { useReveal } from "../controls/source-link";
import { TextField } from "../controls/toolkit";
import { VirtualTable } from "../controls/virtual-table";
import { useChoice } from "../host";
import { LONGEST_FILTER, type Located, type Page, type PageRequest, type SortKey } from "../messages";

interface PagedTableProps<Row> {
  title: string;
  /** What the rows belong to. Each subject has a filter of its own. */
  subject?: string;
  columns: Column<Row>[];
  visibleRows: number;
  firstSort: SortKey;
  /** A hook that fetches the page. */
  usePage: (request: PageRequest) => Page<Row> | undefined;
  onChoose?: (row: Row) => void;
  isSelected?: (row: Row) => boolean;
}

/** The host sorts and filters the rows, and hands over a page at a time. Opening a row reveals its line. */
export function PagedTable<Row extends Located>({
  title,
  subject = "",
  firstSort,
  usePage,
  onChoose,
  ...table
}: PagedTableProps<Row>): JSX.Element | null {
  const [filter, setFilter] = useChoice(`${title} filter ${subject}`, "");
  const [sort, setSort] = useChoice(`${title} sort`, firstSort);
  const [start, setStart] = useState(0);
  const page = usePage({ start, sort, filter });
  const reveal = useReveal();
  if (!page) return null;

  function open(row: Row): void {
    onChoose?.(row);
    reveal(row.range);
  }

  const tools = (filter !== "" || page.total > table.visibleRows) && (
    <TextField
      label={`Filter ${title}`}
      icon="filter"
      placeholder="Filter by name"
      maxLength={LONGEST_FILTER}
      value={filter}
      onChange={setFilter}
    />
  );
  return (
    <Section title={title} tools={tools}>
      <VirtualTable
        {...table}
        label={title}
        page={page}
        sort={sort}
        onSort={setSort}
        onNeedPage={setStart}
        onOpen={open}
      />
    </Section>
  );
}
