import { PAGE_ROWS, type Page, type PageRequest, type SortKey } from "../../../webview/messages";
import { risingOrder } from "./order";

/** Rows that are made only when asked for. */
export interface RowSource<Row> {
  count: number;
  name(index: number): string;
  row(index: number): Row;
  /** A number for each row, by which they rise; nothing to leave them in the model's order. */
  sortKeys(sort: SortKey): Float64Array | undefined;
}

/** Serves pages of sorted, filtered rows. It keeps the latest order, so scrolling costs only the rows of a page. */
export class Table<Row> {
  private sorted?: { sort: SortKey; order: Uint32Array };
  private filtered?: { sort: SortKey; filter: string; order: Uint32Array };

  constructor(private readonly source: RowSource<Row>) {}

  page({ start, sort, filter }: PageRequest): Page<Row> {
    const order = this.filteredOrder(sort, fold(filter));
    const rows = Array.from(order.subarray(start, start + PAGE_ROWS), (index) => this.source.row(index));
    return { start, total: order.length, rows };
  }

  private filteredOrder(sort: SortKey, filter: string): Uint32Array {
    const sorted = this.sortedOrder(sort);
    if (filter === "") return sorted;
    if (this.filtered?.sort !== sort || this.filtered.filter !== filter) {
      const order = sorted.filter((index) => fold(this.source.name(index)).includes(filter));
      this.filtered = { sort, filter, order };
    }
    return this.filtered.order;
  }

  private sortedOrder(sort: SortKey): Uint32Array {
    if (this.sorted?.sort !== sort) {
      const keys = this.source.sortKeys(sort);
      this.sorted = { sort, order: keys ? risingOrder(keys) : new Uint32Array(this.source.count).map((_, k) => k) };
    }
    return this.sorted.order;
  }
}

/** The filter minds neither case nor spaces, so that `[7,7]` finds `[7, 7]`. */
function fold(text: string): string {
  return text.replace(/\s/g, "").toLowerCase();
}

/** JSON has no infinity and no NaN. */
export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}
