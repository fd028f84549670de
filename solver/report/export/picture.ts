import type * as FastPng from "fast-png";
import type { VariableReport } from "../../model/report";

const WHITE = 255;

/** A matrix as a grey PNG with row 1 at the top. As for `load`, 0 is black and 1 is white; the rest is clipped. */
export function pictureOf({ shape: [height = 1, width = 1], values }: VariableReport): {
  png: Uint8Array;
  clipped: number;
} {
  const data = new Uint8ClampedArray(values.length);
  let clipped = 0;
  for (let i = 0; i < height; i++) {
    for (let j = 0; j < width; j++) {
      const level = Math.round(WHITE * values[i + j * height]);
      if (!(level >= 0 && level <= WHITE)) clipped++;
      data[i * width + j] = level;
    }
  }
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs write no picture, and should not load it
  const { encode } = require("fast-png") as typeof FastPng;
  return { png: encode({ width, height, data, channels: 1, depth: 8 }), clipped };
}
