import { DataError } from "../../model/data-source";

export function formatBytes(bytes: number): string {
  const [size, unit] = bytes >= 2 ** 30 ? [bytes / 2 ** 30, "GiB"] : [bytes / 2 ** 20, "MiB"];
  return `${Number(size.toPrecision(4))} ${unit}`;
}

export function tooLarge(subject: string, bytes: number, limit: number): DataError {
  return new DataError("file-too-large", `${subject} takes ${formatBytes(bytes)}; the limit is ${formatBytes(limit)}.`);
}
