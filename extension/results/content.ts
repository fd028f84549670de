import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import { decodeText } from "../../solver/formats/files/decode-text";
import { stampOf, type Stamp } from "../models/file-watch";

/** A larger file is known by its size and times, since reading it twice would hold up its result. */
const MOST_DIGESTED_BYTES = 64 * 2 ** 20;
const LONGEST_KEPT_TEXT = 200_000;
const BYTE_ORDER_MARK = Buffer.from("\ufeff");

/** What a file or an editor holds. The digest is the same whether or not the text has been saved. */
export interface Content {
  digest: string;
  /** Of a model that is not too long, so that its lines can be found again after an edit. */
  text?: string;
}

/** A model means the same in any encoding and with any line ends. Data counts byte for byte. */
export type Role = "model" | "data";

/** Equal to nothing that a file or an editor can hold. */
export const UNKNOWN_CONTENT: Content = { digest: "unknown" };

export function contentOfText(text: string, role: Role): Content {
  const plain = role === "model" ? text.replaceAll("\r\n", "\n") : text;
  const digest = createHash("sha256").update(plain).digest("base64");
  return role === "model" && plain.length <= LONGEST_KEPT_TEXT ? { digest, text: plain } : { digest };
}

export interface WatchedFile {
  path: string;
  role: Role;
}

/** The contents of files as last seen. A file is read again only when its stamp has changed. */
export class FileContents {
  private readonly files = new Map<string, { identity: string; reading: Promise<Content>; seen?: Content }>();

  lastSeen(file: WatchedFile): Content | undefined {
    return this.files.get(keyOf(file))?.seen;
  }

  /** Never rejects. With `readAt`, it gives what a reader found then, which is unknown if the file has changed since. */
  async look(file: WatchedFile, readAt = Infinity): Promise<Content> {
    const stamp = await stampOf(file.path);
    let entry = this.files.get(keyOf(file));
    if (entry?.identity !== stamp.identity) {
      entry = { identity: stamp.identity, reading: readContent(file, stamp), seen: entry?.seen };
      this.files.set(keyOf(file), entry);
    }
    const content = (entry.seen = await entry.reading);
    return readAt < Infinity && (await stampOf(file.path)).changedAt > readAt ? UNKNOWN_CONTENT : content;
  }

  forgetAllBut(files: readonly WatchedFile[]): void {
    const wanted = new Set(files.map(keyOf));
    for (const key of this.files.keys()) if (!wanted.has(key)) this.files.delete(key);
  }
}

function keyOf({ path, role }: WatchedFile): string {
  return `${role} ${path}`;
}

async function readContent({ path, role }: WatchedFile, { identity, bytes }: Stamp): Promise<Content> {
  if (bytes === undefined || bytes > MOST_DIGESTED_BYTES) return { digest: identity };
  try {
    if (role === "model" && !/\.gz$/i.test(path)) return contentOfText(decodeText(await readFile(path)), role);
    return { digest: await digestOfFile(path) };
  } catch {
    return { digest: identity };
  }
}

/** An editor does not show a byte-order mark, so it is left out. */
async function digestOfFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  let isFirst = true;
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 }) as AsyncIterable<Buffer>) {
    const isMarked = isFirst && BYTE_ORDER_MARK.equals(chunk.subarray(0, BYTE_ORDER_MARK.length));
    hash.update(isMarked ? chunk.subarray(BYTE_ORDER_MARK.length) : chunk);
    isFirst = false;
  }
  return hash.digest("base64");
}
