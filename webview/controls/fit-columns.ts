/** What a column asks for, in pixels. */
export interface Demand {
  /** Enough for its title and its longest cell. */
  width: number;
  /** No cell has anything to say. */
  isEmpty?: boolean;
  /** In a narrow table, the column with the least is left out first. One without is never left out. */
  importance?: number;
}

/** Other columns are left out before a name is cut shorter than this. */
const READABLE_NAME = 150;

/** The indices of the columns to show. The first column holds the names, and takes the room that the others leave. */
export function fitColumns(demands: readonly Demand[], room: number): number[] {
  const kept = demands.flatMap(({ isEmpty }, k) => (isEmpty ? [] : k));
  const needed = (): number =>
    kept.reduce((total, k) => total + (k === 0 ? Math.min(demands[0].width, READABLE_NAME) : demands[k].width), 0);
  const dispensable = kept
    .flatMap((k) => (demands[k].importance === undefined ? [] : { k, importance: demands[k].importance }))
    .sort((a, b) => a.importance - b.importance);
  for (const { k } of dispensable) if (needed() > room) kept.splice(kept.indexOf(k), 1);
  return kept;
}
