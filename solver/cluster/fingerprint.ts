import { createHash } from "node:crypto";

/** A short text that is the same for equal plain data, on any machine. */
export function fingerprintOf(value: unknown): string {
  const hash = createHash("sha256");
  const text = JSON.stringify(value, (_key, part: unknown) => {
    if (!ArrayBuffer.isView(part)) return part;
    hash.update(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
    return part.byteLength;
  });
  return hash.update(text).digest("base64");
}
