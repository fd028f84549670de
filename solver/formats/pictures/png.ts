import type { DecodedPng } from "fast-png";
import { DataError } from "../../model/data-source";
import { damaged, decoded, inflate } from "../files/inflate";
import { pngLibrary } from "../libraries";
import { checkPictureSize, type Pixels } from "./picture";

const SIGNATURE_BYTES = 8;
/** A chunk's length, type and checksum. */
const FRAME_BYTES = 12;
const PALETTE = 3;
/** By colour type. */
const CHANNELS = [1, 0, 3, 1, 2, 0, 4];
/** The first column and row of each pass of an interlaced picture, and its steps. */
const PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

export function decodePng(bytes: Buffer): Pixels {
  const chunks = pixelChunks(bytes);
  checkPixelData(chunks);
  const { decode, convertIndexedToRgb } = pngLibrary();
  const png = decoded("the picture", () =>
    decode(Buffer.concat([bytes.subarray(0, SIGNATURE_BYTES), ...chunks]), { checkCrc: true }),
  );
  const { width, height, channels, depth, palette } = png;
  // A picture in full colour may have a palette too, as a hint for poor screens.
  if (chunks[0][17] === PALETTE) {
    const samples = decoded("the picture's palette", () => convertIndexedToRgb(png));
    return { width, height, channels: palette?.[0].length ?? 3, samples, brightest: 255 };
  }
  return { width, height, channels, samples: depth < 8 ? unpacked(png) : png.data, brightest: 2 ** depth - 1 };
}

const typeOf = (chunk: Buffer): string => chunk.toString("latin1", 4, 8);

/** Leaves out notes and colour profiles, which the library would inflate without a limit. */
function pixelChunks(bytes: Buffer): Buffer[] {
  const chunks: Buffer[] = [];
  for (let at = SIGNATURE_BYTES; at + FRAME_BYTES <= bytes.length;) {
    const chunk = bytes.subarray(at, (at += FRAME_BYTES + bytes.readUInt32BE(at)));
    if (/^(IHDR|PLTE|tRNS|IDAT|IEND)$/.test(typeOf(chunk))) chunks.push(chunk);
    if (typeOf(chunk) === "IEND") return chunks;
  }
  throw damaged("the picture has no end");
}

/** The library takes too little data for black, and inflates too much without a limit. */
function checkPixelData(chunks: Buffer[]): void {
  const [header] = chunks;
  if (chunks.findLastIndex((chunk) => typeOf(chunk) === "IHDR") !== 0 || header.length !== FRAME_BYTES + 13)
    throw damaged("the picture has no proper header");
  const [width, height] = [header.readUInt32BE(8), header.readUInt32BE(12)];
  const [depth, colourType, isInterlaced] = [header[16], header[17], header[20] !== 0];
  checkPictureSize(width, height);
  if (isInterlaced && depth < 8) {
    const message = "The picture is interlaced and has fewer than 8 bits a pixel. Save it without interlacing.";
    throw new DataError("unsupported-data", message);
  }
  let declaredSize = 0;
  for (const [left, top, across, down] of isInterlaced ? PASSES : [[0, 0, 1, 1]]) {
    const [cols, rows] = [Math.ceil((width - left) / across), Math.ceil((height - top) / down)];
    if (cols > 0 && rows > 0) declaredSize += rows * (1 + Math.ceil((cols * depth * (CHANNELS[colourType] ?? 0)) / 8));
  }
  const packed = Buffer.concat(
    chunks.filter((chunk) => typeOf(chunk) === "IDAT").map((chunk) => chunk.subarray(8, -4)),
  );
  if (declaredSize === 0 || inflate(packed, { wrapper: "zlib", declaredSize }).length !== declaredSize)
    throw damaged("the picture has too few pixels");
}

/** Grey of 1, 2 or 4 bits. Each row starts a new byte. */
function unpacked({ width, height, depth, data }: DecodedPng): Uint8Array {
  const rowBytes = Math.ceil((width * depth) / 8);
  return new Uint8Array(width * height).map((_, pixel) => {
    const bit = (pixel % width) * depth;
    return (data[Math.floor(pixel / width) * rowBytes + (bit >> 3)] >> (8 - depth - (bit & 7))) & (2 ** depth - 1);
  });
}
