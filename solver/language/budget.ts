import { copyRows, scaleRows } from "../linalg/bulk";
import { addGram, addOuterGram, multiply } from "../linalg/dense";
import { type Arena, withArena } from "../linalg/heap";
import type { ScaledMap } from "../model/algebra/add-blocks";
import type { Workspace } from "../model/algebra/workspace";
import { pollCancellation } from "../model/cancellation";
import { LIMITS } from "../model/limits";
import { dense, type DenseMatrix, type Matrix } from "../model/matrix";
import { Fault } from "./finding";
import { LastResults } from "./last-results";
import type { Span } from "./syntax/tree";
import { formatCount } from "./wording";

/** Shorter arrays stay with the garbage collector, since most are temporary and an arena frees nothing until its end. */
const RESIDENT_LENGTH = 4096;
/** So many arrays come only from a long loop. After them, only far longer ones go in the arena. */
const MANY_ARRAYS = 256;
/** How many of a dense kernel's multiply-adds take as long as one in a plain loop. */
const PLAIN_LOOP_COST = 20;
/**
 * The objects behind one variable, constraint or term, and behind one summand. Both are charged double, since Node's
 * own heap is smaller than the memory limit and overrunning it cannot be caught.
 */
const RECORD_BYTES = 1400;
const PART_BYTES = 500;
/** A loop is refused early only if its first steps project this many times what is left, since later ones may be lighter. */
const PROJECTION_MARGIN = 4;
/** From here on, steps that have all cost the same are taken to go on so, with no margin. */
const STEADY_STEPS = 8;
/** Whether the run is cancelled is asked after this many evaluations, and before any step of this many operations. */
const POLL_EVALUATIONS = 4096;
const POLL_OPERATIONS = 1_000_000;
const MEBIBYTE = 2 ** 20;

interface Costs {
  bytes: number;
  arithmetic: number;
  evaluations: number;
}

function mapCosts(amountOf: (cost: keyof Costs) => number): Costs {
  return { bytes: amountOf("bytes"), arithmetic: amountOf("arithmetic"), evaluations: amountOf("evaluations") };
}

/** The P of a quadratic form, as sign · matrix. */
export interface QuadraticForm {
  /** Exactly symmetric, and positive semidefinite unless the sign is 0, which stands for an indefinite P itself. */
  matrix: Matrix;
  sign: 1 | -1 | 0;
  /** If P was saved with too few digits: the greatest share by which its diagonal was raised. */
  raise?: number;
  /** A pair of entries of P that differ by more than rounding, counted from 1. */
  asymmetry?: [row: number, column: number];
}

/** What has been worked out from a matrix. It may lie in the arena, so it must not outlive that. */
export class DerivedMatrices {
  readonly transposes = new WeakMap<Matrix, Matrix>();
  readonly quadraticForms = new WeakMap<Matrix, QuadraticForm>();
  /** Sums of blocks, by what their first block is made of. */
  readonly sums: LastResults<object, ScaledMap> | undefined;

  constructor(isReadAgain = false) {
    if (isReadAgain) this.sums = new LastResults();
  }
}

export function limitFault(what: string, limit: number, advice = "", span?: Span): Fault {
  return new Fault("limit-exceeded", `${what}, and the limit is ${formatCount(limit)}. ${advice}`.trimEnd(), { span });
}

function excess({ bytes, arithmetic, evaluations }: Costs): Fault | undefined {
  const takes = (amount: number, unit: string): string =>
    `Reading the model would take ${formatCount(Math.ceil(amount))} ${unit} or more`;
  if (bytes > LIMITS.modelMemoryBytes) {
    const advice = "Use sparse data, or one vector expression in place of a long family or sum.";
    return limitFault(takes(bytes / MEBIBYTE, "MiB of memory"), LIMITS.modelMemoryBytes / MEBIBYTE, advice);
  }
  if (arithmetic > LIMITS.arithmetic) {
    return limitFault(
      takes(arithmetic, "arithmetic operations"),
      LIMITS.arithmetic,
      "Compute this elsewhere and load it.",
    );
  }
  if (evaluations <= LIMITS.evaluations) return undefined;
  return limitFault(
    takes(evaluations, "steps"),
    LIMITS.evaluations,
    "Write long sums and families with vectors and matrices.",
  );
}

/** Hands out the memory and work of reading one model, and refuses what would pass a limit before it is spent. */
export class Budget implements Workspace {
  /** Everything handed out so far, temporary or not. */
  bytes = 0;
  /** A total has run out, so whatever follows would fail for no fault of its own. */
  isExhausted = false;
  readonly transposes: WeakMap<Matrix, Matrix>;
  readonly copyRows = copyRows;
  readonly scaleRows = scaleRows;
  private residentArrays = 0;
  private arithmetic = 0;
  private evaluations = 0;
  /** By value, and then by length. */
  private readonly filledArrays = new Map<number, Map<number, Float64Array>>();

  constructor(
    private readonly arena?: Arena,
    readonly derived = new DerivedMatrices(),
  ) {
    this.transposes = derived.transposes;
  }

  vector(length: number): Float64Array {
    this.reserveEntries(length, 8 * length);
    const least = this.residentArrays < MANY_ARRAYS ? RESIDENT_LENGTH : MANY_ARRAYS * RESIDENT_LENGTH;
    if (!this.arena || length < least) return new Float64Array(length);
    this.residentArrays++;
    return this.arena.vector(length);
  }

  /** Shared by all who ask for the same, so read-only. */
  filled(length: number, value: number): Float64Array {
    const known = this.filledArrays.get(value)?.get(length);
    if (known) return known;
    const array = this.vector(length);
    if (value !== 0) array.fill(value);
    const isLikelyAgain = length > 1 || Math.abs(value) <= 1 || !Number.isFinite(value);
    if (isLikelyAgain) this.filledArrays.set(value, (this.filledArrays.get(value) ?? new Map()).set(length, array));
    return array;
  }

  indices(length: number): Int32Array {
    this.reserveEntries(length, 4 * length);
    return new Int32Array(length);
  }

  dense(rows: number, cols: number): DenseMatrix {
    return dense(rows, cols, this.vector(rows * cols));
  }

  lateDense(rows: number, cols: number): DenseMatrix {
    this.bytes += 8 * rows * cols;
    return dense(rows, cols, this.arena?.vector(rows * cols));
  }

  reserveSparse(entries: number, cols: number): void {
    // A builder holds 16 bytes an entry while the finished matrix takes its 12.
    this.reserveEntries(Math.max(entries, cols), 28 * entries + 4 * cols);
  }

  reserveRecord(): void {
    this.reserveBytes(RECORD_BYTES);
  }

  reserveParts(count: number): void {
    this.reserveBytes(count * PART_BYTES);
  }

  reserveBytes(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > LIMITS.modelMemoryBytes) this.foresee({});
  }

  spend(operations: number): void {
    this.spendInKernel(PLAIN_LOOP_COST * operations);
  }

  spendInKernel(operations: number): void {
    this.arithmetic += operations;
    if (this.arithmetic > LIMITS.arithmetic) this.foresee({});
    if (operations > POLL_OPERATIONS) pollCancellation();
  }

  countEvaluation(): void {
    if (++this.evaluations > LIMITS.evaluations) this.foresee({});
    if (this.evaluations % POLL_EVALUATIONS === 0) pollCancellation();
  }

  /** Refuses now if these further costs would not fit. */
  foresee({ bytes = 0, arithmetic = 0, evaluations = 0 }: Partial<Costs>): void {
    const fault = excess({
      bytes: this.bytes + bytes,
      arithmetic: this.arithmetic + arithmetic,
      evaluations: this.evaluations + evaluations,
    });
    if (!fault) return;
    this.isExhausted = true;
    throw fault;
  }

  /**
   * Gives a check to call before each step of a loop, which now and then projects the cost of the steps that are left.
   * The first step is not counted, since it alone evaluates what all steps share.
   */
  watchPace(steps: number): (step: number) => void {
    let last: (Costs & { step: number }) | undefined;
    let pace: Costs | undefined;
    return (step) => {
      this.countEvaluation();
      if (step === 0 || (step & (step - 1)) !== 0) return;
      const [before, now] = [last, { bytes: this.bytes, arithmetic: this.arithmetic, evaluations: this.evaluations }];
      last = { ...now, step };
      if (!before) return;
      const earlier = pace;
      const each = (pace = mapCosts((cost) => (now[cost] - before[cost]) / (step - before.step)));
      if (!earlier) return;
      const isSteady = (cost: keyof Costs): boolean => step >= STEADY_STEPS && each[cost] === earlier[cost];
      this.foresee(mapCosts((cost) => (each[cost] * (steps - step)) / (isSteady(cost) ? 1 : PROJECTION_MARGIN)));
    };
  }

  multiplyDense(a: DenseMatrix, b: DenseMatrix, transposeA = false, transposeB = false): DenseMatrix {
    const [rows, cols] = [transposeA ? a.cols : a.rows, transposeB ? b.rows : b.cols];
    this.spendInKernel(a.rows * a.cols * cols);
    const result = this.dense(rows, cols);
    withArena((scratch) => {
      const resident = (matrix: DenseMatrix): DenseMatrix =>
        dense(matrix.rows, matrix.cols, scratch.adopt(matrix.values));
      const [left, out] = [resident(a), resident(result)];
      if (a === b && transposeA !== transposeB) (transposeA ? addGram : addOuterGram)(1, left, out);
      else multiply(left, a === b ? left : resident(b), out, { transposeA, transposeB });
      if (out.values !== result.values) result.values.set(out.values);
    });
    return result;
  }

  private reserveEntries(entries: number, bytes: number): void {
    if (entries > LIMITS.matrixEntries) {
      throw limitFault(`This would store ${formatCount(entries)} entries in one matrix`, LIMITS.matrixEntries);
    }
    this.reserveBytes(bytes);
  }
}
