import type { Shape } from "../../solver/model/problem";

const WHITE = 255;
/** A restored picture may overshoot black and white by this much, and still be on the scale of its data. */
const OVERSHOOT = 0.5;

/** A matrix as a picture. */
export interface GreyLevels {
  name: string;
  rows: number;
  cols: number;
  /** Row by row. */
  levels: Uint8Array;
  /** The values that are black and white. */
  range: [number, number];
}

/** As for `load`, 0 is black and 1 is white. Values that are far from those run from their least to their greatest. */
export function toGrey(name: string, [rows = 1, cols = 1]: Shape, values: Float64Array): GreyLevels {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
  }
  const fits = least >= -OVERSHOOT && greatest <= 1 + OVERSHOOT;
  const [black, white] = fits || least === greatest ? [0, 1] : [least, greatest];
  const levels = new Uint8ClampedArray(values.length);
  for (let col = 0; col < cols; col++) {
    for (let row = 0; row < rows; row++) {
      levels[row * cols + col] = (WHITE * (values[col * rows + row] - black)) / (white - black);
    }
  }
  return { name, rows, cols, levels: new Uint8Array(levels.buffer), range: [black, white] };
}
