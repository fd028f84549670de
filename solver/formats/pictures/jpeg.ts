import { DataError } from "../../model/data-source";
import { attempt } from "../files/attempt";
import { decoded } from "../files/inflate";
import { jpegDecoder } from "../libraries";
import { checkPictureSize, type Pixels } from "./picture";

const MARKER = { baseline: 0xc0, progressive: 0xc2, lastFrame: 0xcf, scan: 0xda, exif: 0xe1 };
/** Among the frame markers, but for tables. */
const NOT_FRAMES = [0xc4, 0xc8, 0xcc];
const ORIENTATION_TAG = 0x112;

export function decodeJpeg(bytes: Buffer): Pixels {
  let orientation: number | undefined;
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff && bytes[at + 1] !== MARKER.scan;) {
    const marker = bytes[at + 1];
    const segment = bytes.subarray(at + 4, (at += 2 + bytes.readUInt16BE(at + 2)));
    if (marker === MARKER.exif) orientation ??= attempt(() => orientationIn(segment));
    if (marker < MARKER.baseline || marker > MARKER.lastFrame || NOT_FRAMES.includes(marker) || segment.length < 5)
      continue;
    if (marker > MARKER.progressive || segment[0] !== 8)
      throw new DataError(
        "unsupported-data",
        "The JPEG is lossless, arithmetic-coded or deeper than 8 bits. Save it as PNG.",
      );
    checkPictureSize(segment.readUInt16BE(3), segment.readUInt16BE(1));
  }
  const options = { useTArray: true, formatAsRGBA: false, tolerantDecoding: false, maxMemoryUsageInMB: 1024 } as const;
  const { width, height, data } = decoded("the picture", () => jpegDecoder()(bytes, options));
  return { width, height, channels: 3, samples: data, brightest: 255, orientation };
}

/** A camera stores the pixels as its sensor lay, and notes in the first directory of the EXIF data how to turn them. */
function orientationIn(segment: Buffer): number | undefined {
  if (segment.toString("latin1", 0, 6) !== "Exif\0\0") return undefined;
  const tiff = new DataView(segment.buffer, segment.byteOffset + 6, segment.length - 6);
  const isLittleEndian = segment.toString("latin1", 6, 8) === "II";
  const directory = tiff.getUint32(4, isLittleEndian);
  for (let entry = 0; entry < tiff.getUint16(directory, isLittleEndian); entry++) {
    const at = directory + 2 + 12 * entry;
    if (tiff.getUint16(at, isLittleEndian) === ORIENTATION_TAG) return tiff.getUint16(at + 8, isLittleEndian);
  }
  return undefined;
}
