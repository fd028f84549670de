import { address, type Arena, withArena } from "../heap";
import { kernels } from "../runtime";
import type { Elimination } from "./elimination";

/** Wider runs of columns are cut, so that a packed panel stays in the cache. */
export const MAXIMUM_WIDTH = 96;

/**
 * The factor as runs of columns with one pattern. Each is stored as a dense column-major panel whose rows, which rise,
 * are the run's own columns and then those below. Where the factor is very sparse, every run is one column.
 */
export interface Supernodes {
  count: number;
  /** Of these three, `count + 1` entries are used. */
  firstColumn: Int32Array;
  rowStart: Int32Array;
  valueStart: Int32Array;
  supernodeOf: Int32Array;
}

export function findSupernodes({ parent, counts }: Elimination, arena: Arena): Supernodes {
  const size = parent.length;
  const [firstColumn, rowStart, valueStart, supernodeOf] = [0, 1, 2, 3].map(() => arena.indices(size + 1));
  const count = withArena((scratch) =>
    kernels().partitionColumns(
      size,
      address(scratch.adoptIndices(parent)),
      address(scratch.adoptIndices(counts)),
      MAXIMUM_WIDTH,
      address(firstColumn),
      address(rowStart),
      address(valueStart),
      address(supernodeOf),
    ),
  );
  return { count, firstColumn, rowStart, valueStart, supernodeOf };
}
