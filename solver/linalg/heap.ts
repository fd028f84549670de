import { HEAP_START } from "./instance";
import { MAXIMUM_PAGES, memory, ownKernels, PAGE_BYTES } from "./runtime";

const ALIGNMENT = 64;
const CAPACITY = MAXIMUM_PAGES * PAGE_BYTES;
/** Small arrays are cut from chunks of this size, so that 10,000 blocks are not 10,000 entries of the free list. */
const CHUNK_BYTES = 1 << 16;

interface Span {
  start: number;
  end: number;
}

export class OutOfMemoryError extends Error {
  constructor(readonly bytes: number) {
    super(
      `The model needs more than the solver's 4 GiB of memory (a request for ${Math.ceil(bytes / 2 ** 20)} MiB failed).`,
    );
  }
}

/** Sorted by address, never adjacent. The last one ends at the capacity. */
const freeSpans: Span[] = [{ start: HEAP_START, end: CAPACITY }];
/** Memory above this address was never handed out, so it is still zero and need not be touched. */
let highWater = HEAP_START;
/** Each growth makes a new buffer object over the same memory. */
const buffers = new WeakSet<ArrayBufferLike>();

/** Asking the memory for it is a call out of JavaScript. */
let latestBuffer: SharedArrayBuffer | undefined;

function currentBuffer(): SharedArrayBuffer {
  if (!latestBuffer) buffers.add((latestBuffer = memory().buffer));
  return latestBuffer;
}

function growTo(end: number, bytes: number): void {
  const size = currentBuffer().byteLength;
  if (end <= size) return;
  latestBuffer = undefined;
  try {
    memory().grow(Math.ceil((Math.min(CAPACITY, Math.max(end, 2 * size)) - size) / PAGE_BYTES));
  } catch {
    throw new OutOfMemoryError(bytes);
  }
}

function reserve(bytes: number): Span {
  const size = Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
  const index = freeSpans.findIndex((span) => span.end - span.start >= size);
  if (index < 0) throw new OutOfMemoryError(bytes);
  const { start } = freeSpans[index];
  const end = start + size;
  growTo(end, bytes);
  if (end === freeSpans[index].end) freeSpans.splice(index, 1);
  else freeSpans[index].start = end;
  if (start < highWater) ownKernels().fillWith((Math.min(end, highWater) - start) / 8, 0, start);
  highWater = Math.max(highWater, end);
  return { start, end };
}

function release({ start, end }: Span): void {
  const following = freeSpans.findIndex((span) => span.start >= end);
  let index = following < 0 ? freeSpans.length : following;
  if (freeSpans[index]?.start === end) end = freeSpans.splice(index, 1)[0].end;
  if (freeSpans[index - 1]?.end === start) start = freeSpans.splice(--index, 1)[0].start;
  freeSpans.splice(index, 0, { start, end });
}

export function freeBytes(): number {
  return freeSpans.reduce((total, span) => total + span.end - span.start, 0);
}

export function usedBytes(): number {
  return CAPACITY - HEAP_START - freeBytes();
}

export function isResident(array: Float64Array | Int32Array | Uint8Array): boolean {
  const { buffer } = array;
  return buffer === latestBuffer || buffers.has(buffer);
}

/** The address to hand to a kernel. An array from outside the heap would silently alias other data, so it is refused. */
export function address(array: Float64Array | Int32Array): number {
  if (!isResident(array)) throw new Error("A kernel was given an array that is not in WebAssembly memory.");
  return array.byteOffset;
}

function adoptInto<Values extends Float64Array | Int32Array>(
  copies: WeakMap<Values, Values>,
  values: Values,
  allocate: () => Values,
): Values {
  if (isResident(values)) return values;
  let copy = copies.get(values);
  if (!copy) {
    copy = allocate();
    copy.set(values);
    copies.set(values, copy);
  }
  return copy;
}

/**
 * Owns zeroed arrays in WebAssembly memory. They are ordinary typed arrays to TypeScript and addresses to the
 * kernels, and none may be used after `dispose`.
 */
export class Arena {
  private readonly spans: Span[] = [];
  private chunk: Span = { start: 0, end: 0 };
  private adoptedValues: WeakMap<Float64Array, Float64Array> | undefined;
  private adoptedIndices: WeakMap<Int32Array, Int32Array> | undefined;

  vector(length: number): Float64Array {
    const start = this.take(length, 8);
    return new Float64Array(currentBuffer(), start, length);
  }

  indices(length: number): Int32Array {
    const start = this.take(length, 4);
    return new Int32Array(currentBuffer(), start, length);
  }

  flags(length: number): Uint8Array {
    const start = this.take(length, 1);
    return new Uint8Array(currentBuffer(), start, length);
  }

  copy(values: ArrayLike<number>): Float64Array {
    const copy = this.vector(values.length);
    copy.set(values);
    return copy;
  }

  /** The array itself if the kernels can reach it, else this arena's one copy of it. Neither may change afterwards. */
  adopt(values: Float64Array): Float64Array {
    return adoptInto((this.adoptedValues ??= new WeakMap()), values, () => this.vector(values.length));
  }

  adoptIndices(values: Int32Array): Int32Array {
    return adoptInto((this.adoptedIndices ??= new WeakMap()), values, () => this.indices(values.length));
  }

  dispose(): void {
    for (const span of this.spans.splice(0)) release(span);
    this.chunk = { start: 0, end: 0 };
    this.adoptedValues = this.adoptedIndices = undefined;
  }

  private take(length: number, entryBytes: number): number {
    if (!Number.isInteger(length) || length < 0) throw new Error(`An array cannot have a length of ${length}.`);
    const bytes = length * entryBytes;
    if (bytes > CHUNK_BYTES / 4) return this.own(bytes).start;
    const size = Math.ceil(bytes / 16) * 16;
    if (this.chunk.end - this.chunk.start < size) this.chunk = { ...this.own(CHUNK_BYTES) };
    this.chunk.start += size;
    return this.chunk.start - size;
  }

  private own(bytes: number): Span {
    const span = reserve(bytes);
    this.spans.push(span);
    return span;
  }
}

/** Runs `work` with an arena that is freed afterwards, whatever happens. */
export function withArena<Result>(work: (arena: Arena) => Result): Result {
  const arena = new Arena();
  try {
    return work(arena);
  } finally {
    arena.dispose();
  }
}
