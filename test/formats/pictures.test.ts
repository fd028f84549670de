import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import { encode } from "fast-png";
import { expect, test } from "vitest";
import { FIXTURES, load, refusalOf, scratchFolder } from "./scratch";

const { write } = scratchFolder();
/** The red, green and blue that Pillow sees in each pixel, from 0 to 255. */
const SEEN: Record<string, number[][][]> = JSON.parse(readFileSync(join(FIXTURES, "pictures.json"), "utf8"));

test.each(Object.entries(SEEN))("%s is read as Pillow shows it", (file, pixels) => {
  // JPEG leaves the rounding of its transform to the decoder.
  const slack = file.endsWith(".jpg") ? 3 : 1e-3;
  for (const channel of [undefined, 1, 2, 3]) {
    const { rows, warnings } = load(file, { channel });
    expect([rows.length, rows[0].length, warnings]).toEqual([pixels.length, pixels[0].length, []]);
    const levelOf = (pixel: number[]) =>
      channel ? pixel[channel - 1] : 0.299 * pixel[0] + 0.587 * pixel[1] + 0.114 * pixel[2];
    const errors = pixels.flatMap((row, i) => row.map((pixel, j) => Math.abs(255 * rows[i][j] - levelOf(pixel))));
    expect(Math.max(...errors)).toBeLessThan(slack);
  }
});

test("white is exactly 1, and transparency gets a warning", () => {
  const file = write("a.png", encode({ width: 2, height: 1, data: Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 9) }));
  expect(load(file)).toMatchObject({ rows: [[1, 0]], warnings: [expect.stringMatching(/transparent/)] });
});

test("channel is 1, 2 or 3, and only for pictures", () => {
  expect(refusalOf(() => load("colour.png", { channel: 0 })).argument).toBe("channel");
  expect(refusalOf(() => load("rows.npy", { channel: 1 })).argument).toBe("channel");
});

function greyPng(width: number, height: number, data: Uint8Array, interlace = 0) {
  const word = (value: number) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const chunk = (type: string, content: Uint8Array) => {
    const body = Buffer.concat([Buffer.from(type), content]);
    return [word(content.length), body, word(crc32(body))];
  };
  const header = Buffer.concat([word(width), word(height), Uint8Array.of(8, 0, 0, 0, interlace)]);
  const chunks = [...chunk("IHDR", header), ...chunk("IDAT", deflateSync(data)), ...chunk("IEND", Buffer.alloc(0))];
  return write("made.png", Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), ...chunks]));
}

test("an interlaced picture", () => {
  expect(load(greyPng(2, 2, Uint8Array.of(0, 51, 0, 102, 0, 153, 204), 1)).rows).toEqual([
    [0.2, 0.4],
    [0.6, 0.8],
  ]);
});

test.each([
  ["too few pixels", 4, 4, 12, /damaged/],
  ["far too many", 4, 4, 1e7, /damaged/],
  ["a huge claim", 1e5, 1e5, 10, /limit/],
  ["no pixels", 0, 4, 0, /damaged/],
])("%s are refused", (_, width, height, bytes, reason) => {
  expect(refusalOf(() => load(greyPng(width, height, new Uint8Array(bytes)))).message).toMatch(reason);
});

test.each(["colour.png", "colour.jpg", "plants-snappy.parquet"])("%s cut short is refused", (file) => {
  const bytes = readFileSync(join(FIXTURES, file));
  for (const length of [3, 20, bytes.length >> 1, bytes.length - 9])
    expect(refusalOf(() => load(write(file, bytes.subarray(0, length)))).code).toBe("file-damaged");
});
