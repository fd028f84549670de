import type { SparseMatrix } from "../../model/matrix";
import { address, type Arena, freeBytes, isResident, OutOfMemoryError, withArena } from "../heap";
import { gatherEntries } from "../indexed";
import { kernels } from "../runtime";
import { type Elimination, planElimination } from "./elimination";
import { findSupernodes, MAXIMUM_WIDTH } from "./supernodes";

/** The work between two looks at `shouldStop`. Each new call also picks up the kernel's optimised code once it is ready. */
const FLOPS_PER_SLICE = 1e7;
const BYTES_PER_ENTRY = 12;

export interface FactorReport {
  /** False if `shouldStop` cut it short; `solve` may then not be used. */
  complete: boolean;
  /** Pivots that had the wrong sign, or were lost in rounding, and were replaced. With any, `solve` is approximate. */
  regularised: number;
}

/** Whether a factor would leave at least half of the free memory to others. */
export function factorFits({ entries }: Elimination): boolean {
  return 2 * BYTES_PER_ENTRY * entries <= freeBytes();
}

/**
 * K = P'LDL'P for a quasi-definite K: one that is positive definite on the indices of sign +1 and negative definite on
 * those of sign −1. Such a matrix has this factorisation in every order, so the order is chosen once, for sparsity.
 */
export class SparseLdl {
  /** As in `Elimination`. */
  readonly entries: number;
  readonly flops: number;
  private readonly supernodeCount: number;
  /** The kernels' `Factor` record, in solver/kernels/ldl/factor.ts. */
  private readonly record: number;
  private readonly storedEntries: number;
  private staged: Float64Array | undefined;

  /** Takes only the pattern of `upper`, the upper triangle. Pass `elimination` if it was made to learn the cost. */
  constructor(
    upper: SparseMatrix,
    signs: ArrayLike<number>,
    private readonly arena: Arena,
    elimination = planElimination(upper),
  ) {
    const size = upper.cols;
    const { order, entries, flops } = elimination;
    if (8 * entries > freeBytes()) throw new OutOfMemoryError(8 * entries);
    const { count, firstColumn, rowStart, valueStart, supernodeOf } = findSupernodes(elimination, arena);
    const pivots = arena.adoptIndices(order);
    const pivotSigns = arena.vector(size);
    const width = Math.min(MAXIMUM_WIDTH, size);
    this.storedEntries = upper.columnStart[size];
    const arrays = [
      pivots,
      /* placeOfEntry */ arena.indices(this.storedEntries),
      firstColumn,
      rowStart,
      valueStart,
      /* rows */ arena.indices(rowStart[count]),
      supernodeOf,
      pivotSigns,
      /* values */ arena.vector(valueStart[count]),
      /* inversePivots */ arena.vector(size),
      /* permuted */ arena.vector(size),
      /* waiting, nextWaiting, rowsUsed */ ...[0, 1, 2].map(() => arena.indices(count)),
      /* placeOfRow */ arena.indices(size),
      /* targetRows */ arena.indices(size),
      /* gathered */ arena.vector(size),
      /* packedRows */ arena.vector(4 * width),
      /* packedColumns */ arena.vector((width + 4) * width),
      /* tile */ arena.vector(16),
      /* batch */ arena.vector(kernels().ldlBatchLength(size)),
      /* placeOfProduct */ arena.indices(kernels().countProducts(count, address(firstColumn), address(rowStart))),
    ];
    const fields = Int32Array.of(size, count, this.storedEntries, 0, ...arrays.map(address), 0);
    this.record = address(arena.adoptIndices(fields));
    withArena((scratch) => {
      const at = (indices: Int32Array): number => address(scratch.adoptIndices(indices));
      const { graph, parent, position } = elimination;
      gatherEntries(scratch.copy(signs), pivots, pivotSigns);
      kernels().writeFactorRows(this.record, at(graph.start), at(graph.neighbours), at(position), at(parent));
      kernels().locateEntries(this.record, at(upper.columnStart), at(upper.rowIndex), at(position));
    });
    kernels().locateProducts(this.record);
    this.supernodeCount = count;
    this.entries = entries;
    this.flops = flops;
  }

  /** `values` are those of the upper triangle, in the pattern's order, and may lie anywhere. */
  factor(values: Float64Array, shouldStop?: () => unknown): FactorReport {
    const { ldlLoad, ldlFactorSome, ldlRegularised } = kernels();
    ldlLoad(this.record, address(isResident(values) ? values : this.stage(values)));
    let done = 0;
    do done = ldlFactorSome(this.record, done, FLOPS_PER_SLICE);
    while (done < this.supernodeCount && !shouldStop?.());
    return { complete: done === this.supernodeCount, regularised: ldlRegularised(this.record) };
  }

  /** Overwrites a resident right-hand side with the solution. */
  solve(rhs: Float64Array): void {
    kernels().ldlSolve(this.record, address(rhs));
  }

  private stage(values: Float64Array): Float64Array {
    this.staged ??= this.arena.vector(this.storedEntries);
    this.staged.set(values.subarray(0, this.storedEntries));
    return this.staged;
  }
}
