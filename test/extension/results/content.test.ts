import { mkdtempSync, rmSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { contentOfText, FileContents, UNKNOWN_CONTENT } from "../../../extension/results/content";

const folder = mkdtempSync(join(tmpdir(), "admm-content-"));
afterAll(() => rmSync(folder, { recursive: true }));
const contents = new FileContents();

async function digestOf(name, content, role = "data") {
  const path = join(folder, name);
  if (content !== undefined) writeFileSync(path, content);
  return (await contents.look({ path, role })).digest;
}

it("knows a file by what it holds, not by when it was written", async () => {
  const first = await digestOf("a.csv", "1,2");
  expect(await digestOf("a.csv", "1,23")).not.toBe(first);
  expect(await digestOf("a.csv", "1,2")).toBe(first);
});

it("gives unsaved text the digest that it will have once it is saved", async () => {
  expect(await digestOf("b.csv", "\ufeffcafé\r\n1")).toBe(contentOfText("café\r\n1", "data").digest);
  const wide = Buffer.from("\ufeffvar é\r\nvar y\n", "utf16le");
  expect(await digestOf("m.admm", wide, "model")).toBe(contentOfText("var é\nvar y\n", "model").digest);
});

it("tells a missing file from an empty one", async () => {
  expect(await digestOf("c.csv")).not.toBe(await digestOf("c.csv", ""));
});

it("does not vouch for a file that changed after its reading began", async () => {
  const readAt = Date.now() - 1000;
  await digestOf("d.csv", "1");
  expect(await contents.look({ path: join(folder, "d.csv"), role: "data" }, readAt)).toBe(UNKNOWN_CONTENT);
});

it("knows a huge file by its stamp", async () => {
  await digestOf("e.npy", "");
  truncateSync(join(folder, "e.npy"), 2 ** 27);
  const first = await digestOf("e.npy");
  expect(await digestOf("e.npy")).toBe(first);
  utimesSync(join(folder, "e.npy"), 1, 1);
  expect(await digestOf("e.npy")).not.toBe(first);
});
