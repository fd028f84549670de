import { mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { FileWatch } from "../../../extension/models/file-watch";

let folder: string;
let watch: FileWatch;
const changed = vi.fn();
const at = (name: string) => join(folder, name);

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  folder = mkdtempSync(join(tmpdir(), "admm-watch-"));
  mkdirSync(at("data"));
  writeFileSync(at("data/a.csv"), "1");
  symlinkSync(at("data"), at("link"), "junction");
  changed.mockClear();
  watch = new FileWatch(changed);
});
afterEach(() => {
  watch.dispose();
  vi.useRealTimers();
  rmSync(folder, { recursive: true });
});

test.each([
  ["is rewritten", "data/a.csv", () => writeFileSync(at("data/a.csv"), "12")],
  ["is deleted", "data/a.csv", () => rmSync(at("data/a.csv"))],
  ["changes behind a link", "link/a.csv", () => writeFileSync(at("data/a.csv"), "12")],
  ["appears with its folder", "later/a.csv", () => renameSync(at("data"), at("later"))],
])("a file that %s is reported once", async (_, name, change) => {
  watch.set([at(name)], Date.now());
  await watch.poll();
  expect(changed).not.toHaveBeenCalled();
  change();
  await Promise.all([watch.poll(), watch.poll()]);
  expect(changed).toHaveBeenCalledOnce();
});

test("a file that changed after its reading began counts as changed", async () => {
  watch.set([at("data/a.csv")], Date.now() - 60_000);
  await watch.poll();
  expect(changed).toHaveBeenCalledOnce();
});

test("a file that is no longer loaded is no longer watched", async () => {
  watch.set([at("data/a.csv")], Date.now());
  await watch.poll();
  watch.set([], Date.now());
  rmSync(at("data/a.csv"));
  await watch.poll();
  expect(changed).not.toHaveBeenCalled();
});
