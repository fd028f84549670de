import { DataError } from "../../model/data-source";
import { formatCount } from "../wording";

export function formatBytes(bytes: number): string {
  const [size, unit] = bytes >= 2 ** 30 ? [bytes / 2 ** 30, "GiB"] : [bytes / 2 ** 20, "MiB"];
  return `${Number(size.toPrecision(4))} ${unit}`;
}

export function tooLarge(subject: string, bytes: number, limit: number): DataError {
  // Just past the limit, rounding would make the two look alike.
  const inFull = (count: number): string => `${formatCount(count)} bytes`;
  const format = formatBytes(bytes) === formatBytes(limit) ? inFull : formatBytes;
  return new DataError("file-too-large", `${subject} takes ${format(bytes)}; the limit is ${format(limit)}.`);
}
