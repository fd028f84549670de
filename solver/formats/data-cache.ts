import type { Arena } from "../linalg/heap";
import { DataError, type LoadedData } from "../model/data-source";
import { bytesOfTable, type TableContent } from "./columns/table-content";

/** A bad file is remembered too, since its fault may lie at the end of 200 MB. */
export type LoadOutcome = Reading | DataError;

export interface Reading {
  content: LoadedData["matrix"] | TableContent;
  warnings: LoadedData["warnings"];
}

const MOST_ENTRIES = 1000;

function bytesOf(outcome: LoadOutcome): number {
  if (outcome instanceof DataError) return 0;
  const { content: matrix } = outcome;
  if ("columns" in matrix) return bytesOfTable(matrix);
  return (
    matrix.values.byteLength +
    (matrix.kind === "sparse" ? matrix.rowIndex.byteLength + matrix.columnStart.byteLength : 0)
  );
}

/** Lets readings of a model share what its `load` and `table` calls gave. */
export class DataCache {
  /** Least recently used first. */
  private readonly recent = new Map<string, { version: string; outcome: LoadOutcome }>();
  private readonly byArena = new WeakMap<Arena, Map<string, LoadOutcome>>();
  private bytes = 0;
  private isFrozen = false;

  constructor(private readonly mostBytes = 2 ** 30) {}

  /** One that keeps each file as it first found it. */
  static frozen(): DataCache {
    const cache = new DataCache();
    cache.isFrozen = true;
    return cache;
  }

  /** Reads again once the file's version has changed, or the entry has made way for newer ones. */
  untilChanged(key: string, version: string, read: () => LoadOutcome): LoadOutcome {
    const known = this.recent.get(key);
    if (this.isFrozen) {
      const entry = known ?? { version, outcome: read() };
      this.recent.set(key, entry);
      return entry.outcome;
    }
    this.forget(key);
    const outcome = known?.version === version ? known.outcome : read();
    this.bytes += bytesOf(outcome);
    for (const oldest of this.recent.keys()) {
      if (this.bytes <= this.mostBytes && this.recent.size < MOST_ENTRIES) break;
      this.forget(oldest);
    }
    this.recent.set(key, { version, outcome });
    return outcome;
  }

  /**
   * Data in an arena cannot be freed early, and a sweep must see the same arrays from start to end, so these entries
   * ignore changes to the file. Do not use the arena again with this cache after disposing of it.
   */
  whileArenaLasts(key: string, arena: Arena, read: () => LoadOutcome): LoadOutcome {
    const entries = this.byArena.get(arena) ?? new Map<string, LoadOutcome>();
    this.byArena.set(arena, entries);
    const outcome = entries.get(key) ?? read();
    entries.set(key, outcome);
    return outcome;
  }

  private forget(key: string): void {
    const entry = this.recent.get(key);
    if (entry) this.bytes -= bytesOf(entry.outcome);
    this.recent.delete(key);
  }
}
