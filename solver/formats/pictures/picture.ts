import { DataError } from "../../model/data-source";
import { LIMITS } from "../../model/limits";
import type { DataFile } from "../data-file";
import { selectColumns } from "../select-columns";
import { formatCount } from "../wording";

/** Row by row from the top, with the samples of a pixel together. */
export interface Pixels {
  width: number;
  height: number;
  /** 1 or 2 for grey, 3 or 4 for colour. An even count ends with the opacity. */
  channels: number;
  samples: ArrayLike<number>;
  brightest: number;
  /** EXIF's code for how the camera was held, from 1 to 8. */
  orientation?: number;
}

/** The weights of red, green and blue in ITU-R BT.601, in thousandths, so that white is exactly 1. */
const LUMA = [299, 587, 114];

export function checkPictureSize(width: number, height: number): void {
  if (width * height <= LIMITS.pixels) return;
  const message = `The picture is ${formatCount(width)} x ${formatCount(height)} pixels; the limit is ${formatCount(LIMITS.pixels)} in all.`;
  throw new DataError("data-too-large", message);
}

/** Grey levels or one colour, from 0 to 1, as a viewer shows the picture: row 1 is at the top. */
export function pictureFile(decode: () => Pixels): DataFile {
  return {
    hasChannels: true,
    read({ channel, columns }, context) {
      if (channel !== undefined && ![1, 2, 3].includes(channel))
        throw new DataError("unknown-channel", "The channel must be 1 for red, 2 for green or 3 for blue.", "channel");
      const pixels = decode();
      const { channels, samples, brightest } = pixels;
      const [red, green, blue] = channel === undefined ? LUMA : [1, 2, 3].map((each) => (each === channel ? 1000 : 0));
      const { rows, cols, corner, down, across } = upright(pixels);
      const matrix = context.allocate(rows, cols);
      let isOpaque = true;
      for (let j = 0, to = 0; j < cols; j++) {
        for (let i = 0; i < rows; i++) {
          const at = channels * (corner + i * down + j * across);
          const level =
            channels < 3 ? 1000 * samples[at] : red * samples[at] + green * samples[at + 1] + blue * samples[at + 2];
          matrix.values[to++] = level / (1000 * brightest);
          if (channels % 2 === 0 && samples[at + channels - 1] !== brightest) isOpaque = false;
        }
      }
      if (!isOpaque)
        context.warn("guessed-reading", "The picture has transparent parts, which are read as if they were opaque.");
      return selectColumns(matrix, columns, context);
    },
  };
}

/** The stored pixel that is shown at the top left, and the steps from it to the next row and the next column. */
function upright({
  width,
  height,
  orientation = 1,
}: Pixels): Record<"rows" | "cols" | "corner" | "down" | "across", number> {
  const fromRight = [2, 3, 7, 8].includes(orientation);
  const fromBottom = [3, 4, 6, 7].includes(orientation);
  const corner = (fromRight ? width - 1 : 0) + (fromBottom ? width * (height - 1) : 0);
  const [alongRow, alongColumn] = [fromRight ? -1 : 1, fromBottom ? -width : width];
  return orientation >= 5 && orientation <= 8
    ? { rows: width, cols: height, corner, down: alongRow, across: alongColumn }
    : { rows: height, cols: width, corner, down: alongColumn, across: alongRow };
}
