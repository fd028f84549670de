/* eslint-disable @typescript-eslint/no-require-imports -- Reading is synchronous, so import() cannot serve. */
// The libraries of the rarer formats. The bundler runs a module's code at its first `require`, so a run that meets no
// such file does not pay for setting them up.
import type * as Png from "fast-png";
import type * as Compressors from "hyparquet-compressors";
import type * as Column from "hyparquet/src/column.js";
import type * as Convert from "hyparquet/src/convert.js";
import type * as Metadata from "hyparquet/src/metadata.js";
import type * as Jpeg from "jpeg-js";

export const pngLibrary = (): typeof Png => require("fast-png");

export const jpegDecoder = (): typeof Jpeg.decode => require("jpeg-js/lib/decoder");

/** The parts of hyparquet that work on bytes in memory. Its main entry is asynchronous. */
export const parquetLibrary = (): typeof Metadata & typeof Column & typeof Convert => ({
  ...require("hyparquet/src/metadata.js"),
  ...require("hyparquet/src/column.js"),
  ...require("hyparquet/src/convert.js"),
});

export const parquetCompressors = (): typeof Compressors => require("hyparquet-compressors");
