import { denseAdd, denseAddTranspose } from "./dense-vector";
import { bytesOf, setValue, valueAt } from "./support/lanes";
import { scaleInto } from "./vector";

/** Columns that the triangular solves take together. */
const GROUP = 4;

/**
 * Factors a narrow panel whose top is on the diagonal. A pivot that is not positive and finite becomes NaN, and so
 * does every later one.
 */
export function choleskyPanel(rows: i32, cols: i32, a: usize, stride: i32): void {
  for (let j = 0; j < cols; j++) {
    const row = a + bytesOf(j);
    const diagonal = row + bytesOf(j * stride);
    denseAdd(rows - j, j, row, stride, -1, row, stride, diagonal);
    const square = load<f64>(diagonal);
    const pivot = square > 0 && square < Infinity ? sqrt(square) : NaN;
    store<f64>(diagonal, pivot);
    scaleInto(rows - j - 1, 1 / pivot, diagonal + 8, diagonal + 8);
  }
}

/** x = L⁻¹ x */
export function solveLower(size: i32, l: usize, x: usize): void {
  for (let first = 0; first < size; first += GROUP) {
    const end = min(size, first + GROUP);
    for (let i = first; i < end; i++) {
      let rest = valueAt(x, i);
      for (let j = first; j < i; j++) rest -= valueAt(l, i + j * size) * valueAt(x, j);
      setValue(x, i, rest / valueAt(l, i + i * size));
    }
    denseAdd(
      size - end,
      end - first,
      l + bytesOf(end + first * size),
      size,
      -1,
      x + bytesOf(first),
      1,
      x + bytesOf(end),
    );
  }
}

/** x = L'⁻¹ x */
export function solveLowerTranspose(size: i32, l: usize, x: usize): void {
  for (let end = size; end > 0; end -= GROUP) {
    const first = max(0, end - GROUP);
    denseAddTranspose(
      size - end,
      end - first,
      l + bytesOf(end + first * size),
      size,
      -1,
      x + bytesOf(end),
      x + bytesOf(first),
    );
    for (let j = end - 1; j >= first; j--) {
      let rest = valueAt(x, j);
      for (let i = j + 1; i < end; i++) rest -= valueAt(l, i + j * size) * valueAt(x, i);
      setValue(x, j, rest / valueAt(l, j + j * size));
    }
  }
}
