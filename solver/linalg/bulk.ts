// Passes over a model's data while it is read. They take arrays from anywhere, and are fast on resident ones.
import type { DenseMatrix } from "../model/matrix";
import { findNotFinite } from "./generated/passes";
import { address, isResident, withArena } from "./heap";
import { isWorthSplitting, splitRange } from "./parallel/threads";
import { kernels } from "./runtime";
import { normInf } from "./vector";

/** The first write to a page makes the system map it, which costs as much as many passes over it. */
const FIRST_WRITE_WORK = 16;
/** Short pieces let a helper that is still starting join in late. */
const PIECES_PER_THREAD = 16;

/** Has all threads map the pages of a new array of zeros, which one thread is about to fill. */
export function mapPages(zeros: Float64Array): void {
  const work = FIRST_WRITE_WORK * zeros.length;
  if (!isResident(zeros) || !isWorthSplitting(work)) return;
  const write = (first: number, count: number): void => kernels().fillWith(count, 0, address(zeros) + 8 * first);
  splitRange(zeros.length, work, write, PIECES_PER_THREAD);
}

/** Fills `out`, which is new, with the consecutive rows of `matrix` from `top` down. */
export function copyRows({ rows, cols, values }: DenseMatrix, top: number, out: DenseMatrix): void {
  const height = out.rows;
  if (!isResident(values) || !isResident(out.values)) {
    for (let j = 0, at = top; j < cols; j++, at += rows) out.values.set(values.subarray(at, at + height), j * height);
    return;
  }
  const [from, to] = [address(values) + 8 * top, address(out.values)];
  const copy = (first: number, count: number): void =>
    kernels().copyColumns(height, count, from + 8 * first * rows, rows, to + 8 * first * height);
  splitRange(cols, FIRST_WRITE_WORK * height * cols, copy, PIECES_PER_THREAD);
}

/** Fills `out`, which is new, with diag(factors) · matrix. It declines matrices that are not resident. */
export function scaleRows(factors: Float64Array, { rows, cols, values }: DenseMatrix, out: DenseMatrix): boolean {
  if (!isResident(values) || !isResident(out.values)) return false;
  withArena((arena) => {
    const [from, by, to] = [address(values), address(arena.adopt(factors)), address(out.values)];
    const scale = (first: number, count: number): void => {
      for (let at = 8 * first * rows; count-- > 0; at += 8 * rows)
        kernels().multiplyEntries(rows, by, from + at, to + at);
    };
    splitRange(cols, FIRST_WRITE_WORK * rows * cols, scale);
  });
  return true;
}

/** A long array is read in pieces, since V8 optimises a kernel only between its calls, and a pass copies what it is given. */
export const SCAN_LENGTH = 1 << 14;

/** -1 if there is none. */
export function firstNotFinite(values: Float64Array): number {
  for (let start = 0; start < values.length; start += SCAN_LENGTH) {
    const piece = values.subarray(start, start + SCAN_LENGTH);
    if (isResident(piece) && Number.isFinite(normInf(piece))) continue;
    const at = findNotFinite(piece);
    if (at >= 0) return start + at;
  }
  return -1;
}
