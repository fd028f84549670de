// Hands arrays from anywhere to a pass of solver/kernels/passes. Those outside the heap are copied in, and back if written.
import { Arena, isResident } from "./heap";
import { STAGING_BYTES, STAGING_START } from "./instance";
import { memory } from "./runtime";

type Staged = Float64Array | Int32Array | Uint8Array;

/** The area opens with a start and a length for each argument. */
const RECORD_BYTES = 256;
/** V8 keeps so short an array inside its object, and asking for its buffer would move it out. */
const SHORT_LENGTH = 16;

const overflow = new Arena();
const written: { array: Staged; copy: Staged; at: number }[] = [];
let area: { 8: Float64Array; 4: Int32Array; 1: Uint8Array } | undefined;
let records = 0;
let used = RECORD_BYTES;
let hasOverflowed = false;

function openArea(): NonNullable<typeof area> {
  const { buffer } = memory();
  return {
    8: new Float64Array(buffer, STAGING_START, STAGING_BYTES / 8),
    4: new Int32Array(buffer, STAGING_START, STAGING_BYTES / 4),
    1: new Uint8Array(buffer, STAGING_START, STAGING_BYTES),
  };
}

/** The argument that stands for the array in the next call. `endPass` must follow that call. */
export function stage(array: Staged, isWritten: boolean): number {
  const views = (area ??= openArea());
  const isInPlace = array.length > SHORT_LENGTH && isResident(array);
  const start = isInPlace ? array.byteOffset : copyIn(array, isWritten, views[array.BYTES_PER_ELEMENT as 8 | 4 | 1]);
  views[4][2 * records] = start;
  views[4][2 * records + 1] = array.length;
  return STAGING_START + 8 * records++;
}

function copyIn(array: Staged, isWritten: boolean, view: Staged): number {
  const words = Math.ceil(array.byteLength / 8);
  let [copy, at, start] = [view, used / array.BYTES_PER_ELEMENT, STAGING_START + used];
  if (used + 8 * words <= STAGING_BYTES) used += 8 * words;
  else {
    hasOverflowed = true;
    const { buffer, byteOffset } = overflow.vector(words);
    const Kind = view.constructor as new (buffer: ArrayBufferLike, start: number, length: number) => Staged;
    [copy, at, start] = [new Kind(buffer, byteOffset, array.length), 0, byteOffset];
  }
  copy.set(array, at);
  if (isWritten) written.push({ array, copy, at });
  return start;
}

export function endPass(): void {
  for (let last = written.pop(); last; last = written.pop())
    last.array.set(last.copy.subarray(last.at, last.at + last.array.length));
  if (hasOverflowed) overflow.dispose();
  records = 0;
  used = RECORD_BYTES;
  hasOverflowed = false;
}
