import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Section } from "../controls/layout";
import { TextField } from "../controls/toolkit";
import { VirtualTable, type Column } from "../controls/virtual-table";
import { LONGEST_FILTER, type Page, type PageRequest, type SortKey } from "../messages";

interface PagedTableProps<Row> {
  title: string;
  columns: Column<Row>[];
  visibleRows: number;
  firstSort: SortKey;
  /** A hook that fetches the page. */
  usePage: (request: PageRequest) => Page<Row> | undefined;
  onOpen: (row: Row) => void;
  isSelected?: (row: Row) => boolean;
}

/** A table whose rows stay with the host, which sorts and filters them and hands over a page at a time. */
export function PagedTable<Row>({ title, firstSort, usePage, ...table }: PagedTableProps<Row>): JSX.Element | null {
  const [filter, setFilter] = useState("");
  const [sort, setSort] = useState(firstSort);
  const [start, setStart] = useState(0);
  const page = usePage({ start, sort, filter });
  if (!page) return null;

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
      <VirtualTable {...table} label={title} page={page} sort={sort} onSort={setSort} onNeedPage={setStart} />
    </Section>
  );
}
