import { multiply } from "../linalg/dense";
import { type Arena, withArena } from "../linalg/heap";
import type { Workspace } from "../model/algebra/workspace";
import { LIMITS } from "../model/limits";
import { dense, type DenseMatrix, type Matrix } from "../model/matrix";
import { Fault } from "./finding";
import type { Span } from "./syntax/tree";
import { formatNumber } from "./wording";

/** Shorter arrays stay with the garbage collector, since most are temporary and an arena frees nothing until its end. */
const RESIDENT_LENGTH = 4096;
/** How many of a dense kernel's multiply-adds take as long as one in a plain loop. */
const PLAIN_LOOP_COST = 10;
/** The objects behind one variable, constraint, term or summand, apart from their numbers. */
const RECORD_BYTES = 700;

export function limitFault(what: string, limit: number, advice = "", span?: Span): Fault {
  return new Fault("limit-exceeded", `${what}, and the limit is ${formatNumber(limit)}. ${advice}`.trimEnd(), { span });
}

/** Hands out the memory and work of reading one model, and refuses what would pass a limit before it is spent. */
export class Budget implements Workspace {
  /** Everything handed out so far, temporary or not. */
  bytes = 0;
  /** A total has run out, so whatever follows would fail for no fault of its own. */
  isExhausted = false;
  private arithmetic = 0;
  private evaluations = 0;
  private readonly filledArrays = new Map<string, Float64Array>();

  constructor(
    private readonly arena?: Arena,
    readonly transposes = new WeakMap<Matrix, Matrix>(),
  ) {}

  vector(length: number): Float64Array {
    return this.dense(length, 1).values;
  }

  /** Shared by all who ask for the same, so read-only. */
  filled(length: number, value: number): Float64Array {
    if (length === 1 && value !== 0 && Number.isFinite(value)) return Float64Array.of(value);
    const key = `${length} ${value}`;
    let array = this.filledArrays.get(key);
    if (!array)
      this.filledArrays.set(key, (array = value === 0 ? this.vector(length) : this.vector(length).fill(value)));
    return array;
  }

  indices(length: number): Int32Array {
    this.reserveEntries(length, 4 * length);
    return new Int32Array(length);
  }

  dense(rows: number, cols: number): DenseMatrix {
    const length = rows * cols;
    this.reserveEntries(length, 8 * length);
    return dense(rows, cols, this.arena && length >= RESIDENT_LENGTH ? this.arena.vector(length) : undefined);
  }

  reserveSparse(entries: number, cols: number): void {
    // A builder holds 16 bytes an entry while the finished matrix takes its 12.
    this.reserveEntries(Math.max(entries, cols), 28 * entries + 4 * cols);
  }

  reserveRecords(count: number): void {
    this.reserveBytes(count * RECORD_BYTES);
  }

  reserveBytes(bytes: number): void {
    if (this.bytes + bytes > LIMITS.modelMemoryBytes) {
      const advice = "Use sparse data, or one vector expression in place of a long family or sum.";
      const mebibytes = formatNumber(Math.ceil((this.bytes + bytes) / 2 ** 20));
      this.refuse(
        limitFault(`Reading this far would take ${mebibytes} MiB of memory`, LIMITS.modelMemoryBytes / 2 ** 20, advice),
      );
    }
    this.bytes += bytes;
  }

  spend(operations: number): void {
    this.spendInKernel(PLAIN_LOOP_COST * operations);
  }

  spendInKernel(operations: number): void {
    this.arithmetic += operations;
    if (this.arithmetic <= LIMITS.arithmetic) return;
    const what = `Reading this far would take ${formatNumber(this.arithmetic)} arithmetic operations`;
    this.refuse(limitFault(what, LIMITS.arithmetic, "Compute the result elsewhere and load it."));
  }

  /** Refuses now if so many more evaluations would not fit. */
  expectEvaluations(count: number): void {
    if (this.evaluations + count <= LIMITS.evaluations) return;
    const what = `The sums and families up to here would evaluate at least ${formatNumber(this.evaluations + count)} expressions`;
    this.refuse(limitFault(what, LIMITS.evaluations, "Write them with vectors and matrices instead."));
  }

  countEvaluation(): void {
    this.expectEvaluations(1);
    this.evaluations++;
  }

  multiplyDense(a: DenseMatrix, b: DenseMatrix, transposeA = false, transposeB = false): DenseMatrix {
    const [rows, cols] = [transposeA ? a.cols : a.rows, transposeB ? b.rows : b.cols];
    this.spendInKernel(a.values.length * cols);
    const result = this.dense(rows, cols);
    withArena((scratch) => {
      const resident = (matrix: DenseMatrix): DenseMatrix => ({ ...matrix, values: scratch.adopt(matrix.values) });
      const [left, out] = [resident(a), resident(result)];
      multiply(left, a === b ? left : resident(b), out, { transposeA, transposeB });
      if (out.values !== result.values) result.values.set(out.values);
    });
    return result;
  }

  private reserveEntries(entries: number, bytes: number): void {
    if (entries > LIMITS.matrixEntries) {
      throw limitFault(`This would store ${formatNumber(entries)} entries in one matrix`, LIMITS.matrixEntries);
    }
    this.reserveBytes(bytes);
  }

  private refuse(fault: Fault): never {
    this.isExhausted = true;
    throw fault;
  }
}
